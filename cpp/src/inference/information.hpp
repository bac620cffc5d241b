// Curvatures of the log-likelihood. All start from data standardised by the distribution in
// question, where the parameters are theta = 0 and sigma = 1 whatever the user's units are.
#pragma once

#include <array>
#include <cstddef>
#include <optional>

#include "estimators/solver.hpp"
#include "math/matrix.hpp"

namespace censorfit::detail {

/// Of theta, sigma and the shape's coordinate; zero for those that are known.
using StandardCovariance = std::array<std::array<double, 3>, 3>;

/// How one of the user's parameters moves its standard counterpart.
struct Link {
  std::size_t index;
  double unit;  ///< d(parameter)/d(counterpart).
  double bend;  ///< The counterpart's second derivative in the parameter, times unit^2.
};

Link link_of(Quantity parameter, const Model& model, const Distribution& distribution);

/// The log-likelihood of standardised data, with the derivatives that the model needs.
Jet<double, 3> likelihood_at(const Model& model, const Standard& standard, const Likelihood& data);

/// The log-likelihood in the user's units.
double log_likelihood(const Jet<double, 3>& jet, const Frame& frame, const Likelihood& data);

/// Minus the Hessian in the user's estimated parameters, from a jet in (a, b, shape).
Matrix information_matrix(const Model& model, const Distribution& distribution,
                          const Jet<double, 3>& jet);

/// The inverse observed information. Nothing if the likelihood is not concave at the estimate.
std::optional<StandardCovariance> inverse_information(const Model& model,
                                                      const Jet<double, 3>& jet);

/// The covariance of a closed form that the observed information does not describe. It is the same
/// for every sample. `solver` may be null.
std::optional<StandardCovariance> own_covariance(const Solver* solver);

}  // namespace censorfit::detail
