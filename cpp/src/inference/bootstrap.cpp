// The parametric bootstrap, with Efron's bias-corrected percentiles.
#include <algorithm>
#include <cstddef>
#include <vector>

#include "inference/intervals.hpp"
#include "math/normal.hpp"
#include "runtime/parallel.hpp"

namespace censorfit::detail {

IntervalRule bootstrap_rule(const IntervalRequest& request) {
  const Levels levels = request.levels;
  // Resamples that all fits share are made now, when they can use the threads.
  if (request.solver.has_pivots())
    (void)request.resampler->fits(any_distribution(request.solver.model()), usual_refits);
  return [&request, levels](const Distribution& fit, const Likelihood&) -> Interval {
    const Focus& focus = request.focus;
    const std::size_t asked = request.resampler->sized_for(usual_refits, fit).replications;
    require_enough(levels, asked);
    const auto fits = request.resampler->fits(fit, usual_refits);
    // If most resamples have no estimate, the rest say little about the spread.
    if (2 * fits->size() < asked) return {};
    const double estimate = focus.estimate(fit);
    std::vector<double> values;
    values.reserve(fits->size());
    double below = 0.5;
    for (const Solution& again : *fits) {
      const double value = focus.estimate(fit.moved(again.shapes, again.loc, again.scale));
      below += value == estimate ? 0.5 : static_cast<double>(value < estimate);
      values.push_back(value);
      checkpoint(50);
    }
    const double least = 1 / static_cast<double>(values.size() + 1);
    const double bias = normal_quantile(below * least);
    const auto corrected = [&](double p) {
      if (p == 0 || p == 1) return p;
      return std::clamp(exp(normal_log_cdf(2 * bias + normal_quantile(p))[0]), least, 1 - least);
    };
    const Interval ends = simulated_bounds(values, {corrected(levels.low), corrected(levels.high)});
    const Interval widest = focus.values(fit, {-infinity, infinity});
    return {max(ends.low, widest.low), min(ends.high, widest.high)};
  };
}

}  // namespace censorfit::detail
