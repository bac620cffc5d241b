#include "estimators/mle.hpp"

#include <cmath>
#include <optional>

#include "estimators/ascent.hpp"

namespace censorfit::detail {

namespace {

/// The outcome for data that one point explains entirely, if the parameters can single it out.
std::optional<Maximum> collapse(const Likelihood& likelihood, const Problem& problem) {
  const Freedom& freedom = problem.freedom;
  const double low = likelihood.low().at;
  const double high = likelihood.high().at;
  const auto runs = [](RunOff way) {
    return Maximum{.status = Status::no_maximum, .run_off = way};
  };
  if (likelihood.units() == 0) return Maximum{.status = Status::invalid_data};
  if (freedom.loc && low == infinity) return runs(RunOff::loc_up);
  if (freedom.loc && high == -infinity) return runs(RunOff::loc_down);
  if (freedom.scale && low == infinity && problem.standard.ends().floor == 0)
    return runs(RunOff::scale_up);
  if (!freedom.scale || high > low || (!freedom.loc && (high > just_inside || low < 0)))
    return std::nullopt;
  if (likelihood.exact_count() == likelihood.units()) return Maximum{.status = Status::degenerate};
  return runs(RunOff::scale_down);
}

/// The maximum with the support's edge on the lowest value, if the likelihood presses it there.
std::optional<Maximum> on_edge(const Likelihood& likelihood, const Problem& problem) {
  const double origin = likelihood.low().at;
  const Likelihood shifted(likelihood, origin);
  Maximum found = maximise(shifted, problem.with_loc_known());
  if (!has_estimate(found.status)) return found;
  if (shifted.at<2>(problem.standard.with_shapes(found.shapes), 0, found.at.b).first[0] < 0)
    return std::nullopt;
  found.at.a = origin == just_inside ? 0 : found.at.b * origin;
  return found;
}

}  // namespace

Ruler ruler_for(const Problem& problem, const Fixed& fixed, const Extent& extent,
                const Frame& frame) {
  const bool from_edge = problem.edge && std::isfinite(extent.low);
  Ruler ruler{frame,
              fixed.has_loc ? fixed.loc
              : from_edge   ? extent.low
                            : extent.middle,
              fixed.scale, problem.edge};
  if (fixed.has_scale) return ruler;
  const auto reach = [&](double x) { return std::isfinite(x) ? abs(x - ruler.center) : 0; };
  ruler.spread = max(reach(extent.low), reach(extent.high));
  if (ruler.spread == 0) ruler.spread = 1;
  return ruler;
}

Solution restore(const Maximum& maximum, double center, double spread) {
  if (!has_estimate(maximum.status)) return {.status = maximum.status, .run_off = maximum.run_off};
  const LocScale<double> estimate = to_loc_scale(maximum.at, center, spread);
  if (!is_usable(estimate)) return {};
  return {maximum.shapes, estimate.loc, estimate.scale, maximum.status, maximum.run_off};
}

Maximum maximise(const Likelihood& likelihood, const Problem& problem) {
  if (const std::optional<Maximum> outcome = collapse(likelihood, problem)) return *outcome;
  // Without exact values, the data tell only F at their bounds: one number for each.
  if (likelihood.exact_count() == 0 && !likelihood.has_distinct_bounds(problem.unknowns())) {
    return {.status = Status::no_maximum, .run_off = RunOff::flat_ridge};
  }
  if (meets_edge(likelihood.outline(), problem)) {
    if (const std::optional<Maximum> found = on_edge(likelihood, problem)) return *found;
  }
  if (problem.free_shapes() > 1) return search_shapes(likelihood, problem);
  if (problem.free_shapes() == 1) return search_shape(likelihood, problem);
  const Ascent<2> ascent = ascend_afresh<2>(likelihood, problem.standard, problem.freedom);
  return {ascent.summit(), problem.standard.shapes(), ascent.status, ascent.run_off};
}

}  // namespace censorfit::detail
