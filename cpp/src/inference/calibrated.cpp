// Calibrated intervals keep each value whose signed likelihood root lies within the quantiles that
// the root would have if the fit constrained to that value were the truth.
#include <cmath>
#include <memory>

#include "inference/region.hpp"
#include "inference/root_table.hpp"
#include "math/search.hpp"

namespace censorfit::detail {

namespace {

/// Solves root = quantile(the fit at that root), by secants that stay inside a bracket.
template <class Quantile>
Extreme calibrated_end(Region& region, const Focus& focus, double root, Quantile quantile) {
  // Well inside the simulation's own error.
  constexpr double tolerance = 2e-3;
  Extreme end = region.reach(focus, root);
  OpenRange bracket;
  Probe last{};
  for (int iteration = 0; iteration != 20 && std::isfinite(root); ++iteration) {
    const double miss = root - quantile(end);
    (miss > 0 ? bracket.ceiling : bracket.floor) = root;
    if (!(abs(miss) > tolerance) || bracket.ceiling - bracket.floor < tolerance) break;
    const double slope = iteration == 0 ? 1 : max((miss - last.f) / (root - last.x), 0.3);
    last = {root, miss};
    root -= miss / slope;
    if (!(root > bracket.floor && root < bracket.ceiling))
      root = (bracket.floor + bracket.ceiling) / 2;
    end = region.reach(focus, root);
  }
  return end;
}

}  // namespace

IntervalRule calibrated_rule(const IntervalRequest& request) {
  const Interval start = request.coordinate_levels().normal_quantiles();
  return [&request, start, table = std::make_shared<const RootTable>(request)](
             const Distribution& fit, const Likelihood& data) -> Interval {
    Region region(request.solver, fit, data);
    if (!region.exists()) return {};
    const auto quantiles = [&](const Extreme& at) {
      return table->at({at.standard, fit.frame.moved(at.at.a / at.at.b, 1 / at.at.b)});
    };
    const Extreme first = calibrated_end(region, request.focus, start.low,
                                         [&](const Extreme& at) { return quantiles(at).low; });
    const Extreme second = calibrated_end(region, request.focus, start.high,
                                          [&](const Extreme& at) { return quantiles(at).high; });
    return region.between(request.focus, first, second);
  };
}

}  // namespace censorfit::detail
