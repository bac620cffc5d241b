// Profile-likelihood intervals: the ends lie where the signed root of the likelihood ratio reaches
// the normal quantiles.
#include "inference/intervals.hpp"
#include "inference/region.hpp"

namespace censorfit::detail {

IntervalRule profile_rule(const IntervalRequest& request) {
  const Interval roots = request.coordinate_levels().normal_quantiles();
  return [&request, roots](const Distribution& fit, const Likelihood& data) -> Interval {
    const Focus& focus = request.focus;
    Region region(request.solver, fit, data);
    if (!region.exists()) return {};
    const Extreme first = region.reach(focus, roots.low);
    return region.between(focus, first, region.reach(focus, roots.high));
  };
}

}  // namespace censorfit::detail
