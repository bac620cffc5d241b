// A Monte Carlo test of fit. The statistic is twice the summed Kullback-Leibler divergence of each
// fitted probability F(x_j) from its plotting position. For a complete sample that is the
// Anderson-Darling statistic, up to a constant and the choice of plotting positions.
#include <algorithm>

#include "data/stages.hpp"
#include "inference/fit_set.hpp"
#include "inference/replicate.hpp"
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

  template <class Values>
  double operator()(const Standard& standard, const Values& z) const {
    // A closed form can leave a value outside its support. That costs a fixed amount rather than
    // infinity, so that the other values still count.
    constexpr double outside_penalty = 7;
    const auto shortfall = [](double expected, double fitted) {
      return fitted == -infinity ? outside_penalty : expected - fitted;
    };
    double sum = 0;
    for (std::size_t j = 0; j != positions_.size(); ++j) {
      const Position& position = positions_[j];
      const LogTails<double> fitted = standard.tails_at(z(j));
      sum += position.p * shortfall(position.logs.cdf, fitted.cdf) +
             position.q * shortfall(position.logs.sf, fitted.sf);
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

/// The statistics of simulated samples, each under its own fit, in rising order.
std::vector<double> null_distribution(const Statistic& statistic, const Solver& solver,
                                      const Standard& standard, const Simulation& simulation) {
  std::vector<double> values(simulation.replications, not_a_number);
  replicate(Sampler(standard, solver.scheme()), solver, simulation, [&](Replicas& replicas) {
    const TileSolutions& fits = replicas.solve();
    for (std::size_t i = 0; i != replicas.count; ++i) {
      if (!has_estimate(fits.status[i])) continue;
      const auto z = [&](std::size_t j) {
        return (replicas.row(j)[i] - fits.loc[i]) / fits.scale[i];
      };
      values[replicas.first + i] = statistic(Standard(standard.base(), fits.shape[i]), z);
    }
  });
  std::erase_if(values, [](double value) { return std::isnan(value); });
  std::ranges::sort(values);
  return values;
}

}  // namespace

void goodness_of_fit(const FitSet& fits, const Simulation& simulation, std::span<double> statistic,
                     std::span<double> pvalue) {
  const Solver& solver = fits.require_scheme("a test of fit");
  if (solver.scheme().size() <= fits.model.parameters.size()) {
    reject("a test of fit needs more observed values than the ", fits.model.parameters.size(),
           " estimated parameters, got ", solver.scheme().size());
  }
  const Statistic measure(solver.scheme());
  const auto null_for = per_shape(fits.model, [&](const Standard& standard) {
    return null_distribution(measure, solver, standard, simulation);
  });
  for (const std::span<double> out : {statistic, pvalue}) std::ranges::fill(out, not_a_number);
  fits.for_each(
      fits.model.shape ? 2000 : 1e7, [&](std::size_t i, const Distribution& fit, Likelihood&) {
        statistic[i] =
            measure(fit.standard, [z = fits.ordered(i, fit.frame)](std::size_t j) { return z[j]; });
        const auto null = null_for(fit.standard);
        const auto as_large = null->end() - std::ranges::lower_bound(*null, statistic[i]);
        if (!null->empty())
          pvalue[i] = static_cast<double>(as_large + 1) / static_cast<double>(null->size() + 1);
      });
}

}  // namespace censorfit::detail
