#include "inference/root_table.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <mutex>
#include <optional>
#include <utility>
#include <vector>

#include "estimators/ascent.hpp"
#include "inference/contour.hpp"
#include "inference/information.hpp"
#include "math/normal.hpp"

namespace censorfit::detail {

namespace {

// The lattice's spacing in logit F at the clock, in the logarithm of the span between two marks,
// and in asinh logit F at the time of a reliability.
constexpr double clock_step = 0.3;
constexpr double span_step = 0.6;
constexpr double level_step = 0.4;

double logit_at(const Standard& standard, double z) {
  const LogTails<double> p = standard.tails_at(z);
  return p.cdf - p.sf;
}

/// The signed roots of one tile, whose samples come from the standard distribution.
class TileRoots {
 public:
  TileRoots(const Solver& solver, const Standard& standard, const Constraint& truth,
            Replicas& replicas)
      : solver_(solver),
        problem_(solver.model().problem),
        standard_(standard),
        truth_(truth),
        replicas_(replicas),
        fits_(replicas.solve()),
        lanes_(replicas.workspace.lanes) {
    Column<double> center{};
    Column<double> spread{};
    spread.fill(1);
    wanted_ = fits_.found();
    careful_ = problem_.has_free_edge()
                   ? wanted_
                   : lanes_.assign(replicas.tile, solver.layout(), wanted_, center, spread);
    if (careful_ != wanted_) on_lanes(wanted_ & ~careful_);
  }

  template <class Store>
  void finish(Store store) {
    for_each_lane(wanted_, [&](std::size_t lane) {
      const Position fit = fitted(lane);
      if ((careful_ & only(lane)) != 0) one_sample(lane, fit);
      store(lane, std::copysign(sqrt(2 * max(peaks_[lane] - heights_[lane], 0)), shortfall(fit)));
    });
  }

 private:
  [[nodiscard]] Position fitted(std::size_t lane) const {
    return {standard_.with_shapes(fits_.shapes_at(lane)),
            {fits_.loc[lane] / fits_.scale[lane], 1 / fits_.scale[lane]}};
  }

  /// Positive if the true coordinate lies above the fitted one.
  [[nodiscard]] double shortfall(const Position& fit) const {
    if (truth_.kind == Constraint::Kind::axis) {
      return truth_.axis == 1 ? fit.at.b - 1
                              : truth_.value - fit.standard.coordinates()[truth_.axis - 2];
    }
    const double z = truth_.kind == Constraint::Kind::location ? 0
                     : problem_.free_shapes() == 0 ? truth_.value
                                                   : fit.standard.quantile(truth_.tails);
    return fit.at.b * truth_.value - fit.at.a - z;
  }

  void on_lanes(LaneSet lanes) {
    for_each_lane(lanes, [&](std::size_t lane) {
      const Position fit = fitted(lane);
      lanes_.set_place(lane, fit.standard, fit.at);
    });
    lanes_.evaluate(standard_, problem_.free_shapes(), lanes);
    std::ranges::copy(lanes_.jets().part[0], peaks_.begin());
    if (problem_.free_shapes() == 0) {
      const bool both = problem_.freedom.loc && problem_.freedom.scale;
      const bool of_scale = truth_.kind == Constraint::Kind::axis;
      lanes_.reset_places();
      careful_ |=
          lanes_.ascend(standard_, {both && of_scale, both && !of_scale, truth_.value}, lanes);
      heights_ = lanes_.heights;
      return;
    }
    std::vector<Climb>& climbs = replicas_.workspace.climbs;
    climbs.assign(static_cast<std::size_t>(std::popcount(lanes)),
                  Climb(problem_, {standard_}, &truth_, 1e-5));
    replicas_.workspace.run_climbs(problem_, lanes);
    const Climb* climb = climbs.data();
    for_each_lane(lanes, [&](std::size_t lane) {
      heights_[lane] = climb->height();
      if (climb++->outcome() == Climb::Outcome::climbing) careful_ |= only(lane);
    });
  }

  void one_sample(std::size_t lane, const Position& fit) {
    Likelihood& data = replicas_.workspace.likelihood;
    data.assign(replicas_.tile.sample(lane), {}, solver_.objective());
    const Point<double> summit = problem_.has_free_edge() ? off_the_edge(fit.at) : fit.at;
    peaks_[lane] = data.at<2>(fit.standard, summit.a, summit.b).value;
    heights_[lane] = climb_under(data, problem_, truth_, {standard_}).height;
  }

