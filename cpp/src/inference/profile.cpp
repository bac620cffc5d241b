// Profile-likelihood intervals: the ends lie where the signed root of the likelihood ratio reaches
// the normal quantiles.
#include "inference/intervals.hpp"
#include "inference/region.hpp"
#include "math/normal.hpp"

namespace censorfit::detail {

IntervalRule profile_rule(const IntervalRequest& request) {
  const Levels levels = request.coordinate_levels();
  const Interval roots{normal_quantile(levels.low), normal_quantile(levels.high)};
  const bool maximised = request.solver == nullptr || request.solver->method() == Method::mle;
  return [&request, roots, maximised](const Distribution& fit, const Likelihood& data) -> Interval {
    const Focus& focus = request.focus;
    Region region(request.model, fit, data, maximised);
    if (!region.exists()) return {};
    const double first = region.value(focus, region.reach(focus, roots.low));
    const double second = region.value(focus, region.reach(focus, roots.high));
    return focus.is_decreasing() ? Interval{second, first} : Interval{first, second};
  };
}

}  // namespace censorfit::detail
