#include "estimators/model.hpp"

#include <algorithm>

#include "runtime/require.hpp"

namespace censorfit::detail {

namespace {

/// A run-off of the logarithms' location or scale, in the user's parameters.
RunOff from_logarithms(RunOff way, int log_power) {
  switch (way) {
    case RunOff::loc_down:
      return RunOff::scale_down;
    case RunOff::loc_up:
      return RunOff::scale_up;
    case RunOff::scale_down:
      return log_power > 0 ? RunOff::shape_down : RunOff::shape_up;
    case RunOff::scale_up:
      return log_power > 0 ? RunOff::shape_up : RunOff::shape_down;
    default:
      return way;
  }
}

}  // namespace

Model::Model(const Family& modelled, const Known& given)
    : family(modelled),
      known(given),
      base(&base_family(modelled.entry().base)),
      shape(base_shape(modelled)) {
  if (known.loc) require_finite("loc", *known.loc);
  if (known.scale) require_positive("scale", *known.scale);
  const std::optional<double> user_shape = family.shape();
  if (logarithmic()) {
    threshold = known.loc.value_or(0);
    fixed = {known.scale.has_value(), user_shape.has_value(), 0,
             family.entry().swap_shape_and_scale(user_shape.value_or(1))};
  } else {
    fixed = {known.loc.has_value(), known.scale.has_value(), known.loc.value_or(0),
             known.scale.value_or(1)};
  }
  if (family.has_shape() && !user_shape) parameters.push_back(Quantity::shape);
  if (!logarithmic() && !known.loc) parameters.push_back(Quantity::loc);
  if (!known.scale) parameters.push_back(Quantity::scale);
  if (parameters.empty()) reject("every parameter is known; leave one out to estimate it");
}

Estimate Model::to_estimate(const Solution& solution, double reference) const {
  Estimate estimate{.status = solution.status, .run_off = solution.run_off};
  if (logarithmic()) estimate.run_off = from_logarithms(solution.run_off, family.entry().log_power);
  if (!has_estimate(solution.status)) return estimate;
  if (logarithmic()) {
    estimate.shape = family.shape().value_or(family.entry().swap_shape_and_scale(solution.scale));
    estimate.loc = threshold;
    estimate.scale = reference * exp(solution.loc);
    if (!is_usable(LocScale<double>{estimate.shape, estimate.scale})) {
      return {.status = Status::numerical_failure};
    }
  } else {
    if (family.has_shape()) estimate.shape = solution.shape;
    estimate.loc = solution.loc;
    estimate.scale = solution.scale;
  }
  return estimate;
}

Distribution Model::distribution(const Estimate& estimate) const {
  return {family.has_shape() ? family.with_shape(estimate.shape) : family, estimate.loc,
          estimate.scale};
}

Model model_for(const Population& population, std::span<const Target> targets) {
  const Family& family = population.family;
  const auto estimated = [&](Quantity quantity) {
    return std::ranges::find(targets, quantity, &Target::quantity) != targets.end();
  };
  if (estimated(Quantity::shape) && !family.has_shape()) {
    reject("estimate names 'shape', but the ", family.name(), " family has none");
  }
  if (estimated(Quantity::loc) && family.is_logarithmic()) {
    reject("estimate names 'loc', which the ", family.name(),
           " family takes as known; use 'shape' and 'scale'");
  }
  Known known;
  if (!estimated(Quantity::loc)) known.loc = population.loc;
  if (!estimated(Quantity::scale)) known.scale = population.scale;
  return {estimated(Quantity::shape) ? Family(family.name()) : family, known};
}

}  // namespace censorfit::detail
