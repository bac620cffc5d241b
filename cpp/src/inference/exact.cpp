// Exact intervals. With the shape known, the fit (theta*, sigma*) of a standard sample has the
// distribution that the actual fit has in units of the true parameters.
#include <algorithm>
#include <cmath>
#include <functional>
#include <span>
#include <vector>

#include "inference/intervals.hpp"
#include "inference/line_level.hpp"

namespace censorfit::detail {

namespace {

/// A time at z in the fit lies at theta* + sigma* z in the truth.
IntervalRule reliability_rule(const IntervalRequest& request, const std::vector<Solution>& fits,
                              std::span<const double> expected) {
  std::vector<LineLevel::Line> lines;
  lines.reserve(fits.size());
  for (const Solution& fit : fits) lines.push_back({fit.loc, fit.scale});
  std::vector<double> queries(expected.begin(), expected.end());
  std::erase_if(queries, [](double z) { return !std::isfinite(z); });
  std::ranges::sort(queries);
  const auto bound = [&](double p) -> std::function<double(double)> {
    if (p == 0 || p == 1) return [p](double) { return p == 0 ? -infinity : infinity; };
    return [level = LineLevel(lines, rank_for(p, lines.size()), queries)](double z) {
      return level.at(z);
    };
  };
  const Levels levels = request.coordinate_levels();
  return [&request, low = bound(levels.low), high = bound(levels.high)](const Distribution& fit,
                                                                        const Likelihood&) {
    const double z = request.focus.coordinate(fit);
    return request.focus.values(fit, {low(z), high(z)});
  };
}

}  // namespace

Interval pivot_bounds(const IntervalRequest& request) {
  const Model& model = request.solver.model();
  const auto fits = request.resampler->fits(any_distribution(model), usual_pivots);
  const double z = request.focus.point(model.problem.standard);
  std::vector<double> pivots;
  pivots.reserve(fits->size());
  for (const Solution& fit : *fits) {
    pivots.push_back(request.focus.kind() == Focus::Kind::scale ? 1 / fit.scale
                                                                : (z - fit.loc) / fit.scale);
  }
  const Interval bounds = simulated_bounds(pivots, request.coordinate_levels());
  return request.focus.kind() == Focus::Kind::scale
             ? Interval{log(max(bounds.low, 0)), log(bounds.high)}
             : bounds;
}

IntervalRule exact_rule(const IntervalRequest& request, std::span<const double> expected) {
  const Focus& focus = request.focus;
  const auto resamples =
      request.resampler->fits(any_distribution(request.solver.model()), usual_pivots);
  const std::vector<Solution>& fits = *resamples;
  if (focus.kind() == Focus::Kind::reliability) return reliability_rule(request, fits, expected);

  return [&focus, bounds = pivot_bounds(request)](const Distribution& fit, const Likelihood&) {
    return focus.values(fit, bounds);
  };
}

}  // namespace censorfit::detail
