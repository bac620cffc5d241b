// A family and what is known about it, restated as a location-scale problem for a base family.
#pragma once

#include <optional>
#include <vector>

#include "censorfit/estimator.hpp"
#include "censorfit/simulation.hpp"
#include "estimators/mle.hpp"
#include "families/catalog.hpp"
#include "families/frame.hpp"

namespace censorfit::detail {

struct Model {
  Model(const Family& modelled, const Known& given);

  [[nodiscard]] Freedom freedom() const { return {!fixed.has_loc, !fixed.has_scale}; }
  [[nodiscard]] bool logarithmic() const { return family.is_logarithmic(); }

  /// Whether the support is known to start at z = 0.
  [[nodiscard]] bool has_known_floor() const {
    return fixed.has_loc && base->tails(1).lower.end == 0;
  }

  /// For a logarithmic family: the unit in which to take logarithms, given a typical value.
  [[nodiscard]] double reference_for(double typical) const {
    return known.scale.value_or(typical - threshold);
  }
  /// The value on the scale of the base family.
  [[nodiscard]] double to_base(double x, double reference) const {
    return logarithmic() ? Frame{threshold, reference, 1}.to_standard(x) : x;
  }
  [[nodiscard]] Estimate to_estimate(const Solution& solution, double reference) const;
  [[nodiscard]] Distribution distribution(const Estimate& estimate) const;

  Family family;
  Known known;
  const Base* base;
  std::optional<double> shape;  ///< Of the base family; nothing if it is estimated.
  Fixed fixed;
  double threshold = 0;
  std::vector<Quantity> parameters;  ///< Those estimated, in SciPy's order.
};

/// The model of a population in which exactly the parameters among `targets` are estimated.
Model model_for(const Population& population, std::span<const Target> targets);

}  // namespace censorfit::detail
