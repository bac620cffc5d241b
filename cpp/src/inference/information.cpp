#include "inference/information.hpp"

#include <cmath>
#include <cstddef>
#include <optional>
#include <vector>

#include "inference/regularity.hpp"
#include "inference/replicate.hpp"

namespace censorfit::detail {

namespace {

/// From (a, b) = (theta/sigma, 1/sigma) to (theta, sigma), at (0, 1).
FullJet in_loc_and_scale(const FullJet& jet) {
  FullJet out = jet;
  out.first[1] = -jet.first[1];
  out(1, 0) = -jet(1, 0) - jet.first[0];
  out(1, 1) = jet(1, 1) + 2 * jet.first[1];
  for (std::size_t i = 2; i != max_parameters; ++i) out(i, 1) = -jet(i, 1);
  return out;
}

StandardCovariance blue_covariance(const Solver& solver) {
  const Weights& weights = solver.weights();
  const double of_scale = solver.model().fixed.has_scale ? 0 : 1 / weights.constant;
  const double shared = weights.shift * of_scale;
  return {{{weights.center_variance + weights.shift * shared, shared}, {shared, of_scale}}};
}

StandardCovariance simulated_covariance(const Solver& solver, const Distribution& source,
                                        std::size_t usual) {
  StandardCovariance covariance{};
  const auto free = solver.model().problem.free_axes();
  const bool infinite = solver.has_pivots() && moment_order(source.standard, solver.rule()) <= 2;
  if (infinite || solver.rule().size > OrderSampler::max_observed) {
    for (std::size_t i = 0; i != max_parameters; ++i)
      covariance[i][i] = infinite ? infinity : not_a_number;
    return covariance;
  }
  std::vector<SmallVector> draws;
  SmallVector mean{};
  for (const Solution& fit : replicate_fits(solver, source, sized({}, usual, solver.rule().size))) {
    const Shapes x = source.standard.with_shapes(fit.shapes).coordinates();
    draws.push_back({fit.loc, fit.scale, x[0], x[1], x[2]});
  }
  const auto count = static_cast<double>(draws.size());
  for (const SmallVector& draw : draws) {
    for (std::size_t i = 0; i != max_parameters; ++i) mean[i] += draw[i] / count;
  }
  for (const SmallVector& draw : draws) {
    for (std::size_t i = 0; i != max_parameters; ++i) {
      for (std::size_t j = 0; j != max_parameters; ++j) {
        if (free[i] && free[j])
          covariance[i][j] += (draw[i] - mean[i]) * (draw[j] - mean[j]) / (count - 1);
      }
    }
  }
  return covariance;
}

std::optional<StandardCovariance> inverse_information(const Problem& problem,
                                                      const Standard& standard,
                                                      const Likelihood& data) {
  const FullJet jet = in_loc_and_scale(data.full(standard, {0, 1}, problem.free_shapes()));
  if (!std::isfinite(jet.value)) return std::nullopt;
  // At an edge the likelihood has a slope, and the error of loc is exponential with that rate.
  const bool resting = meets_edge(data.outline(), problem) && data.low().at == just_inside;
  const auto free = (resting ? problem.with_loc_known() : problem).free_axes();
  const std::size_t size = 2 + standard.base().shapes;
  SmallMatrix information{};
  for (std::size_t i = 0; i != size; ++i) {
    for (std::size_t j = 0; j <= i; ++j)
      information[i][j] = free[i] && free[j] ? -jet(i, j) : static_cast<double>(i == j);
  }
  const Factored factored(information, size);
  if (!factored.is_positive()) return std::nullopt;
  StandardCovariance covariance{};
  for (std::size_t i = 0; i != size; ++i) {
    if (free[i]) covariance[i] = factored.inverse_row(i);
    for (std::size_t j = 0; j != i; ++j) covariance[j][i] = covariance[i][j];
  }
  if (resting) covariance[0][0] = 1 / square(jet.first[0]);
  return covariance;
}

}  // namespace

Link link_of(const Target& parameter, const Model& model, const Distribution& distribution) {
  const Frame& frame = distribution.frame;
  if (model.logarithmic()) {
    if (parameter.quantity == Quantity::scale)
      return {0, frame.log_scale * frame.scale, -frame.log_scale};
    const CatalogEntry& entry = model.family.entry();
    return {1, entry.log_power * entry.swap_shape_and_scale(frame.log_scale),
            1.0 - entry.log_power};
  }
  if (parameter.quantity != Quantity::shape)
    return {parameter.quantity == Quantity::loc ? 0U : 1U, frame.scale, 0};
  const auto i = static_cast<std::size_t>(parameter.at);
  const OpenRange& range = distribution.standard.base().range[i];
  const double shape = distribution.standard.shapes()[i];
  return {2 + i, range.stretch(shape), -range.stretch_slope(shape)};
}

double log_likelihood(const Distribution& fit, const Likelihood& data) {
  const double value = data.at<2>(fit.standard, 0, 1).value;
  // An impossible interval comes out as the difference of two infinities.
  if (std::isnan(value)) return -infinity;
  const double count = data.exact_count();
  return count == 0 ? value
                    : value - count * fit.frame.log_stretch(data.outline().exact_sum / count);
}

SmallMatrix information_matrix(const Model& model, const Distribution& distribution,
                               const FullJet& jet) {
  const FullJet standard = in_loc_and_scale(jet);
  SmallMatrix information{};
  for (std::size_t i = 0; i != model.parameters.size(); ++i) {
    const Link row = link_of(model.parameters[i], model, distribution);
    for (std::size_t j = 0; j != model.parameters.size(); ++j) {
      const Link column = link_of(model.parameters[j], model, distribution);
      const double bend = i == j ? row.bend * standard.first[row.index] : 0;
      information[i][j] = -(standard(row.index, column.index) + bend) / row.unit / column.unit;
    }
  }
  return information;
}

std::vector<double> flattened(const SmallMatrix& matrix, std::size_t size) {
  std::vector<double> cells;
  for (std::size_t i = 0; i != size * size; ++i) cells.push_back(matrix[i / size][i % size]);
  return cells;
}

SmallVector gradient_of(const Target& target, const Model& model,
                        const Distribution& distribution) {
  const double z = Focus(model, target).coordinate(distribution);
  const Shapes drift = distribution.standard.quantile_drift(z);
  const SmallVector moves{1, z, drift[0], drift[1], drift[2]};
  const bool timed = target.quantity == Quantity::reliability;
  const double stretch = exp(timed ? distribution.standard.value(Curve::log_pdf, z)
                                   : distribution.frame.log_stretch(z));
  SmallVector gradient{};
  for (std::size_t i = 0; i != model.parameters.size(); ++i) {
    const Link link = link_of(model.parameters[i], model, distribution);
    gradient[i] = timed || target.quantity == Quantity::quantile
                      ? stretch * moves[link.index] / link.unit
                      : static_cast<double>(model.parameters[i] == target);
  }
  return gradient;
}

Covariances::Covariances(const Solver& solver) : solver_(solver) {
  if (maximises(solver.method()) || !solver.has_pivots()) return;
  const Model& model = solver.model();
  const Standard& standard = model.problem.standard;
  // A linear expansion is as good as the likelihood only if no extreme value carries much weight.
  const bool regular =
      min(moment_order(standard, solver.rule()), edge_order(model, standard, solver.rule())) >= 10;
  if (solver.method() == Method::blue) {
    shared_ = blue_covariance(solver);
  } else if (solver.method() == Method::lmoments || !regular) {
    shared_ = simulated_covariance(solver, any_distribution(model), usual_pivots);
  }
}

std::optional<StandardCovariance> Covariances::operator()(const Distribution& fit,
                                                          const Likelihood& data) const {
  if (shared_) return shared_;
  if (solver_.method() == Method::lmoments) return simulated_covariance(solver_, fit, 999);
  return inverse_information(solver_.model().problem, fit.standard, data);
}

}  // namespace censorfit::detail
