#include "estimators/solver.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <memory>
#include <mutex>
#include <utility>
#include <vector>

#include "estimators/ascent.hpp"
#include "estimators/lmoments.hpp"
#include "runtime/require.hpp"

namespace censorfit::detail {

namespace {

bool has_no_spread(const Fixed& fixed, double first, double last) {
  return !fixed.has_scale && first == last && (!fixed.has_loc || first == fixed.loc);
}

/// What a start needs to know of a compact sample.
Outline outline_of(const Sample& sample, const Ruler& ruler) {
  const Course& course = sample.course;
  return {.low = {ruler(sample(0)), units_beyond(course, false)},
          .high = {ruler(sample(course.points() - 1)), min(units_beyond(course, true), course.n)},
          .units = course.n};
}

}  // namespace

void TileSolutions::set(std::size_t lane, const Solution& solution) {
  for (std::size_t i = 0; i != max_shapes; ++i) shapes[i][lane] = solution.shapes[i];
  loc[lane] = solution.loc;
  scale[lane] = solution.scale;
  status[lane] = solution.status;
  run_off[lane] = solution.run_off;
}

LaneSet TileSolutions::found() const {
  LaneSet lanes = 0;
  for (std::size_t lane = 0; lane != tile_width; ++lane)
    lanes |= has_estimate(status[lane]) ? only(lane) : 0;
  return lanes;
}

double nanoseconds_per_fit(const Model& model, Method method, std::size_t size) {
  const auto shapes = static_cast<double>(model.problem.free_shapes());
  const auto values = static_cast<double>(size);
  if (method == Method::lmoments) return 10 * values + 3e4 * shapes;
  return values * (maximises(method) ? 15 + 800 * square(shapes) : 0.5);
}

void Workspace::run_climbs(const Problem& problem, LaneSet wanted, double widest) {
  Column<Climb*> climb_in{};
  Climb* next = climbs.data();
  for_each_lane(wanted, [&](std::size_t lane) { climb_in[lane] = next++; });
  for (int round = 0; round != 40; ++round) {
    for_each_lane(wanted, [&](std::size_t lane) {
      const Climb& climb = *climb_in[lane];
      if (climb.outcome() != Climb::Outcome::climbing ||
          (round >= 6 && climb.shape_error() > widest))
        wanted &= ~only(lane);
      lanes.set_place(lane, climb.trial().standard, climb.trial().at);
    });
    if (wanted == 0) return;
    lanes.evaluate(problem.standard, problem.free_shapes(), wanted);
    for_each_lane(wanted, [&](std::size_t lane) { climb_in[lane]->feed(lanes.jet(lane)); });
  }
}

Solver::Solver(Model model, Plan plan, Method method)
    : model_(std::move(model)),
      plan_(std::move(plan)),
      method_(method),
      course_weights_(rule(), standard(), maximises(method) ? Method::amle_joint : method,
                      model_.fixed) {
  check_method();
  if (method == Method::lmoments) {
    lmoments_ = population_lmoments(standard());
    if (model_.knows_shapes() && std::isnan(lmoments_[0])) {
      reject("L-moments need a mean, which the ", model_.family.name(),
             " family does not have at this shape, or barely");
    }
  } else if (method == Method::blue) {
    weights_ = blue_weights(standard(), rule().scheme.value(), model_.fixed);
  } else if (!maximises(method) && rule().is_ranked()) {
    weights_ = amle_weights(standard(), rule().ranked, method, model_.fixed);
  }
}

void Solver::check_method() const {
  if (method_ > Method::lmoments) reject("unknown method ", static_cast<int>(method_));
  const double most = rule().takes_rows() ? rule().n : static_cast<double>(rule().size);
  if (most != 0 && most < static_cast<double>(model_.parameters.size())) {
    reject("too few values: estimating ", model_.parameters.size(),
           " parameters needs at least as many observed values, got ", most);
  }
  if (maximises(method_)) return;
  if (rule().takes_rows())
    reject("the method for Censored data must be 'mle' or 'mps', got '", name_of(method_), "'");
  if (method_ == Method::lmoments) {
    if (rule().has_clock() || most != rule().n)
      reject("method 'lmoments' needs a complete sample; use 'mle' or 'mps'");
    return;
  }
  if (!model_.knows_shapes()) {
    reject("a closed-form method cannot estimate the shape of the ", model_.family.name(),
           " family; give the shape, or use method 'mle'");
  }
  if (method_ == Method::blue && !rule().is_ranked()) {
    reject("method 'blue' needs a scheme that fixes which ranks are observed; use 'amle' or 'mle'");
  }
}

template <class Values>
Solution Solver::by_weights(const Course& course, Values x, const Fixed& fixed) const {
  Weights spare;
  const Weights& weights = rule().is_ranked() ? weights_ : course_weights_.of(course, spare);
  const ClosedForm form = weights.view(standard().state());
  const double first = x(0);
  const double last = x(form.size - 1);
  const LocScale<double> estimate = evaluate<double>(form, fixed, x);
  if (!weights.reliable || std::isinf(last - first) || std::isinf(estimate.scale)) return {};
  if (!is_usable(estimate)) return {.status = Status::no_root};
  return {standard().shapes(), estimate.loc, estimate.scale,
          covers(form, estimate, first, last) ? Status::ok : Status::outside_support};
}

Solution Solver::solve(const Sample& sample, const Extent& extent, const Frame& frame,
                       const Fixed& fixed, Likelihood& likelihood) const {
  const Course& course = sample.course;
  const auto y = [&](double x) { return frame.logarithmic() ? frame.to_standard(x) : x; };
  if (!rule().takes_rows()) {
    if (course.n < static_cast<double>(model_.parameters.size()))
      return {.status = Status::invalid_data};
    if (course.failures != 0 && has_no_spread(fixed, y(extent.low), y(extent.high)))
      return {.status = Status::degenerate};
  }
  if (method_ == Method::lmoments) return match_lmoments(sample, model_.problem, fixed, lmoments_);
  if (!maximises(method_)) {
    if (course.failures == 0) return {.status = Status::no_root};
    if (!frame.logarithmic()) return by_weights(course, sample.values(), fixed);
    return by_weights(course, [&](std::size_t j) { return frame.to_standard(sample(j)); }, fixed);
  }
  if (std::isnan(extent.middle)) return {.status = Status::invalid_data};
  const Ruler ruler =
      ruler_for(model_.problem, fixed, {y(extent.low), y(extent.middle), y(extent.high)}, frame);
  const auto overflows = [&](double x) { return std::isfinite(y(x)) && !std::isfinite(ruler(x)); };
  if (!std::isfinite(ruler.spread) || overflows(extent.low) || overflows(extent.high)) return {};
  likelihood.assign(sample, ruler, objective());
  return restore(maximise(likelihood, model_.problem), ruler.center, ruler.spread);
}

LaneSet Solver::closed_forms(const Tile& tile, const Fixed& fixed, TileSolutions& out,
                             const double* upcoming) const {
  if (rule().is_ranked()) {
    const LaneSet doubtful = kernels_->closed_form(closed_form(), fixed, tile.row(0), upcoming,
                                                   out.loc.data(), out.scale.data());
    return weights_.reliable ? doubtful & tile.lanes : tile.lanes;
  }
  LaneSet doubtful = 0;
  for_each_lane(tile.lanes, [&](std::size_t lane) {
    const Sample sample = tile.sample(lane);
    const bool enough =
        sample.course.failures != 0 && sample.course.points() >= model_.parameters.size();
    const Solution found = enough ? by_weights(sample.course, sample.values(), fixed) : Solution{};
    out.loc[lane] = found.loc;
    out.scale[lane] = found.scale;
    if (found.status != Status::ok) doubtful |= only(lane);
  });
  return doubtful;
}

/// Leaves each sample's ruler in `out`, its terms in the workspace, and its start in their places.
LaneSet Solver::start_search(const Tile& tile, const Fixed& fixed, TileSolutions& out,
                             Workspace& workspace) const {
  const Problem& problem = model_.problem;
  const bool on_edge = rests_on_edge();
  const TermLayout& terms = layout();
  const bool has_start = !rule().takes_rows() && !problem.has_free_edge();
  const LaneSet rough = has_start ? closed_forms(tile, fixed, out, workspace.upcoming) : tile.lanes;
  for_each_lane(rough, [&](std::size_t lane) {
    const Ruler ruler = ruler_for(problem, fixed, extent_of(tile.sample(lane)));
    out.loc[lane] = ruler.center;
    out.scale[lane] = ruler.spread;
  });
  TileLikelihood& lanes = workspace.lanes;
  const LaneSet left = lanes.assign(tile, terms, tile.lanes, out.loc, out.scale);
  lanes.reset_places(start_);
  for_each_lane(rough & ~left, [&](std::size_t lane) {
    const Ruler ruler{.center = out.loc[lane], .spread = out.scale[lane]};
    const Outline outline =
        rule().takes_rows() ? lanes.outline(lane) : outline_of(tile.sample(lane), ruler);
    const Point<double> at =
        robust_start(outline, standard(), {problem.freedom.loc && !on_edge, problem.freedom.scale});
    lanes.places.a[lane] = on_edge ? -just_inside : at.a;
    lanes.places.b[lane] = at.b;
  });
  return left;
}

/// Takes the top of the nearest hill, where that is sharp enough to leave no room for another.
LaneSet Solver::search_tile(const Tile& tile, const Fixed& fixed, TileSolutions& out,
                            Workspace& workspace) const {
  const Problem& problem = model_.problem;
  const bool on_edge = rests_on_edge();
  if (on_edge && (!model_.knows_shapes() || rule().takes_rows() || rule().ranked.skipped(0) != 0))
    return tile.lanes;
  LaneSet open = start_search(tile, fixed, out, workspace);
  const LaneSet wanted = tile.lanes & ~open;
  TileLikelihood& lanes = workspace.lanes;
  TilePlaces& places = lanes.places;
  if (model_.knows_shapes()) {
    open |=
        lanes.ascend(standard(), {problem.freedom.loc && !on_edge, problem.freedom.scale}, wanted);
    if (on_edge) {
      lanes.evaluate(standard(), 0, wanted);
      for_each_lane(wanted, [&](std::size_t lane) {
        open |= lanes.jet(lane).first[0] >= 0 ? 0 : only(lane);
      });
      std::ranges::fill(places.a, 0);
    }
  } else {
    workspace.climbs.clear();
    for_each_lane(wanted, [&](std::size_t lane) {
      workspace.climbs.emplace_back(problem,
                                    Position{standard(), {places.a[lane], places.b[lane]}});
    });
    // The widest hills, in steps, beside which simulations showed no better hill and no better
    // limit.
    const bool limits_compete =
        !has_moving_end(standard().base(), problem.freedom) || rule().takes_rows();
    const double widest = limits_compete ? 0.7 : 1.25;
    workspace.run_climbs(problem, wanted, 1.5 * widest);
    const Climb* climb = workspace.climbs.data();
    for_each_lane(wanted, [&](std::size_t lane) {
      if (climb->outcome() != Climb::Outcome::summit || climb->shape_error() > widest)
        open |= only(lane);
      lanes.set_place(lane, climb->trial().standard, climb->trial().at);
      for (std::size_t i = 0; i != max_shapes; ++i) out.shapes[i][lane] = places.shape[i][lane];
      ++climb;
    });
  }
  for (std::size_t lane = 0; lane != tile_width; ++lane) {
    const LocScale<double> estimate =
        to_loc_scale<double>({places.a[lane], places.b[lane]}, out.loc[lane], out.scale[lane]);
    out.loc[lane] = estimate.loc;
    out.scale[lane] = estimate.scale;
    if (!is_usable(estimate)) open |= only(lane);
  }
  return open & tile.lanes;
}

void Solver::prepare_start() const {
  weights_ = amle_weights(standard(), rule().ranked, Method::amle_joint, model_.fixed);
  if (method_ != Method::mps) return;
  // Spacings are best at the quantile points themselves, which the closed form misses a little.
  std::vector<double> xi;
  for_each_stage(rule().ranked, [&](std::size_t /*j*/, const Stage& stage) {
    xi.push_back(standard().quantile(stage.position()));
  });
  const auto ideal = evaluate<double>(closed_form(), model_.fixed.standardised(),
                                      [&](std::size_t j) { return xi[j]; });
  if (is_usable(ideal) && std::isinf(standard().ends().floor) &&
      std::isinf(standard().ends().ceiling))
    start_ = {-ideal.loc, ideal.scale};
}

const TermLayout& Solver::layout() const {
  if (!tiles_prepared_.load(std::memory_order_acquire)) {
    const std::scoped_lock lock(mutex_);
    if (!layout_) {
      if (rule().is_ranked() && maximises(method_)) prepare_start();
      layout_ = std::make_unique<const TermLayout>(rule(), objective(), *kernels_);
    }
    tiles_prepared_.store(true, std::memory_order_release);
  }
  return *layout_;
}

void Solver::solve_tile(const Tile& tile, const Fixed& fixed, TileSolutions& out,
                        Workspace& workspace) const {
  for (std::size_t i = 0; i != standard().base().shapes; ++i)
    out.shapes[i].fill(standard().state().shape[i]);
  out.status.fill(Status::ok);
  out.run_off.fill(RunOff::none);
  LaneSet open = tile.lanes;
  if (maximises(method_) && tile.height <= largest_tiled) {
    open = search_tile(tile, fixed, out, workspace);
  } else if (!maximises(method_) && method_ != Method::lmoments) {
    open = closed_forms(tile, fixed, out, workspace.upcoming);
  }
  for_each_lane(open, [&](std::size_t lane) {
    const Sample sample = tile.sample(lane);
    out.set(lane, solve(sample, extent_of(sample), {}, fixed, workspace.likelihood));
  });
  for_each_lane(~tile.lanes,
                [&](std::size_t lane) { out.set(lane, {.status = Status::invalid_data}); });
}

}  // namespace censorfit::detail
