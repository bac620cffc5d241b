// Curvatures of the log-likelihood. All start from data standardised by the distribution in
// question, where the parameters are theta = 0 and sigma = 1 whatever the user's units are.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "estimators/solver.hpp"

namespace censorfit::detail {

/// Of theta, sigma and the shapes' coordinates; zero for those that are known.
using StandardCovariance = SmallMatrix;

/// How one of the user's parameters moves its standard counterpart.
struct Link {
  std::size_t index;
  double unit;  ///< d(parameter)/d(counterpart).
  double bend;  ///< The counterpart's second derivative in the parameter, times unit^2.
};

Link link_of(const Target& parameter, const Model& model, const Distribution& distribution);

/// Takes in a sample, with `frame` leading from its values to the z of a fit.
inline void standardise(Likelihood& data, const Sample& sample, const Frame& frame,
                        const Model& model, Objective objective) {
  data.assign(sample, {.frame = frame, .edge = model.problem.edge}, objective);
}

/// The log-likelihood in the user's units.
double log_likelihood(const Distribution& fit, const Likelihood& data);

/// Minus the Hessian in the user's estimated parameters, from a jet in (a, b, shapes).
SmallMatrix information_matrix(const Model& model, const Distribution& distribution,
                               const FullJet& jet);

/// The leading rows and columns, row by row.
std::vector<double> flattened(const SmallMatrix& matrix, std::size_t size);

/// The slopes of a quantile, or of a reliability, in the user's estimated parameters.
SmallVector gradient_of(const Target& target, const Model& model, const Distribution& distribution);

/// The covariance of a method's estimates: the inverse observed information, where that describes
/// it.
class Covariances {
 public:
  explicit Covariances(const Solver& solver);

  /// Nothing if the likelihood is not concave at the estimate.
  std::optional<StandardCovariance> operator()(const Distribution& fit,
                                               const Likelihood& data) const;

 private:
  const Solver& solver_;
  std::optional<StandardCovariance> shared_;  ///< Where it is the same for every sample.
};

}  // namespace censorfit::detail
