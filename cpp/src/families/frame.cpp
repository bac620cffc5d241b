#include "families/frame.hpp"

#include <cmath>
#include <optional>

#include "families/catalog.hpp"
#include "runtime/require.hpp"

namespace censorfit::detail {

Distribution::Distribution(const Family& family, double loc, double scale)
    : standard(standard_of(family)), frame{loc, scale} {
  if (!std::isnan(loc)) require_finite("loc", loc);
  if (!std::isnan(scale)) require_positive("scale", scale);
  if (!family.is_logarithmic()) return;
  const std::optional<double> shape = family.shape();
  if (!shape) reject("the ", family.name(), " family has no shape here; give it one");
  frame.log_scale = family.entry().swap_shape_and_scale(*shape);
}

Distribution::Distribution(const Population& population)
    : Distribution(population.family, population.loc, population.scale) {
  require_finite("loc", population.loc);
  require_positive("scale", population.scale);
}

}  // namespace censorfit::detail
