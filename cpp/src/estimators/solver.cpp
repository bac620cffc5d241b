#include "estimators/solver.hpp"

#include <utility>

#include "data/stages.hpp"
#include "runtime/require.hpp"

namespace censorfit::detail {

void TileSolutions::set(std::size_t lane, const Solution& solution) {
  shape[lane] = solution.shape;
  loc[lane] = solution.loc;
  scale[lane] = solution.scale;
  status[lane] = solution.status;
  run_off[lane] = solution.run_off;
}

Solver::Solver(Model model, Scheme scheme, Method method)
    : model_(std::move(model)), scheme_(std::move(scheme)), method_(method) {
  if (method > Method::blue) reject("unknown method ", static_cast<int>(method));
  if (scheme_.size() < model_.parameters.size()) {
    reject("too few values: estimating ", model_.parameters.size(),
           " parameters needs at least as many observed values, got ", scheme_.size());
  }
  if (!model_.shape) {
    if (method == Method::mle) return;
    reject("a closed-form method cannot estimate the shape of the ", model_.family.name(),
           " family; give the shape, or use method 'mle'");
  }
  const Standard standard(*model_.base, *model_.shape);
  family_ = standard.state();
  if (method == Method::blue) {
    weights_ = blue_weights(standard, scheme_, model_.fixed);
  } else if (method != Method::mle) {
    weights_ = amle_weights(standard, scheme_, method, model_.fixed);
  } else if (scheme_.size() <= largest_tiled) {
    weights_ = amle_weights(standard, scheme_, Method::amle_joint, model_.fixed);
    if (weights_.reliable) prepare_newton(standard);
  }
}

void Solver::prepare_newton(const Standard& standard) {
  for_each_stage(scheme_, [&](std::size_t j, const Stage& stage) {
    const std::array<double, 4> units{1, j == 0 ? stage.skipped : 0, stage.removed,
                                      j == 0 ? 0 : stage.skipped};
    for (std::size_t kind = 0; kind != units.size(); ++kind) {
      if (units[kind] == 0) continue;
      ranks_[kind].index.push_back(j);
      ranks_[kind].weight.insert(ranks_[kind].weight.end(), kernels_->vector_width, units[kind]);
    }
    if (j == 0) first_xi_ = standard.quantile(stage.position());
    if (j + 1 == scheme_.size()) last_xi_ = standard.quantile(stage.position());
  });
}

double nanoseconds_per_fit(const Model& model, Method method, std::size_t size) {
  double per_value = 0.5;
  if (method == Method::mle) per_value = model.shape ? 15 : 800;
  return per_value * static_cast<double>(size);
}

Solution Solver::classify(const LocScale<double>& estimate, const Fixed& fixed, double first,
                          double last) const {
  if (has_no_spread(fixed, first, last)) return {.status = Status::degenerate};
  if (!weights_.reliable || std::isinf(last - first) || std::isinf(estimate.scale)) return {};
  if (!is_usable(estimate)) return {.status = Status::no_root};
  const bool inside = covers(closed_form(), estimate, first, last);
  return {family_.shape, estimate.loc, estimate.scale,
          inside ? Status::ok : Status::outside_support};
}

void Solver::solve_tile(const double* tile, std::size_t count, const Fixed& fixed,
                        TileSolutions& out, Workspace& workspace, LaneSet skip) const {
  const bool closed = method_ != Method::mle;
  const std::size_t last = scheme_.size() - 1;
  out.shape.fill(family_.shape);
  out.status.fill(Status::ok);
  out.run_off.fill(RunOff::none);
  LaneSet open = ~LaneSet{0};
  if (closed || has_tiled_newton()) {
    const LaneSet doubtful = kernels_->closed_form(closed_form(), fixed, tile, workspace.upcoming,
                                                   out.loc.data(), out.scale.data());
    if (weights_.reliable) open = doubtful;
  }
  if (has_tiled_newton()) {
    const auto list = [&](std::size_t kind) -> RankList {
      return {ranks_[kind].index.data(), ranks_[kind].weight.data(), ranks_[kind].index.size()};
    };
    workspace.terms.resize(5 * scheme_.size() * kernels_->vector_width);
    open =
        kernels_->newton({list(0), list(1), list(2), list(3), first_xi_, last_xi_}, family_, fixed,
                         tile, count, out.loc.data(), out.scale.data(), workspace.terms.data());
  }
  for_each_lane(open & ~skip, count, [&](std::size_t lane) {
    const auto x = [&](std::size_t j) { return tile[j * tile_width + lane]; };
    out.set(lane, closed ? classify({out.loc[lane], out.scale[lane]}, fixed, x(0), x(last))
                         : solve(x, fixed, workspace.likelihood));
  });
  for_each_lane(skip, count,
                [&](std::size_t lane) { out.set(lane, {.status = Status::invalid_data}); });
}

}  // namespace censorfit::detail
