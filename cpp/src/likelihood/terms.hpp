// From a sample's rows to the terms of what is maximised.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "data/sample.hpp"

namespace censorfit::detail {

enum class Objective : std::uint8_t { likelihood, spacings };

enum class TermKind : std::uint8_t { exact, left, right, interval };
inline constexpr std::size_t term_kinds = 4;

/// Where an exact value counts as lying when a support starts right at it.
inline constexpr double just_inside = 1e-150;

/// The map from a sample's values to u, which is of about unit size.
struct Ruler {
  Frame frame{};
  double center = 0;
  double spread = 1;
  /// Whether a value at u = 0 is on the very edge of the support.
  bool edge = false;

  double operator()(double x) const {
    const double u = (frame.to_standard(x) - center) / spread;
    return edge && u == 0 ? just_inside : u;
  }
};

/// What searches need to know about a sample besides its terms.
struct Outline {
  /// The observation that most constrains one end of the support.
  struct Anchor {
    double at;
    double units = 0;  ///< Known to lie at or beyond it.
    double exact = 0;  ///< Known to lie exactly at it.

    void extend(bool beyond, double bound, double count, bool is_exact) {
      if (beyond) *this = {bound};
      if (bound != at) return;
      units += count;
      if (is_exact) exact += count;
    }
  };

  /// Takes in a row, and calls visit(kind, at, upper, weight) for its terms.
  template <class Visit>
  void add(const CensoredRow& row, Visit& visit) {
    using enum TermKind;
    const auto [lower, upper, count, entry] = row;
    if (lower == entry && upper == infinity) return;
    const TermKind kind = lower == upper       ? exact
                          : lower == -infinity ? left
                          : upper == infinity  ? right
                                               : interval;
    visit(kind, kind == left ? upper : lower, upper, count);
    if (entry > -infinity) {
      visit(right, entry, infinity, -count);
      truncated = true;
    }
    if (kind == exact) {
      exact_count += count;
      exact_sum += count * lower;
    }
    units += count;
    low.extend(upper < low.at, upper, count, kind == exact);
    high.extend(lower > high.at, lower, count, kind == exact);
  }

  /// The smallest upper bound and the largest lower bound of any row. Unless low < high, one
  /// point is consistent with every row.
  Anchor low{infinity};
  Anchor high{-infinity};
  double units = 0;
  double exact_count = 0;
  double exact_sum = 0;
  bool truncated = false;
};

/// Calls visit(kind, at, upper, weight) for each term.
template <class Visit>
CENSORFIT_FLATTEN Outline for_each_term(const Sample& sample, const Ruler& ruler,
                                        Objective objective, Visit visit) {
  Outline outline;
  std::vector<CensoredRow> failures;
  if (objective == Objective::likelihood) {
    for_each_row(sample, ruler, [&](const CensoredRow& row) { outline.add(row, visit); });
    return Outline(outline);  // As the result itself, it could not stay in registers.
  }
  for_each_row(sample, ruler, [&](const CensoredRow& row) {
    if (row.lower == row.upper) {
      failures.push_back(row);
    } else {
      outline.add(row, visit);
    }
  });
  if (failures.empty()) return outline;
  // Each density gives way to the spacing below its value, except in a tie.
  std::ranges::sort(failures, {}, &CensoredRow::lower);
  double previous = -infinity;
  for (const CensoredRow& row : failures) {
    outline.add({previous, row.upper, min(row.count, 1)}, visit);
    if (row.count > 1) outline.add({row.upper, row.upper, row.count - 1}, visit);
    previous = row.upper;
  }
  outline.add({previous, infinity}, visit);
  return outline;
}

}  // namespace censorfit::detail
