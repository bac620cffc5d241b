// The information and the duration of any progressive scheme of n units. Each failure is a mixture
// of the ordinary order statistics, so the family enters only through their moments.
#pragma once

#include <array>
#include <cstddef>
#include <span>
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

  /// What the last failures of a scheme add, by the order statistic before them, and then by part.
  using Ending = std::vector<double>;

  struct Rating {
    double value;
    double duration;
  };

  /// Before the first failure.
  [[nodiscard]] Prefix start() const;
  /// One more failure, with so many units on test before it.
  void extend(const Prefix& from, std::size_t on_test, Prefix& to) const;
  /// One failure, with so many units on test before it, and then those of `later`, if any.
  [[nodiscard]] Ending prepend(std::size_t on_test, const Ending& later) const;
  [[nodiscard]] const Ending& last(std::size_t on_test) const { return last_[on_test - 1]; }
  /// Rates the scheme that each ending completes.
  void finish(const Prefix& from, std::span<const Ending> endings, Rating* ratings) const;

 private:
  // These are compiled for each number K of unknown parameters, so that the sums stay in registers.
  template <std::size_t K>
  [[nodiscard]] static auto joined(const Prefix& from, const Ending& ending);
  template <std::size_t K>
  [[nodiscard]] Rating rate(const Prefix& from, const Ending& ending) const;

  std::size_t n_;
  std::size_t unknowns_ = 0;
  std::size_t parts_ = 0;
  Criterion criterion_;
  SmallVector gradient_{};
  std::vector<Sums> of_rank_;
  std::vector<Ending> last_;
  std::vector<double> inverse_;  ///< 1/(n - i).
};

}  // namespace censorfit::detail
