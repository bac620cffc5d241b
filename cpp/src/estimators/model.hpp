// A family and what is known about it, restated as a location-scale problem for a base family.
#pragma once

#include <span>
#include <vector>

#include "censorfit/estimator.hpp"
#include "estimators/problem.hpp"
#include "families/catalog.hpp"
#include "families/frame.hpp"

namespace censorfit::detail {

struct Model {
  /// A logarithmic family is taken as it is in x if its loc is free, or for L-moments.
  Model(const Family& modelled, const Known& given, Method method = Method::mle);

  [[nodiscard]] const Freedom& freedom() const { return problem.freedom; }
  [[nodiscard]] bool knows_shapes() const { return problem.free_shapes() == 0; }
  [[nodiscard]] bool logarithmic() const { return family.is_logarithmic(); }
  /// Whether the support is known to start at z = 0.
  [[nodiscard]] bool has_known_floor() const {
    return fixed.has_loc && problem.standard.base().support.floor == 0;
  }
  /// The map to the scale of the base family. Logarithms are taken in units of a typical value.
  [[nodiscard]] Frame to_base(double typical) const {
    return logarithmic() ? Frame{threshold(), known.scale.value_or(typical - threshold()), 1}
                         : Frame{};
  }
  [[nodiscard]] double threshold() const { return known.loc.value_or(0); }
  /// The x at which the support is known to start, or minus infinity.
  [[nodiscard]] double known_floor() const {
    return logarithmic() || has_known_floor() ? threshold() : -infinity;
  }

  /// `reference` is the unit in which logarithms were taken.
  [[nodiscard]] Estimate to_estimate(const Solution& solution, double reference) const;
  [[nodiscard]] Distribution distribution(const Estimate& estimate) const;

  Family family;
  Known known;
  Fixed fixed;
  Problem problem;
  std::vector<Target> parameters;  ///< Those estimated, in SciPy's order.
};

/// The model of a population in which exactly the parameters among `targets` are estimated.
Model model_for(const Population& population, std::span<const Target> targets,
                Method method = Method::mle);
/// The population in the form that such a model takes, where it may be logarithmic or not.
Distribution distribution_in(const Model& model, const Population& population);

}  // namespace censorfit::detail
