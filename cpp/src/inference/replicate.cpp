#include "inference/replicate.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <mutex>
#include <utility>
#include <vector>

#include "kernels/xoshiro.hpp"
#include "math/normal.hpp"
#include "runtime/parallel.hpp"
#include "runtime/require.hpp"

namespace censorfit::detail {

Levels Levels::of(double level, Side side) {
  require_probability("level", level);
  const double tail = side == Side::two_sided ? (1 - level) / 2 : 1 - level;
  return {side == Side::upper ? 0 : tail, side == Side::lower ? 1 : 1 - tail};
}

Interval Levels::normal_quantiles() const { return {normal_quantile(low), normal_quantile(high)}; }

Simulation sized(const Simulation& asked, std::size_t usual, std::size_t width) {
  if (asked.replications > Simulation::max_replications) {
    reject("replications must be at most ", Simulation::max_replications, ", got ",
           asked.replications);
  }
  if (asked.replications != 0) return asked;
  const std::size_t affordable_values = width > Solver::largest_tiled ? 12'000'000 : 20'000'000;
  const std::size_t affordable = std::max<std::size_t>(affordable_values / width / 200, 1);
  return {200 * affordable < usual ? 200 * affordable - 1 : usual, asked.seed};
}

std::shared_ptr<const std::vector<Solution>> Resampler::fits(const Distribution& source,
                                                             std::size_t usual) const {
  const Shapes shapes = source.standard.shapes();
  const Frame frame = solver_.rule().has_clock() ? source.frame : Frame{};
  const decltype(key_) key{shapes[0], shapes[1],   shapes[2],
                           frame.loc, frame.scale, frame.log_scale};
  if (const std::scoped_lock lock(mutex_); key_ == key) return fits_;
  auto made = std::make_shared<const std::vector<Solution>>(
      replicate_fits(solver_, source, sized_for(usual, source)));
  const std::scoped_lock lock(mutex_);
  key_ = key;
  return fits_ = std::move(made);
}

const TileSolutions& Replicas::solve() {
  solver_.solve_tile(tile, solver_.model().fixed.standardised(), solutions_, workspace);
  return solutions_;
}

void replicate(const Sampler& sampler, const Solver& solver, const Simulation& simulation,
               const std::function<void(Replicas&)>& visit) {
  const std::uint64_t key = key_for(simulation.seed, Purpose::calibration);
  const double each = nanoseconds_per_draw * static_cast<double>(sampler.width()) +
                      nanoseconds_per_fit(solver.model(), solver.method(), sampler.width());
  parallel_for(divide_up(simulation.replications, tile_width), tile_width * each, [&]() -> Task {
    return [&, replicas = std::make_shared<Replicas>(solver)](std::size_t index) {
      replicas->first = index * tile_width;
      sampler.draw(key, index, replicas->tile);
      replicas->tile.lanes = first_lanes(simulation.replications - replicas->first);
      visit(*replicas);
    };
  });
}

std::vector<Solution> replicate_fits(const Solver& solver, const Distribution& source,
                                     const Simulation& simulation) {
  std::vector<Solution> fits(simulation.replications);
  replicate(Sampler(source, solver.plan(), true), solver, simulation, [&](Replicas& replicas) {
    const TileSolutions& solutions = replicas.solve();
    for_each_lane(replicas.tile.lanes,
                  [&](std::size_t lane) { fits[replicas.first + lane] = solutions.at(lane); });
  });
  // Whether a fit fails does not depend on location and scale, so pivots stay pivots without them.
  std::erase_if(fits, [](const Solution& fit) { return !has_estimate(fit.status); });
  return fits;
}

std::size_t rank_for(double p, std::size_t count) {
  const double tail = min(p, 1 - p);
  const auto outside = static_cast<std::size_t>(tail * static_cast<double>(count + 1) + 1e-7);
  if (outside == 0) {
    reject("this level needs at least ", std::ceil(1 / tail),
           " replications that give an estimate, got ", count, "; raise replications");
  }
  return p <= 0.5 ? outside - 1 : count - outside;
}

void require_enough(const Levels& levels, std::size_t count) {
  for (const double p : {levels.low, levels.high}) {
    if (p > 0 && p < 1) rank_for(p, count);
  }
}

Interval simulated_bounds(std::vector<double>& values, const Levels& levels) {
  std::erase_if(values, [](double value) { return std::isnan(value); });
  const auto at = [&](double p) {
    if (p == 0 || p == 1) return p == 0 ? -infinity : infinity;
    const auto nth = values.begin() + static_cast<std::ptrdiff_t>(rank_for(p, values.size()));
    std::ranges::nth_element(values, nth);
    return *nth;
  };
  return {at(levels.low), at(levels.high)};
}

}  // namespace censorfit::detail
