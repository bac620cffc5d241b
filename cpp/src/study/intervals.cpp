#include "study/intervals.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <utility>
#include <vector>

#include "inference/information.hpp"

namespace censorfit::detail {

namespace {

std::size_t replications_behind(const StudyDesign& design, std::uint64_t tiles) {
  using enum IntervalMethod;
  // A bias correction reaches far into the tails, so it needs more than the level alone would.
  const double least = (design.interval == bootstrap ? 50 : 400) / (1 - design.level);
  double count = max(min(least, 1e6), 1000);
  const auto replications = static_cast<double>(design.replications);
  if (design.interval == exact) {
    // More than the samples served, and in a short study enough for a steady mean length.
    const auto served = static_cast<double>(tiles * tile_width);
    count = max(count, max(1.25 * served, 200'000 * min(1, served / replications)));
  }
  if (design.interval == calibrated)
    count = max(count, std::clamp<double>(replications, usual_roots, 1e7));
  return 1000 * static_cast<std::size_t>(std::round(count / 1000)) - 1;
}

}  // namespace

StudyIntervals::StudyIntervals(const StudyDesign& design, const Arm& arm, const Solver& solver,
                               std::uint64_t first, std::uint64_t tiles)
    : arm_(arm), solver_(solver), method_(design.interval.value()) {
  const auto resampler = std::make_shared<const Resampler>(
      solver, Simulation{replications_behind(design, tiles), splitmix(design.seed, first)});
  const bool pivotal = method_ == IntervalMethod::exact && solver.has_pivots();
  for (const Arm::Measure& measure : arm.measures) {
    const Focus& focus = measure.focus;
    requests_.push_back({solver, focus, Levels::of(design.level, Side::two_sided), resampler});
    const IntervalRequest& request = requests_.back();
    std::vector<double> expected;
    if (pivotal && focus.kind() == Focus::Kind::reliability) {
      for (const Solution& fit : *resampler->fits(arm.population, usual_pivots)) {
        expected.push_back(focus.coordinate(arm.population.moved(fit.shapes, fit.loc, fit.scale)));
        if (expected.size() == 20'000) break;
      }
    }
    const bool constant = pivotal && suits_lanes(focus);
    rules_.push_back(constant ? IntervalRule() : interval_rule(method_, request, expected));
    bounds_.push_back(constant ? pivot_bounds(request) : request.levels.normal_quantiles());
  }
}

bool StudyIntervals::suits_lanes(const Focus& focus) const {
  using enum IntervalMethod;
  const bool timed = focus.kind() == Focus::Kind::reliability;
  if (!arm_.model.knows_shapes()) return false;
  if (method_ == exact) return !timed;
  if (!maximises(solver_.method()) || arm_.model.problem.has_free_edge() ||
      focus.is_certain(arm_.population))
    return false;
  return method_ == profile || (method_ == wald && !timed &&
                                !(focus.is_floored() && focus.kind() == Focus::Kind::quantile));
}

LaneSet StudyIntervals::on_lanes(std::size_t measure, const TileSolutions& fits, LaneSet wanted,
                                 const TileLikelihood& lanes,
                                 std::array<Column<double>, 2>& ends) const {
  const Standard& standard = arm_.population.standard;
  const Gauge<double> gauge = arm_.measures[measure].focus.gauge(arm_.population, standard);
  const std::array bounds{bounds_[measure].low, bounds_[measure].high};
  LaneSet left = 0;
  if (method_ == IntervalMethod::exact) {
    for (std::size_t side = 0; side != 2; ++side) ends[side].fill(bounds[side]);
  } else if (method_ == IntervalMethod::wald) {
    // At a maximum, the gain of a step along the coordinate's gradient is its variance.
    const Point<double> gradient =
        gauge.kind == GaugeKind::scale ? Point<double>{0, 1} : Point<double>{1, -gauge.mark};
    for (std::size_t lane = 0; lane != tile_width; ++lane) {
      const auto step =
          newton_step(lanes.jets().jet<2>([lane](const double* column) { return column[lane]; }),
                      arm_.model.freedom(), gradient);
      const double error = sqrt(step.gain);
      if (!step.concave) left |= only(lane);
      for (std::size_t side = 0; side != 2; ++side)
        ends[side][lane] = gauge.mark + bounds[side] * error;
    }
  } else {
    Column<double> marks{};
    for (std::size_t lane = 0; lane != tile_width; ++lane) {
      marks[lane] = gauge.kind == GaugeKind::time ? (gauge.mark - fits.loc[lane]) / fits.scale[lane]
                                                  : gauge.mark;
    }
    for (std::size_t side = 0; side != 2; ++side) {
      left |= lanes.touch(standard, arm_.model.freedom(), gauge.kind, marks, bounds[side], wanted,
                          ends[side]);
    }
  }
  return left & wanted;
}

void StudyIntervals::find(const Tile& tile, const TileSolutions& fits, Workspace& workspace,
                          Ends& ends) const {
  const LaneSet found = fits.found();
  LaneSet unsuited = 0;
  if (needs_data(method_) && std::ranges::any_of(arm_.measures, [&](const Arm::Measure& m) {
        return suits_lanes(m.focus);
      })) {
    unsuited = workspace.lanes.assign(tile, solver_.layout(), found, fits.loc, fits.scale);
    workspace.lanes.reset_places();
    workspace.lanes.evaluate(arm_.population.standard, 0, found);
  }
  ends.resize(arm_.measures.size());
  for (std::size_t m = 0; m != ends.size(); ++m) {
    const Focus& focus = arm_.measures[m].focus;
    LaneSet careful = found;
    if (suits_lanes(focus)) {
      careful = unsuited | on_lanes(m, fits, found & ~unsuited, workspace.lanes, ends[m]);
      for (Column<double>& side : ends[m]) arm_.to_values(focus, fits, solver_.kernels(), side);
      if (focus.is_decreasing()) std::swap(ends[m][0], ends[m][1]);
    }
    for_each_lane(careful, [&](std::size_t lane) {
      if (needs_data(method_)) {
        standardise(workspace.likelihood, tile.sample(lane), {fits.loc[lane], fits.scale[lane]},
                    arm_.model, solver_.objective());
      }
      const Interval interval = rules_[m](arm_.fitted(fits, lane), workspace.likelihood);
      ends[m][0][lane] = interval.low;
      ends[m][1][lane] = interval.high;
    });
  }
}

}  // namespace censorfit::detail
