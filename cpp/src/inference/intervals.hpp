// Confidence intervals. A rule is prepared once, and then applied to any number of fits.
#pragma once

#include <functional>
#include <memory>
#include <span>
#include <string_view>

#include "estimators/solver.hpp"
#include "inference/focus.hpp"
#include "inference/replicate.hpp"

namespace censorfit::detail {

struct IntervalRequest {
  const Solver& solver;
  Focus focus;
  Levels levels;  ///< Of the target's value.
  /// Requests for several targets can share one.
  std::shared_ptr<const Resampler> resampler;

  [[nodiscard]] Levels coordinate_levels() const {
    return focus.is_decreasing() ? levels.reflected() : levels;
  }
};

/// `data` is the sample standardised by `fit`, if the method needs it. NaN means no interval.
using IntervalRule = std::function<Interval(const Distribution& fit, const Likelihood& data)>;

/// Whether each interval takes just a formula, with no search and no simulation of its own.
constexpr bool is_quick(IntervalMethod method) {
  using enum IntervalMethod;
  return method == exact || method == wald || method == wald_symmetric;
}

constexpr bool needs_data(IntervalMethod method) {
  return method != IntervalMethod::exact && method != IntervalMethod::bootstrap;
}

/// `expected` lists coordinates like those of the fits to come; it affects only speed. The request
/// must outlive the rule.
IntervalRule interval_rule(IntervalMethod method, const IntervalRequest& request,
                           std::span<const double> expected);

/// Whether the method is known to miss far too often for this fit.
bool is_doubtful(IntervalMethod method, const Model& model, const Distribution& fit,
                 const Likelihood& data);

/// The method that is used unless the caller names one. Under a clock it depends on the fewest
/// failures in any of the samples.
IntervalMethod default_interval(const Solver& solver, double failures);

/// The coordinates of the ends of every exact interval, for a target other than a reliability.
Interval pivot_bounds(const IntervalRequest& request);

IntervalRule calibrated_rule(const IntervalRequest& request);

IntervalRule wald_rule(const IntervalRequest& request, bool symmetric);
IntervalRule profile_rule(const IntervalRequest& request);
IntervalRule exact_rule(const IntervalRequest& request, std::span<const double> expected);
IntervalRule bootstrap_rule(const IntervalRequest& request);

}  // namespace censorfit::detail
