// A Monte Carlo test of fit: each simulated sample is measured against its own fit.
#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <vector>

#include "inference/discrepancy.hpp"
#include "inference/fit_set.hpp"
#include "inference/grid.hpp"

namespace censorfit::detail {

namespace {

/// The statistics of simulated samples, in rising order.
std::vector<double> null_distribution(const Discrepancy& measure, const Solver& solver,
                                      const Distribution& source, const Simulation& asked,
                                      const std::optional<Grid>& grid = {}) {
  const Sampler sampler(source, solver.plan(), true);
  const Simulation simulation = sized(asked, usual_refits, sampler.width());
  const double clock =
      solver.rule().has_clock() && !solver.rule().takes_rows() ? sampler.clock() : infinity;
  const auto round = [&](double z, std::size_t /*lane*/) {
    const double rounded = source.frame.to_standard(grid->round(source.frame.from_standard(z)));
    return z == clock ? z : z < clock ? min(rounded, clock) : max(rounded, clock);
  };
  std::vector<double> values(simulation.replications, not_a_number);
  replicate(sampler, solver, simulation, [&](Replicas& replicas) {
    if (grid) replicas.tile.transform(round);
    const TileSolutions& fits = replicas.solve();
    for_each_lane(fits.found(), [&](std::size_t lane) {
      values[replicas.first + lane] =
          measure(source.standard.with_shapes(fits.shapes_at(lane)), replicas.tile.sample(lane),
                  {fits.loc[lane], fits.scale[lane]}, grid.has_value());
    });
  });
  std::erase_if(values, [](double value) { return std::isnan(value); });
  std::ranges::sort(values);
  return values;
}

double pvalue_in(const std::vector<double>& null, double statistic) {
  if (null.empty()) return not_a_number;
  // On a grid, a simulated sample can be the observed one.
  const auto as_large = null.end() - std::ranges::lower_bound(null, statistic * (1 - 1e-9));
  return static_cast<double>(as_large + 1) / static_cast<double>(null.size() + 1);
}

}  // namespace

std::vector<FitTest> fit_tests(const FitSet& fits, const Simulation& asked) {
  const Solver& solver = fits.solver;
  const Discrepancy measure(solver.rule());
  const auto null_for = per_fit(solver, [&](const Distribution& fit) {
    return null_distribution(measure, solver, fit, asked);
  });
  std::vector<FitTest> tests(fits.size());
  fits.for_each(1e5, [&](const FitSet::Item& item) {
    std::vector<CensoredRow> rows = rows_in(item.sample);
    std::vector<double> failures;
    for (const CensoredRow& row : rows) {
      if (row.lower == row.upper) failures.insert(failures.end(), row.count > 1 ? 2 : 1, row.lower);
    }
    std::ranges::sort(failures);
    std::optional<Grid> grid = failures.empty() ? std::nullopt : find_grid(failures);
    if (solver.rule().kind == Rule::Kind::inspection)
      rows = in_inspection_order(solver.rule(), rows);
    const Sample sample = solver.rule().takes_rows() ? Sample{.rows = rows} : item.sample;
    const double statistic = measure(item.fit.standard, sample, item.fit.frame, grid.has_value());
    if (!grid) {
      tests[item.index] = {statistic, pvalue_in(*null_for(item.fit), statistic)};
      return;
    }
    const Distribution source = before_rounding(solver.model(), item.fit, rows, *grid);
    tests[item.index] = {
        statistic, pvalue_in(null_distribution(measure, solver, source, asked, grid), statistic),
        grid->step};
  });
  return tests;
}

}  // namespace censorfit::detail
