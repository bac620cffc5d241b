#pragma once

#include <array>
#include <cstddef>

#include "censorfit/estimator.hpp"
#include "data/stages.hpp"
#include "families/standard.hpp"
#include "runtime/aligned.hpp"
#include "simd/kernels.hpp"

namespace censorfit::detail {

/// The log-likelihood of one sample of standardised values u, at z = b u - a. One object can
/// take sample after sample without allocating again.
class Likelihood {
 public:
  /// The observation that most constrains one end of the support.
  struct Anchor {
    double at;
    double units = 0;  ///< Known to lie at or beyond it.
    double exact = 0;  ///< Known to lie exactly at it.
  };

  explicit Likelihood(const Kernels& kernels = active_kernels()) : kernels_(&kernels) {}

  /// Takes rows whose bounds x are standardised by u(x).
  template <class Map>
  void assign(std::span<const CensoredRow> rows, Map u) {
    clear();
    for (const CensoredRow& row : rows) add(u(row.lower), u(row.upper), row.count);
    finish();
  }

  /// Takes the ordered values u(0), u(1), ... observed under a scheme.
  template <class Values>
  void assign(const Scheme& scheme, const Values& u) {
    clear();
    for_each_row(scheme, u, [this](auto... row) { add(row...); });
    finish();
  }

  /// With derivatives in (a, b) for P = 2, and in the shape's coordinate as well for P = 3.
  template <std::size_t P>
  [[nodiscard]] Jet<double, P> at(const Standard& standard, double a, double b) const;

  /// The smallest upper bound and the largest lower bound of any row. Unless low() < high(), one
  /// point is consistent with every row.
  [[nodiscard]] const Anchor& low() const { return low_; }
  [[nodiscard]] const Anchor& high() const { return high_; }
  [[nodiscard]] double units() const { return units_; }
  [[nodiscard]] double exact_count() const { return terms_.exact_count; }
  [[nodiscard]] double exact_sum() const { return exact_sum_; }
  /// Whether the rows have at least `count` different finite bounds.
  [[nodiscard]] bool has_distinct_bounds(std::size_t count) const;

 private:
  struct List {
    AlignedDoubles at;
    AlignedDoubles weight;
  };

  void clear();
  void add(double lower, double upper, double count);
  void finish();

  const Kernels* kernels_;
  std::array<List, 4> lists_;  // In the order of Terms.
  AlignedDoubles interval_upper_;
  Terms terms_{};
  Anchor low_{infinity};
  Anchor high_{-infinity};
  double units_ = 0;
  double exact_sum_ = 0;
  double nanoseconds_ = 0;
};

}  // namespace censorfit::detail
