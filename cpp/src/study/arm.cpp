#include "study/arm.hpp"

#include <cstddef>

namespace censorfit::detail {

Arm::Arm(const StudyDesign& design, std::size_t index)
    : function(index < design.methods.size() ? nullptr
                                             : &design.functions[index - design.methods.size()]),
      method(function == nullptr ? design.methods[index] : Method::mle),
      model(model_for(design.population, design.targets, method)),
      population(distribution_in(model, {design.population.family})) {
  const Frame frame = Distribution(design.population).frame;
  for (Target target : design.targets) {
    using enum Quantity;
    if (target.quantity == reliability) target.at = (target.at - frame.loc) / frame.scale;
    const Focus focus(model, target);
    const bool shifts = target.quantity == loc || target.quantity == quantile;
    const double truth = focus.kind() == Focus::Kind::shape
                             ? population.standard.shapes()[focus.shape()]
                             : focus.estimate(population);
    measures.push_back({focus, truth, shifts ? frame.loc : 0,
                        shifts || target.quantity == scale ? frame.scale : 1});
  }
}

const double* Arm::estimates(const Focus& focus, const TileSolutions& fits, const Kernels& kernels,
                             Column<double>& spare) const {
  using enum Focus::Kind;
  if (focus.kind() == shape) return fits.shapes[focus.shape()].data();
  if (!model.logarithmic() && focus.kind() == location) return fits.loc.data();
  if (!model.logarithmic() && focus.kind() == scale) return fits.scale.data();
  if (!model.knows_shapes()) {
    spare.fill(not_a_number);
    for_each_lane(fits.found(),
                  [&](std::size_t lane) { spare[lane] = focus.estimate(fitted(fits, lane)); });
  } else if (focus.kind() == reliability) {
    kernels.reliability(population.standard.state(), focus.coordinate(population), fits.loc.data(),
                        fits.scale.data(), spare.data());
  } else {
    spare.fill(focus.point(population.standard));
    to_values(focus, fits, kernels, spare);
  }
  return spare.data();
}

void Arm::to_values(const Focus& focus, const TileSolutions& fits, const Kernels& kernels,
                    Column<double>& coordinates) const {
  if (focus.kind() == Focus::Kind::reliability) {
    for (double& z : coordinates) z = -z;
    kernels.reliability(population.standard.state(), 0, coordinates.data(), column_of_ones.data(),
                        coordinates.data());
    return;
  }
  // The population's frame is the identity, or else exp(log_scale z).
  const double log_scale = population.frame.log_scale;
  if (focus.kind() == Focus::Kind::scale) {
    kernels.exponentiate(coordinates.data(), 1, coordinates.data());
    for (std::size_t lane = 0; lane != tile_width; ++lane) coordinates[lane] *= fits.scale[lane];
    for (std::size_t lane = 0; log_scale != 0 && lane != tile_width; ++lane) {
      coordinates[lane] = model.family.entry().swap_shape_and_scale(log_scale * coordinates[lane]);
    }
    return;
  }
  for (std::size_t lane = 0; lane != tile_width; ++lane) {
    coordinates[lane] =
        fits.loc[lane] +
        fits.scale[lane] * (focus.is_floored() ? max(coordinates[lane], 0) : coordinates[lane]);
  }
  if (log_scale != 0) kernels.exponentiate(coordinates.data(), log_scale, coordinates.data());
}

}  // namespace censorfit::detail
