// The information and the duration of any progressive scheme of n units. Each failure is a mixture
// of the ordinary order statistics, so the family enters only through their moments.
#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "censorfit/planning.hpp"
#include "math/small_matrix.hpp"

namespace censorfit::detail {

class Rater {
 public:
  explicit Rater(const SchemeSearch& search);

  /// The lower triangle of the information, and then the mean of the latest failure.
  using Sums = std::array<double, max_parameters*(max_parameters + 1) / 2 + 1>;

  /// A scheme so far: the chances that its latest failure is each order statistic, from number 0
  /// on. A negative one ends them.
  struct Prefix {
    std::vector<double> chance;
    std::size_t failures = 0;
    std::size_t on_test = 0;  ///< Just before that failure.
    Sums sums{};
  };

  struct Rating {
    double value;
    double duration;
  };

  /// Before the first failure.
  [[nodiscard]] Prefix start() const;
  /// One more failure, with so many units on test before it.
  void extend(const Prefix& from, std::size_t on_test, Prefix& to) const;
  /// The same for the last failure.
  [[nodiscard]] Rating finish(const Prefix& from, std::size_t on_test) const;

 private:
  // These are compiled for each number K of unknown parameters, so that the sums stay in registers.
  template <std::size_t K>
  [[nodiscard]] auto with_failure(const Prefix& from, std::size_t on_test) const;
  template <std::size_t K>
  [[nodiscard]] Rating rate(const Prefix& from, std::size_t on_test) const;

  std::size_t n_;
  std::size_t unknowns_ = 0;
  std::size_t parts_ = 0;
  Criterion criterion_;
  SmallVector gradient_{};
  /// What the next failure adds, by units on test, the order statistic before it, and part.
  std::vector<double> next_;
  std::vector<double> inverse_;  ///< 1/(n - i).
};

}  // namespace censorfit::detail
