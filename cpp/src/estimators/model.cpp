#include "estimators/model.hpp"

#include <algorithm>
#include <array>
#include <cstddef>
#include <optional>
#include <span>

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

Known completed(const Family& family, Known known) {
  if (known.loc) require_finite("loc", *known.loc);
  if (known.scale) require_positive("scale", *known.scale);
  if (known.loc && known.estimate_loc) reject("loc cannot be both known and estimated");
  if (family.has_threshold() && !known.estimate_loc) known.loc = known.loc.value_or(0);
  return known;
}

Fixed fixed_for(const Family& family, const Known& known) {
  if (!family.is_logarithmic()) {
    return {known.loc.has_value(), known.scale.has_value(), known.loc.value_or(0),
            known.scale.value_or(1)};
  }
  return {known.scale.has_value(), family.shape().has_value(), 0,
          family.entry().swap_shape_and_scale(family.shape().value_or(1))};
}

Problem problem_for(const Family& family, const Fixed& fixed) {
  const Base& base = family.entry().base();
  Shapes shapes{};
  std::array<bool, max_shapes> free{};
  std::size_t active = 0;
  for (std::size_t i = base.shapes; i-- != 0;) {
    const std::optional<double> shape = base_shape(family, i);
    shapes[i] = shape.value_or(base.range[i].value_at(base.search[i].start));
    free[i] = !shape;
    if (free[i]) active = i;
  }
  const Standard standard(base, shapes, active);
  const bool edge =
      base.support.floor == 0 && standard.ends().floor == 0 && standard.lower_tail().power == 1;
  return {standard, {!fixed.has_loc, !fixed.has_scale}, free, edge};
}

}  // namespace

Model::Model(const Family& modelled, const Known& given, Method method)
    : family(given.estimate_loc || method == Method::lmoments ? plain_form(modelled) : modelled),
      known(completed(modelled, given)),
      fixed(fixed_for(family, known)),
      problem(problem_for(family, fixed)) {
  for (std::size_t i = 0; i != family.shape_names().size(); ++i) {
    if (!family.shape_at(i)) parameters.push_back({Quantity::shape, static_cast<double>(i)});
  }
  if (!known.loc) parameters.push_back({Quantity::loc});
  if (!known.scale) parameters.push_back({Quantity::scale});
  if (parameters.empty()) reject("every parameter is known; leave one out to estimate it");
  require_distinct(family.entry(), problem.free_axes());
}

Estimate Model::to_estimate(const Solution& solution, double reference) const {
  Estimate estimate{.status = solution.status, .run_off = solution.run_off};
  if (logarithmic()) estimate.run_off = from_logarithms(solution.run_off, family.entry().log_power);
  if (!has_estimate(solution.status)) return estimate;
  if (logarithmic()) {
    estimate.shape = family.shape().value_or(family.entry().swap_shape_and_scale(solution.scale));
    estimate.loc = threshold();
    estimate.scale = reference * exp(solution.loc);
    if (!is_usable(LocScale<double>{estimate.shape, estimate.scale})) {
      return {.status = Status::numerical_failure};
    }
  } else {
    for (std::size_t i = 0; i != family.shape_names().size(); ++i) {
      (i == 0 ? estimate.shape : estimate.more_shapes[i - 1]) = solution.shapes[i];
    }
    estimate.loc = solution.loc;
    estimate.scale = solution.scale;
  }
  return estimate;
}

Distribution Model::distribution(const Estimate& estimate) const {
  const Frame frame{estimate.loc, estimate.scale,
                    logarithmic() ? family.entry().swap_shape_and_scale(estimate.shape) : 0};
  Shapes shapes = problem.standard.shapes();
  for (std::size_t i = 0; i != max_shapes; ++i) {
    if (problem.free_shape[i]) shapes[i] = estimate.shape_at(i);
  }
  return {problem.standard.with_shapes(shapes), frame};
}

Model model_for(const Population& population, std::span<const Target> targets, Method method) {
  Family family = population.family;
  Known known{population.loc, population.scale};
  for (const Target& target : targets) {
    if (target.quantity == Quantity::loc) known = {std::nullopt, known.scale, true};
    if (target.quantity == Quantity::scale) known.scale.reset();
    if (target.quantity != Quantity::shape) continue;
    if (!(target.at >= 0 && target.at < static_cast<double>(family.shape_names().size()))) {
      reject("estimate names 'shape', but the ", family.name(), " family has ",
             family.has_shape() ? "no such shape" : "none");
    }
    family = family.with_shape(static_cast<std::size_t>(target.at), std::nullopt);
  }
  return {family, known, method};
}

Distribution distribution_in(const Model& model, const Population& population) {
  return Distribution(
      Population{model.logarithmic() ? population.family : plain_form(population.family),
                 population.loc, population.scale});
}

}  // namespace censorfit::detail
