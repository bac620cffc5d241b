// What a Plan is made of.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <optional>
#include <vector>

#include "censorfit/plan.hpp"
#include "data/stages.hpp"
#include "families/frame.hpp"

namespace censorfit::detail {

struct Rule {
  enum class Kind : std::uint8_t { ranks, hybrid, adaptive, gaps, inspection, random, unplanned };

  [[nodiscard]] bool takes_rows() const { return kind >= Kind::inspection; }
  [[nodiscard]] bool is_ranked() const { return kind == Kind::ranks; }
  /// Whether what a sample shows depends on where the distribution lies.
  [[nodiscard]] bool has_clock() const {
    return kind != Kind::ranks && kind != Kind::gaps && kind != Kind::unplanned;
  }
  /// Whether the order of a sample's values says which removal belongs to which.
  [[nodiscard]] bool needs_order() const { return scheme && scheme->is_progressive(); }

  /// The course of a sample with `early` values up to `time`.
  [[nodiscard]] Course course(std::size_t early) const {
    if (is_ranked()) return ranked;
    Course taken;
    taken.n = kind == Kind::gaps ? static_cast<double>(early) : n;
    taken.progressive = kind != Kind::gaps;
    taken.failures = std::max(early, at_least);
    taken.clocked = kind == Kind::hybrid && early >= at_least && early < size;
    std::size_t planned = 0;
    if (scheme) {
      planned = kind == Kind::adaptive ? early : taken.failures;
      taken.withdrawals = ranked.withdrawals.first(planned);
    }
    taken.left = taken.n - static_cast<double>(taken.failures) - withdrawn_by[planned];
    return taken;
  }

  /// The first inspection that is not before `at`, give or take rounding.
  [[nodiscard]] std::size_t inspection_at(double at) const {
    return static_cast<std::size_t>(std::ranges::lower_bound(times, at - 2e-9 * abs(at)) -
                                    times.begin());
  }

  /// The same plan for values less `loc`, over `scale`.
  [[nodiscard]] Rule standardised(double loc, double scale) const {
    Rule moved = *this;
    if (kind == Kind::hybrid || kind == Kind::adaptive) moved.time = (time - loc) / scale;
    for (double& each : moved.times) each = (each - loc) / scale;
    if (moved.censoring) {
      moved.censoring->frame = {(censoring->frame.loc - loc) / scale,
                                censoring->frame.scale / scale, censoring->frame.log_scale};
    }
    return moved;
  }

  /// The units withdrawn at inspection number i from so many survivors.
  [[nodiscard]] double withdrawn_at(std::size_t i, double survivors) const {
    // 0.29 * 100 falls just short of 29.
    return std::floor(shares[i] * survivors * (1 + 1e-14));
  }

  Kind kind;
  double n = 0;
  std::size_t size = 0;
  std::optional<Scheme> scheme{};       ///< Nothing where no removals are planned.
  Course ranked{};                      ///< Of that scheme.
  std::vector<double> withdrawn_by{0};  ///< The first so many failures.
  std::size_t at_least = 0;
  double time = std::numeric_limits<double>::max();
  std::vector<double> times{};
  std::vector<double> shares{};  ///< One for each time; the last is 1.
  std::optional<Distribution> censoring{};
};

}  // namespace censorfit::detail
