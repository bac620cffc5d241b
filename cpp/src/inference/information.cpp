#include "inference/information.hpp"

#include <algorithm>
#include <vector>

#include "inference/regularity.hpp"
#include "inference/replicate.hpp"

namespace censorfit::detail {

namespace {

/// From (a, b) = (theta/sigma, 1/sigma) to (theta, sigma), at (0, 1).
Jet<double, 3> in_loc_and_scale(const Jet<double, 3>& jet) {
  Jet<double, 3> out = jet;
  out.first[1] = -jet.first[1];
  out(1, 0) = -jet(1, 0) - jet.first[0];
  out(1, 1) = jet(1, 1) + 2 * jet.first[1];
  out(2, 1) = -jet(2, 1);
  return out;
}

StandardCovariance blue_covariance(const Solver& solver) {
  const Weights& weights = solver.weights();
  const double of_scale = solver.model().fixed.has_scale ? 0 : 1 / weights.constant;
  const double shared = weights.shift * of_scale;
  return {
      {{weights.center_variance + weights.shift * shared, shared, 0}, {shared, of_scale, 0}, {}}};
}

}  // namespace

Link link_of(Quantity parameter, const Model& model, const Distribution& distribution) {
  const Frame& frame = distribution.frame;
  if (model.logarithmic()) {
    if (parameter == Quantity::scale) return {0, frame.log_scale * frame.scale, -frame.log_scale};
    const CatalogEntry& entry = model.family.entry();
    return {1, entry.log_power * entry.swap_shape_and_scale(frame.log_scale),
            1.0 - entry.log_power};
  }
  if (parameter != Quantity::shape) return {parameter == Quantity::loc ? 0U : 1U, frame.scale, 0};
  if (model.base->shape_kind == ShapeKind::real) return {2, 1, 0};
  return {2, distribution.standard.shape(), -1};
}

Jet<double, 3> likelihood_at(const Model& model, const Standard& standard, const Likelihood& data) {
  if (!model.shape) return data.at<3>(standard, 0, 1);
  const Jet<double, 2> jet = data.at<2>(standard, 0, 1);
  auto padded = Jet<double, 3>::constant(jet.value);
  std::ranges::copy(jet.first, padded.first.begin());
  std::ranges::copy(jet.second, padded.second.begin());
  return padded;
}

double log_likelihood(const Jet<double, 3>& jet, const Frame& frame, const Likelihood& data) {
  // An impossible interval comes out as the difference of two infinities.
  if (std::isnan(jet.value)) return -infinity;
  const double count = data.exact_count();
  return count == 0 ? jet.value : jet.value - count * frame.log_stretch(data.exact_sum() / count);
}

Matrix information_matrix(const Model& model, const Distribution& distribution,
                          const Jet<double, 3>& jet) {
  const Jet<double, 3> standard = in_loc_and_scale(jet);
  const std::size_t size = model.parameters.size();
  Matrix information(size, size);
  for (std::size_t i = 0; i != size; ++i) {
    const Link row = link_of(model.parameters[i], model, distribution);
    for (std::size_t j = 0; j != size; ++j) {
      const Link column = link_of(model.parameters[j], model, distribution);
      const double bend = i == j ? row.bend * standard.first[row.index] : 0;
      information(i, j) = -(standard(row.index, column.index) + bend) / row.unit / column.unit;
    }
  }
  return information;
}

std::optional<StandardCovariance> own_covariance(const Solver* solver) {
  if (solver == nullptr || solver->method() == Method::mle) return std::nullopt;
  if (solver->method() == Method::blue) return blue_covariance(*solver);
  const Model& model = solver->model();
  const Scheme& scheme = solver->scheme();
  const Standard standard = standard_of(model.family);
  // A linear expansion is as good as the likelihood only if no extreme value carries much weight.
  const double moments = moment_order(standard, scheme);
  if (min(moments, edge_order(model, standard, scheme)) >= 10) return std::nullopt;
  StandardCovariance covariance{};
  if (moments <= 2 || scheme.size() > Sampler::max_observed) {
    covariance[0][0] = covariance[1][1] = moments <= 2 ? infinity : not_a_number;
    return covariance;
  }
  const std::vector<Solution> fits =
      replicate_fits(*solver, standard, Simulation{}.sized(Simulation::for_pivots, scheme));
  const auto count = static_cast<double>(fits.size());
  std::array<double, 2> mean{};
  for (const Solution& fit : fits) mean = {mean[0] + fit.loc / count, mean[1] + fit.scale / count};
  for (const Solution& fit : fits) {
    const std::array error{model.fixed.has_loc ? 0 : fit.loc - mean[0],
                           model.fixed.has_scale ? 0 : fit.scale - mean[1]};
    for (std::size_t i = 0; i != 2; ++i) {
      for (std::size_t j = 0; j != 2; ++j) covariance[i][j] += error[i] * error[j] / (count - 1);
    }
  }
  return covariance;
}

std::optional<StandardCovariance> inverse_information(const Model& model,
                                                      const Jet<double, 3>& jet) {
  if (!std::isfinite(jet.value)) return std::nullopt;
  const Jet<double, 3> standard = in_loc_and_scale(jet);
  const std::array<bool, 3> free{!model.fixed.has_loc, !model.fixed.has_scale, !model.shape};
  Matrix information = Matrix::identity(3);
  for (std::size_t i = 0; i != 3; ++i) {
    for (std::size_t j = 0; j != 3; ++j) {
      if (free[i] && free[j]) information(i, j) = -standard(i, j);
    }
  }
  const std::optional<Matrix> inverse = inverse_positive(information);
  if (!inverse) return std::nullopt;
  StandardCovariance covariance{};
  for (std::size_t i = 0; i != 3; ++i) {
    for (std::size_t j = 0; j <= i; ++j) {
      if (free[i] && free[j]) covariance[i][j] = covariance[j][i] = (*inverse)(i, j);
    }
  }
  return covariance;
}

}  // namespace censorfit::detail
