// Profile-likelihood intervals: the ends lie where the signed root of the likelihood ratio reaches
// the normal quantiles.
#include "inference/intervals.hpp"
#include "inference/region.hpp"
#include "math/normal.hpp"

namespace censorfit::detail {

IntervalRule profile_rule(const IntervalRequest& request) {
  const Levels levels = request.coordinate_levels();
  const Interval roots{normal_quantile(levels.low), normal_quantile(levels.high)};
  return [&request, roots](const Distribution& fit, const Likelihood& data) -> Interval {
    const Focus& focus = request.focus;
    Region region(request.solver, fit, data);
    if (!region.exists()) return {};
    const Extreme first = region.reach(focus, roots.low);
    return region.between(focus, first, region.reach(focus, roots.high));
  };
}

}  // namespace censorfit::detail
