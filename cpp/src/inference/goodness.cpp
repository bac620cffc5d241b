// A Monte Carlo test of fit. The statistic is twice the summed Kullback-Leibler divergence of each
// fitted probability F(x_j) from its plotting position. For a complete sample that is the
// Anderson-Darling statistic, up to a constant and the choice of plotting positions.
#include <algorithm>

#include "data/stages.hpp"
#include "inference/fit_set.hpp"
#include "inference/grid.hpp"
#include "inference/replicate.hpp"
#include "runtime/parallel.hpp"
#include "runtime/require.hpp"

namespace censorfit::detail {

namespace {

/// The Anderson-Darling statistic, in a form that needs only the observed values: the divergence
/// of each fitted probability from its plotting position, which is (rank - 1/2)/n.
class Statistic {
 public:
  explicit Statistic(const Scheme& scheme) {
    const auto n = static_cast<double>(scheme.n());
    for_each_stage(scheme, [&](std::size_t /*j*/, Stage stage) {
      stage.p += (stage.p - 0.5) / n;
      stage.q += (stage.q - 0.5) / n;
      positions_.push_back({stage.p, stage.q, stage.position()});
    });
  }

  /// On a grid, tied values share their mean position, so that the ties themselves cost nothing.
  template <class Values>
  double operator()(const Standard& standard, const Values& z, bool on_grid) const {
    // A closed form can leave a value outside its support. That costs a fixed amount rather than
    // infinity, so that the other values still count.
    constexpr double outside_penalty = 7;
    const auto shortfall = [](double expected, double fitted) {
      return fitted == -infinity ? outside_penalty : expected - fitted;
    };
    double sum = 0;
    for (std::size_t j = 0, next = 1; j != positions_.size(); j = next++) {
      Position run = positions_[j];
      for (; on_grid && next != positions_.size() && z(next) - z(j) < 1e-9; ++next) {
        run.p += positions_[next].p;
        run.q += positions_[next].q;
      }
      if (next != j + 1) run.logs = {-log1p(run.q / run.p), -log1p(run.p / run.q)};
      const LogTails<double> fitted = standard.tails_at(z(j));
      sum += run.p * shortfall(run.logs.cdf, fitted.cdf) + run.q * shortfall(run.logs.sf, fitted.sf);
    }
    return 2 * sum;
  }

 private:
  struct Position {
    double p;
    double q;
    LogTails<double> logs;
  };
  std::vector<Position> positions_;
};

/// The statistics of simulated samples, each under its own fit, in rising order. `round`, if given,
/// is applied to each standard value first.
std::vector<double> null_distribution(const Statistic& statistic, const Solver& solver,
                                      const Standard& standard, const Simulation& simulation,
                                      const std::function<double(double)>& round = {}) {
  std::vector<double> values(simulation.replications, not_a_number);
  replicate(Sampler(standard, solver.scheme()), solver, simulation, [&](Replicas& replicas) {
    double* first = replicas.row(0);
    if (round) std::transform(first, first + solver.scheme().size() * tile_width, first, round);
    const TileSolutions& fits = replicas.solve();
    for (std::size_t i = 0; i != replicas.count; ++i) {
      if (!has_estimate(fits.status[i])) continue;
      const auto z = [&](std::size_t j) {
        return (replicas.row(j)[i] - fits.loc[i]) / fits.scale[i];
      };
      values[replicas.first + i] =
          statistic(Standard(standard.base(), fits.shape[i]), z, static_cast<bool>(round));
    }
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

std::vector<FitTest> goodness_of_fit(const FitSet& fits, const Simulation& asked) {
  const Solver& solver = fits.require_scheme("a test of fit");
  if (solver.scheme().size() <= fits.model.parameters.size()) {
    reject("a test of fit needs more observed values than the ", fits.model.parameters.size(),
           " estimated parameters, got ", solver.scheme().size());
  }
  const Simulation simulation = asked.sized(Simulation::for_refits, solver.scheme());
  const Statistic measure(solver.scheme());
  plan_progress(0, 1);
  const auto null_for = per_shape(fits.model, [&](const Standard& standard) {
    return null_distribution(measure, solver, standard, simulation);
  });
  std::vector<FitTest> tests(fits.size());
  fits.for_each(1e5, [&](std::size_t i, const Distribution& fit, Likelihood&) {
    const std::vector<double> x = fits.ordered(i, {});
    std::optional<Grid> grid = find_grid(x);
    const auto z = [&](std::size_t j) { return fit.frame.to_standard(x[j]); };
    const double statistic = measure(fit.standard, z, grid.has_value());
    if (!grid) {
      tests[i] = {statistic, pvalue_in(*null_for(fit.standard), statistic)};
      return;
    }
    std::vector<CensoredRow> rows;
    for_each_row(
        solver.scheme(), [&](std::size_t j) { return x[j]; },
        [&](double lower, double upper, double count) { rows.push_back({lower, upper, count}); });
    const Distribution source = before_rounding(fits.model, fit, rows, *grid);
    const auto null = null_distribution(measure, solver, source.standard, simulation, [&](double v) {
      return source.frame.to_standard(grid->round(source.frame.from_standard(v)));
    });
    tests[i] = {statistic, pvalue_in(null, statistic), grid->step};
  });
  return tests;
}

}  // namespace censorfit::detail
