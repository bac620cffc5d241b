// A scheme of either kind as the life test that it describes, one observed failure at a time.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "censorfit/scheme.hpp"
#include "math/log_exp.hpp"

namespace censorfit::detail {

struct Stage {
  double on_test = 0;  ///< Units running just after the previous observed failure.
  double skipped = 0;  ///< Failures since then that were not observed.
  double removed = 0;  ///< Units withdrawn at this failure.
  double p = 0;        ///< The plotting position, E F(X).
  double q = 1;        ///< 1 - p, not by subtraction.
  double step = 0;     ///< p less the previous p, not by subtraction.

  /// Units running just before this failure.
  [[nodiscard]] double at_risk() const { return on_test - skipped; }

  [[nodiscard]] LogTails<double> position() const {
    return p < q ? LogTails<double>{log(p), log1p(-p)} : LogTails<double>{log1p(-q), log(q)};
  }
};

/// Calls visit(j, stage) for each observed value.
template <class Visit>
void for_each_stage(const Scheme& scheme, Visit visit) {
  const auto skipped = scheme.skipped();
  const auto removed = scheme.removed();
  const auto n = static_cast<double>(scheme.n());
  const bool progressive = scheme.is_progressive();
  Stage stage{.on_test = n};
  for (std::size_t j = 0; j != skipped.size(); ++j) {
    stage.skipped = static_cast<double>(skipped[j]);
    stage.removed = static_cast<double>(removed[j]);
    if (progressive) {
      stage.step = stage.q / (stage.on_test + 1);
      stage.p += stage.step;
      stage.q = stage.step * stage.on_test;
    } else {
      stage.step = (stage.skipped + 1) / (n + 1);
      stage.p = (n + 1 - stage.at_risk()) / (n + 1);
      stage.q = stage.at_risk() / (n + 1);
    }
    visit(j, stage);
    stage.on_test = stage.at_risk() - 1 - stage.removed;
  }
}

/// Calls add(lower, upper, count) for every unit of the sample whose ordered values are x(j).
template <class Values, class Add>
void for_each_row(const Scheme& scheme, const Values& x, Add add) {
  const auto skipped = scheme.skipped();
  const auto removed = scheme.removed();
  double previous = -infinity;
  for (std::size_t j = 0; j != skipped.size(); ++j) {
    const double value = x(j);
    add(value, value, 1.0);
    if (skipped[j] != 0) add(previous, value, static_cast<double>(skipped[j]));
    if (removed[j] != 0) add(value, infinity, static_cast<double>(removed[j]));
    previous = value;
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

/// The units running just before the last observed failure. The last value's upper tail falls
/// that many times faster than the family's.
inline double last_at_risk(const Scheme& scheme) {
  return static_cast<double>(scheme.removed().back()) + 1;
}

}  // namespace censorfit::detail
