#include "simulation/study_intervals.hpp"

#include "simulation/xoshiro.hpp"

namespace censorfit::detail {

namespace {

std::size_t replications_behind(const StudyDesign& design, std::uint64_t tiles) {
  // A bias correction reaches far into the tails, so it needs more than the level alone would.
  const double least = (design.interval == IntervalMethod::exact ? 400 : 50) / (1 - design.level);
  double count = max(min(least, 1e6), 1000);
  if (design.interval == IntervalMethod::exact) {
    // Twice the samples served, and in a short study enough for a steady mean length.
    const auto served = static_cast<double>(tiles * tile_width);
    const double share = min(1, served / static_cast<double>(design.replications));
    count = max(count, max(2 * served, 200'000 * share));
  }
  return 1000 * static_cast<std::size_t>(std::round(count / 1000)) - 1;
}

}  // namespace

StudyIntervals::StudyIntervals(const StudyDesign& design, const std::deque<Solver>& solvers,
                               std::span<const Focus> foci, std::uint64_t first,
                               std::uint64_t tiles) {
  const Distribution population(design.population.family, 0, 1);
  const Simulation simulation{replications_behind(design, tiles), splitmix(design.seed, first)};
  for (const Solver& solver : solvers) {
    const auto resampler = std::make_shared<const Resampler>(solver, simulation);
    for (const Focus& focus : foci) {
      requests_.push_back(
          {solver.model(), &solver, focus, Levels::of(design.level, true, true), resampler});
      std::vector<double> expected;
      if (design.interval == IntervalMethod::exact && solver.model().shape &&
          focus.kind() == Focus::Kind::reliability) {
        for (const Solution& fit : *resampler->fits(population.standard)) {
          expected.push_back(focus.coordinate(population.moved(fit.shape, fit.loc, fit.scale)));
          if (expected.size() == 20'000) break;
        }
      }
      rules_.push_back(interval_rule(*design.interval, requests_.back(), expected));
    }
  }
}

}  // namespace censorfit::detail
