// Confidence intervals. A rule is prepared once, and then applied to any number of fits.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string_view>

#include "estimators/solver.hpp"
#include "inference/focus.hpp"

namespace censorfit::detail {

/// The probabilities below the two ends of an interval. 0 and 1 leave that end open.
struct Levels {
  double low;
  double high;

  static Levels of(double level, bool bounded_below, bool bounded_above);
  [[nodiscard]] Levels reflected() const { return {1 - high, 1 - low}; }
};

/// The size and seed of a simulation behind an interval or a test.
struct Simulation {
  static constexpr std::size_t max_replications = 100'000'000;
  std::size_t replications;
  std::uint64_t seed;
};

struct IntervalRequest {
  const Model& model;
  const Solver* solver;  ///< Null for data that follow no scheme.
  Focus focus;
  Levels levels;  ///< Of the target's value.
  Simulation simulation;

  [[nodiscard]] Levels coordinate_levels() const {
    return focus.is_decreasing() ? levels.reflected() : levels;
  }
};

/// `data` is the sample standardised by `fit`, if the method needs it. NaN means no interval.
using IntervalRule = std::function<Interval(const Distribution& fit, const Likelihood& data)>;

IntervalMethod interval_method_named(std::string_view name);

constexpr bool needs_data(IntervalMethod method) {
  return method != IntervalMethod::exact && method != IntervalMethod::bootstrap;
}

/// `expected` lists coordinates like those of the fits to come; it affects only speed. The request
/// must outlive the rule.
IntervalRule interval_rule(IntervalMethod method, const IntervalRequest& request,
                           std::span<const double> expected);

IntervalRule wald_rule(const IntervalRequest& request, bool symmetric);
IntervalRule profile_rule(const IntervalRequest& request);
IntervalRule exact_rule(const IntervalRequest& request, std::span<const double> expected);
IntervalRule bootstrap_rule(const IntervalRequest& request);

}  // namespace censorfit::detail
