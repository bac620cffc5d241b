#include "study/controls.hpp"

#include <array>
#include <cstddef>
#include <memory>
#include <numeric>
#include <optional>
#include <utility>
#include <vector>

#include "inference/regularity.hpp"
#include "moments/fisher.hpp"

namespace censorfit::detail {

std::vector<double> linear_form(const Solver& solver, bool of_loc) {
  const ClosedForm form = solver.closed_form();
  const Fixed fixed = solver.model().fixed.standardised();
  const auto estimate = [&](std::size_t k) {
    const LocScale<double> both =
        detail::evaluate<double>(form, fixed, [k](std::size_t j) { return j == k ? 1.0 : 0.0; });
    return of_loc ? both.loc : both.scale;
  };
  std::vector<double> weights(form.size);
  for (std::size_t k = 0; k != form.size; ++k) weights[k] = estimate(k) - estimate(form.size);
  return weights;
}

std::size_t Controls::room_for(const Model& model) {
  const std::size_t k = model.parameters.size();
  return model.knows_shapes() ? k * (2 * k + 3) : k * (k + 2);
}

/// Gram and Schmidt's method. A form that adds nothing new is dropped.
void Controls::whiten(std::vector<std::vector<double>> forms, const std::vector<double>& mean,
                      const Matrix& covariance) {
  const std::size_t size = mean.size();
  const auto product = [&](const double* a, const double* b) {
    double sum = 0;
    for (std::size_t i = 0; i != size * size; ++i)
      sum += a[i / size] * covariance.cells()[i] * b[i % size];
    return sum;
  };
  for (std::vector<double>& form : forms) {
    const double whole = product(form.data(), form.data());
    for (std::size_t k = 0; k != linear_; ++k) {
      const double overlap = product(form.data(), &weights_[k * size]);
      for (std::size_t j = 0; j != size; ++j) form[j] -= overlap * weights_[k * size + j];
    }
    const double rest = product(form.data(), form.data());
    if (!(rest > 1e-7 * whole && rest < infinity)) continue;
    for (const double weight : form) weights_.push_back(weight / sqrt(rest));
    offsets_.push_back(std::inner_product(form.begin(), form.end(), mean.begin(), 0.0) /
                       sqrt(rest));
    ++linear_;
  }
}

std::optional<Controls> Controls::of_values(const Model& model, const Plan& plan,
                                            const OrderMoments& moments,
                                            std::vector<std::vector<double>> forms) {
  std::vector<std::vector<double>> all;
  const auto add = [&](const Solver& solver) {
    if (!solver.weights().reliable) return;
    if (model.freedom().loc) all.push_back(linear_form(solver, true));
    if (model.freedom().scale) all.push_back(linear_form(solver, false));
  };
  add(Solver(model, plan, Method::blue));
  if (forms.empty()) add(Solver(model, plan, Method::amle));
  all.insert(all.end(), forms.begin(), forms.end());
  Controls controls;
  controls.whiten(std::move(all), moments.mean, moments.covariance);
  return controls.linear_ == 0 ? std::nullopt : std::optional(std::move(controls));
}

std::optional<Controls> Controls::of_score(const Model& model, const Plan& plan,
                                           const Distribution& truth) {
  const Rule& rule = plan.rule();
  // Products of scores need a variance, and means that are exact.
  const bool moving = truth.standard.base().moving_ends || model.freedom().loc;
  if ((moving && edge_order(model, truth.standard, rule) <= 4.5) ||
      (rule.kind == Rule::Kind::inspection && rule.n > most_units_counted))
    return std::nullopt;
  const FullJet expected = expected_curvature(truth, rule, model.freedom());
  Controls controls;
  controls.solver_ = std::make_shared<const Solver>(model, plan, Method::mle);
  controls.standard_ = Standard(truth.standard.base(), truth.standard.shapes(),
                                model.problem.standard.state().active);
  for (std::size_t axis = 0; axis != max_parameters; ++axis) {
    if (model.problem.free_axes()[axis]) controls.axes_.push_back(axis);
  }
  const std::size_t k = controls.axes_.size();
  Matrix information(k, k);
  std::vector<std::vector<double>> forms(k, std::vector<double>(k));
  for (std::size_t i = 0; i != k; ++i) {
    forms[i][i] = 1;
    for (std::size_t j = 0; j != k; ++j)
      information(i, j) = -expected(controls.axes_[i], controls.axes_[j]);
    for (std::size_t j = 0; j <= i; ++j) controls.curvatures_.push_back(-information(i, j));
  }
  controls.whiten(std::move(forms), std::vector<double>(k), information);
  return controls.linear_ == 0 ? std::nullopt : std::optional(std::move(controls));
}

void Controls::take_scores(const Tile& tile, Workspace& workspace, double* scores,
                           double* curvatures) const {
  const Standard& standard = standard_.value();
  const std::size_t free_shapes = solver_->model().problem.free_shapes();
  const LaneSet careful = workspace.lanes.assign_standard(tile, solver_->layout(), tile.lanes);
  for (std::size_t lane = 0; lane != tile_width; ++lane)
    workspace.lanes.set_place(lane, standard, {0, 1});
  workspace.lanes.evaluate(standard, free_shapes, tile.lanes);
  for_each_lane(tile.lanes, [&](std::size_t lane) {
    if ((careful & only(lane)) != 0)
      workspace.likelihood.assign(tile.sample(lane), {}, Objective::likelihood);
    const FullJet jet = (careful & only(lane)) != 0
                            ? workspace.likelihood.full(standard, {0, 1}, free_shapes)
                            : workspace.lanes.jet(lane);
    for (std::size_t i = 0, entry = 0; i != axes_.size(); ++i) {
      scores[i * tile_width + lane] = jet.first[axes_[i]];
      for (std::size_t j = 0; j <= i; ++j, ++entry)
        curvatures[entry * tile_width + lane] = jet(axes_[i], axes_[j]) - curvatures_[entry];
    }
  });
}

void Controls::evaluate(const Tile& tile, Workspace& workspace, double* out) const {
  if (solver_) {
    std::array<double, max_parameters * tile_width> scores{};
    take_scores(tile, workspace, scores.data(), out + (size() - curvatures_.size()) * tile_width);
    kernels_->combine_rows(weights_.data(), linear_, scores.data(), axes_.size(), out);
  } else {
    kernels_->combine_rows(weights_.data(), linear_, tile.row(0), tile.height, out);
  }
  double* product = out + linear_ * tile_width;
  for (std::size_t i = 0; i != linear_; ++i) {
    double* row = out + i * tile_width;
    const double offset = offsets_[i];
    for (std::size_t lane = 0; lane != tile_width; ++lane) row[lane] -= offset;
    for (std::size_t j = 0; j <= i; ++j, product += tile_width) {
      const double mean = i == j ? 1 : 0;
      for (std::size_t lane = 0; lane != tile_width; ++lane)
        product[lane] = row[lane] * out[j * tile_width + lane] - mean;
    }
  }
  for_each_lane(~tile.lanes, [&](std::size_t lane) {
    for (std::size_t i = 0; i != size(); ++i) out[i * tile_width + lane] = 0;
  });
}

}  // namespace censorfit::detail