  const Solver& solver_;
  const Problem& problem_;
  const Standard& standard_;
  const Constraint& truth_;
  Replicas& replicas_;
  const TileSolutions& fits_;
  TileLikelihood& lanes_;
  LaneSet wanted_ = 0;
  LaneSet careful_ = 0;
  Column<double> peaks_{};
  Column<double> heights_{};
};

}  // namespace

RootTable::RootTable(const IntervalRequest& request)
    : request_(request),
      model_(request.solver.model()),
      solver_(maximises(request.solver.method())
                  ? request.solver
                  : own_.emplace(model_, request.solver.plan(), Method::mle)),
      normal_{normal_quantile(request.coordinate_levels().low),
              normal_quantile(request.coordinate_levels().high)} {
  const Simulation& asked = request.resampler->simulation();
  require_enough(request.levels, asked.replications != 0 ? asked.replications : usual_roots);
  if (solver_.rule().has_clock()) find_marks();
}

void RootTable::find_marks() {
  const Rule& rule = solver_.rule();
  const double floor =
      model_.logarithmic() || model_.has_known_floor() ? model_.threshold() : -infinity;
  std::array times{rule.time, rule.time};
  if (rule.kind == Rule::Kind::inspection) {
    times = {*std::min(std::ranges::upper_bound(rule.times, floor), rule.times.end() - 1),
             rule.times.back()};
  } else if (const std::optional<Distribution>& leaving = rule.censoring) {
    const double before = leaving->standard.hazard_at(leaving->frame.to_standard(floor));
    const auto time_at = [&](double hazard) {
      return leaving->frame.from_standard(
          leaving->standard.quantile(tails_at_hazard(before + hazard)));
    };
    times = {time_at(0.3), time_at(1.4)};
  }
  if (model_.logarithmic()) base_ = {floor, times[1] > floor ? times[1] - floor : 1, 1};
  marks_ = {base_.to_standard(times[0]), base_.to_standard(times[1])};
}

RootTable::Place RootTable::place_of(const Distribution& truth) const {
  const Standard& standard = truth.standard;
  Place place{};
  for (std::size_t i = 0; i != max_shapes; ++i) {
    const ShapeRange& range = standard.base().search[i];
    const double x = std::clamp(standard.coordinates()[i], range.lowest, range.highest);
    // The law changes ever more slowly far from the usual shapes.
    if (model_.problem.free_shape[i])
      place[i] = 8 * std::asinh((x - range.start) / (4 * range.step));
  }
  if (solver_.rule().has_clock()) {
    const double first = truth.frame.to_standard(base_.from_standard(marks_[0]));
    const double last = truth.frame.to_standard(base_.from_standard(marks_[1]));
    // Beyond this, nothing or everything fails in time.
    const double furthest = log(solver_.rule().n) + 5;
    const double logit = logit_at(standard, last);
    place[clock] = std::clamp(logit, -furthest, marks_[0] == marks_[1] ? furthest : 500);
    place[clock] = (place[clock] < 3 ? place[clock] : 3 + 3 * log(place[clock] / 3)) / clock_step;
    if (marks_[0] != marks_[1])
      place[span] =
          std::clamp(log(model_.has_known_floor() ? last / first - 1 : last - first), -12.0, 12.0) /
          span_step;
  }
  if (request_.focus.kind() == Focus::Kind::reliability) {
    place[level] =
        std::asinh(std::clamp(logit_at(standard, request_.focus.coordinate(truth)), -25.0, 25.0)) /
        level_step;
  }
  return place;
}

Distribution RootTable::distribution_at(const Place& place) const {
  Shapes x = model_.problem.standard.coordinates();
  for (std::size_t i = 0; i != max_shapes; ++i) {
    const ShapeRange& range = model_.problem.standard.base().search[i];
    if (model_.problem.free_shape[i]) x[i] = range.start + 4 * range.step * std::sinh(place[i] / 8);
  }
  const Standard standard = model_.problem.standard.at(x);
  if (!solver_.rule().has_clock() || std::isinf(marks_[1])) return {standard, base_};
  const double bent = place[clock] * clock_step;
  const double last = standard.quantile(tails_at_logit(bent < 3 ? bent : 3 * exp(bent / 3 - 1)));
  const double stretch = exp(place[span] * span_step);
  const double apart = model_.has_known_floor() ? last * stretch / (1 + stretch) : stretch;
  // A scale like the time's own size keeps its z from being lost to rounding.
  const double natural = marks_[1] == 0 || last == 0 ? 1 : abs(marks_[1] / last);
  const double scale = marks_[0] == marks_[1] ? natural : (marks_[1] - marks_[0]) / apart;
  return {standard, base_.moved(marks_[1] - scale * last, scale)};
}

Interval RootTable::simulate(const Place& place) const {
  const Distribution truth = distribution_at(place);
  const Standard& standard = truth.standard;
  const bool timed = request_.focus.kind() == Focus::Kind::reliability;
  // A reliability is too low exactly where the quantile at its level is.
  const LogTails<double> tails = tails_at_logit(std::sinh(place[level] * level_step));
  const Constraint held =
      timed ? Constraint{Constraint::Kind::probability, 0, standard.quantile(tails), tails}
            : request_.focus.held_at(truth, {standard});
  const double lost = truth.frame.to_standard(base_.from_standard(marks_[1]));
  if (!std::isfinite(held.value) ||
      (solver_.rule().kind == Rule::Kind::hybrid && solver_.rule().at_least == 0 &&
       !(standard.hazard_at(lost) > 0)))
    return normal_;

  const Sampler sampler(truth, solver_.plan(), true);
  // Far from the usual shapes, fits are slow, and only intervals that are very wide anyway end
  // there.
  const bool remote = std::any_of(place.begin(), place.begin() + max_shapes,
                                  [](double index) { return abs(index) > 7; });
  Simulation simulation = sized(request_.resampler->simulation(),
                                remote ? usual_roots / 5 : usual_roots, 4 * sampler.width());
  for (const double index : place)
    simulation.seed = splitmix(simulation.seed, static_cast<std::uint64_t>(std::llround(index)));
  std::vector<double> roots(simulation.replications, not_a_number);
  replicate(sampler, solver_, simulation, [&](Replicas& replicas) {
    TileRoots(solver_, standard, held, replicas).finish([&](std::size_t lane, double root) {
      roots[replicas.first + lane] = timed ? -root : root;
    });
  });
  // Where hardly any sample has an estimate, those few say nothing.
  const Levels levels = request_.coordinate_levels();
  const auto found = static_cast<double>(
      std::ranges::count_if(roots, [](double root) { return !std::isnan(root); }));
  const auto too_few = [&](double p) { return p > 0 && p < 1 && min(p, 1 - p) * (found + 1) < 1; };
  if (100 * found < static_cast<double>(roots.size()) || too_few(levels.low) ||
      too_few(levels.high))
    return normal_;
  const Interval bounds = simulated_bounds(roots, levels);
  const auto usable = [](double bound, double normal) {
    return std::isinf(normal) ? normal : std::clamp(bound, -9.0, 9.0);
  };
  return {usable(bounds.low, normal_.low), usable(bounds.high, normal_.high)};
}

Interval RootTable::node(const Place& place) const {
  std::unique_lock table(mutex_);
  Entry& entry = nodes_[place];
  table.unlock();
  const std::scoped_lock lock(entry.mutex);
  if (!entry.quantiles) entry.quantiles = simulate(place);
  return *entry.quantiles;
}

/// Linear over a simplex of the lattice, which has one corner more than there are axes in use.
Interval RootTable::at(const Distribution& truth) const {
  Place corner = place_of(truth);
  std::array<std::pair<double, std::size_t>, axes> excess{};
  for (std::size_t i = 0; i != axes; ++i) {
    if (std::isnan(corner[i])) return normal_;
    excess[i] = {corner[i] - std::floor(corner[i]), i};
    corner[i] = std::floor(corner[i]);
  }
  std::ranges::sort(excess, std::greater{});
  Interval sum{0, 0};
  for (std::size_t i = 0; i <= axes; ++i) {
    if (const double weight =
            (i == 0 ? 1 : excess[i - 1].first) - (i == axes ? 0 : excess[i].first);
        weight > 0) {
      const Interval quantiles = node(corner);
      sum = {sum.low + weight * quantiles.low, sum.high + weight * quantiles.high};
    }
    if (i != axes) corner[excess[i].second] += 1;
  }
  return sum;
}

}  // namespace censorfit::detail
