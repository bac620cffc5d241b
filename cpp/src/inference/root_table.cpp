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

#include "inference/tile_roots.hpp"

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

}  // namespace

RootTable::RootTable(const IntervalRequest& request)
    : request_(request),
      model_(request.solver.model()),
      solver_(maximises(request.solver.method())
                  ? request.solver
                  : own_.emplace(model_, request.solver.plan(), Method::mle)),
      normal_(request.coordinate_levels().normal_quantiles()) {
  const Simulation& asked = request.resampler->simulation();
  require_enough(request.levels, asked.replications != 0 ? asked.replications : usual_roots);
  if (solver_.rule().has_clock()) find_marks();
}

void RootTable::find_marks() {
  const Rule& rule = solver_.rule();
  const double floor = model_.known_floor();
  std::array times{rule.time, rule.time};
  if (rule.kind == Rule::Kind::inspection) {
    times = {*std::min(std::ranges::upper_bound(rule.times, floor), rule.times.end() - 1),
             rule.times.back()};
  } else if (const std::optional<Distribution>& leaving = rule.censoring) {
    const double before = leaving->hazard_at(floor);
    times = {leaving->value_at_hazard(before + 0.3), leaving->value_at_hazard(before + 1.4)};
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
    if (marks_[0] != marks_[1]) {
      place[span] =
          std::clamp(log(model_.has_known_floor() ? last / first - 1 : last - first), -12.0, 12.0) /
          span_step;
    }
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
  // Far from the usual shapes fits are slow, and with both a shape and a clock the nodes are many.
  const bool is_remote = std::any_of(place.begin(), place.begin() + max_shapes,
                                     [](double index) { return abs(index) > 7; });
  const bool costly = is_remote || (!model_.knows_shapes() && solver_.rule().has_clock());
  Simulation simulation =
      sized(request_.resampler->simulation(), costly ? usual_roots / 5 : usual_roots,
            (costly ? 20 : 4) * sampler.width());
  for (const double index : place)
    simulation.seed = splitmix(simulation.seed, static_cast<std::uint64_t>(std::llround(index)));
  std::vector<double> roots(simulation.replications, not_a_number);
  replicate(sampler, solver_, simulation, [&](Replicas& replicas) {
    const LaneSet lanes = replicas.tile.lanes;
    const Column<double> found = signed_roots(solver_, standard, held, replicas);
    for_each_lane(lanes, [&](std::size_t lane) {
      roots[replicas.first + lane] = timed ? -found[lane] : found[lane];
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
