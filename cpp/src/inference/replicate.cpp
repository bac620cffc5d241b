#include "inference/replicate.hpp"

#include <algorithm>

#include "runtime/parallel.hpp"
#include "runtime/require.hpp"
#include "simulation/xoshiro.hpp"

namespace censorfit::detail {

Simulation Simulation::sized(std::size_t usual, const Scheme& scheme) const {
  if (replications != 0) return *this;
  const std::size_t affordable_values =
      scheme.size() > Solver::largest_tiled ? 12'000'000 : 20'000'000;
  // One short of a round number, the ranks of the usual levels are whole.
  const std::size_t affordable = std::max<std::size_t>(affordable_values / scheme.size() / 200, 1);
  return {200 * affordable < usual ? 200 * affordable - 1 : usual, seed};
}

std::shared_ptr<const std::vector<Solution>> Resampler::fits(const Standard& standard) const {
  if (const std::scoped_lock lock(mutex_); shape_ == standard.shape()) return fits_;
  auto made =
      std::make_shared<const std::vector<Solution>>(replicate_fits(solver_, standard, simulation_));
  const std::scoped_lock lock(mutex_);
  shape_ = standard.shape();
  return fits_ = std::move(made);
}

const TileSolutions& Replicas::solve() {
  solver_.solve_tile(tile_.data(), count, solver_.model().fixed.standardised(), solutions_,
                     workspace_);
  return solutions_;
}

void replicate(const Sampler& sampler, const Solver& solver, const Simulation& simulation,
               const std::function<void(Replicas&)>& visit) {
  const std::uint64_t key = key_for(simulation.seed, Purpose::calibration);
  const double cost = sampler.nanoseconds_per_tile() + tile_width * solver.nanoseconds_per_sample();
  parallel_for(divide_up(simulation.replications, tile_width), cost, [&]() -> Task {
    return [&, replicas = Replicas(sampler, solver)](std::size_t index) mutable {
      replicas.first = index * tile_width;
      replicas.count = std::min(tile_width, simulation.replications - replicas.first);
      sampler.draw(key, index, replicas.row(0));
      visit(replicas);
    };
  });
}

std::vector<Solution> replicate_fits(const Solver& solver, const Standard& standard,
                                     const Simulation& simulation) {
  std::vector<Solution> fits(simulation.replications);
  replicate(Sampler(standard, solver.scheme()), solver, simulation, [&](Replicas& replicas) {
    const TileSolutions& solutions = replicas.solve();
    for (std::size_t i = 0; i != replicas.count; ++i) fits[replicas.first + i] = solutions.at(i);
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
