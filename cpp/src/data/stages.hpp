// A life test as it ran, one observed point at a time.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "censorfit/scheme.hpp"
#include "math/log_exp.hpp"

namespace censorfit::detail {

/// What happened at each point of a sample. The points are its failures, and then the time at
/// which the clock stopped the test, if it did.
struct Course {
  Course() = default;
  /// Implicit, because every sample of a scheme takes the same course.
  Course(const Scheme& scheme)
      : n(static_cast<double>(scheme.n())),
        failures(scheme.size()),
        gaps(scheme.skipped()),
        withdrawals(scheme.removed()),
        progressive(scheme.is_progressive()) {}

  [[nodiscard]] std::size_t points() const { return failures + (clocked ? 1 : 0); }
  [[nodiscard]] double skipped(std::size_t j) const {
    return j < gaps.size() ? static_cast<double>(gaps[j]) : 0;
  }
  [[nodiscard]] double removed(std::size_t j) const {
    return (j < withdrawals.size() ? static_cast<double>(withdrawals[j]) : 0) +
           (j + 1 == points() ? left : 0);
  }

  double n = 0;
  std::size_t failures = 0;
  std::span<const std::int64_t> gaps;
  std::span<const std::int64_t> withdrawals;  ///< The planned ones that took place.
  double left = 0;                            ///< Other units withdrawn, at the last point.
  bool clocked = false;
  bool progressive = false;
};

struct Stage {
  double on_test = 0;  ///< Units running just after the previous observed failure.
  double skipped = 0;  ///< Failures since then that were not observed.
  double failed = 1;   ///< 0 where the clock stopped the test.
  double removed = 0;  ///< Units withdrawn at this point.
  double p = 0;        ///< The plotting position, E F(X).
  double q = 1;        ///< 1 - p, not by subtraction.
  double step = 0;     ///< p less the previous p, not by subtraction.

  /// Units running just before this failure.
  [[nodiscard]] double at_risk() const { return on_test - skipped; }

  [[nodiscard]] LogTails<double> position() const {
    return p < q ? LogTails<double>{log(p), log1p(-p)} : LogTails<double>{log1p(-q), log(q)};
  }
};

/// Calls visit(j, stage) for each point.
template <class Visit>
void for_each_stage(const Course& course, Visit visit) {
  const double n = course.n;
  Stage stage{.on_test = n};
  for (std::size_t j = 0; j != course.points(); ++j) {
    stage.skipped = course.skipped(j);
    stage.removed = course.removed(j);
    if (course.progressive) {
      // The clock's position is midway between those of the last failure and the next.
      stage.failed = j < course.failures ? 1 : 0;
      const double share = j < course.failures ? 1 : 0.5;
      const double whole = stage.q / (stage.on_test + 1);
      stage.step = share * whole;
      stage.p += stage.step;
      stage.q = whole * (stage.on_test + (1 - share));
    } else {
      stage.step = (stage.skipped + 1) / (n + 1);
      stage.p = (n + 1 - stage.at_risk()) / (n + 1);
      stage.q = stage.at_risk() / (n + 1);
    }
    visit(j, stage);
    stage.on_test = stage.at_risk() - 1 - stage.removed;
  }
}

/// The rank of each observed value among the failures.
inline std::vector<std::int64_t> observed_ranks(const Scheme& scheme) {
  std::vector<std::int64_t> ranks;
  for (const std::int64_t skipped : scheme.skipped()) {
    ranks.push_back((ranks.empty() ? 0 : ranks.back()) + skipped + 1);
  }
  return ranks;
}

/// The units at or beyond the first or the last observed value. That value's outer tail falls so
/// many times faster than the family's.
inline double units_beyond(const Course& course, bool upper) {
  return 1 + (upper ? course.removed(course.points() - 1) : course.skipped(0));
}

}  // namespace censorfit::detail
