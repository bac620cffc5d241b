#include "inference/fit_set.hpp"

#include <algorithm>
#include <atomic>

#include "inference/information.hpp"
#include "runtime/parallel.hpp"
#include "runtime/require.hpp"

namespace censorfit::detail {

std::optional<Distribution> FitSet::fitted(std::size_t i) const {
  if (std::isnan(scale[i])) return std::nullopt;
  return model.distribution({shape[i], loc[i], scale[i]});
}

std::vector<double> FitSet::ordered(std::size_t i, const Frame& frame) const {
  const std::size_t count = solver->scheme().size();
  std::vector<double> z(count);
  std::ranges::transform(rows.subspan(i * count, count), z.begin(),
                         [&](double x) { return frame.to_standard(x); });
  if (std::ranges::any_of(z, [](double value) { return std::isnan(value); })) reject("x holds NaN");
  if (!std::ranges::is_sorted(z)) std::ranges::sort(z);
  return z;
}

void FitSet::load(std::size_t i, const Frame& frame, Likelihood& data) const {
  if (solver == nullptr) {
    data.assign(censored, [&](double x) { return frame.to_standard(x); });
  } else {
    data.assign(solver->scheme(), [z = ordered(i, frame)](std::size_t j) { return z[j]; });
  }
}

const Solver& FitSet::require_scheme(std::string_view purpose) const {
  if (solver == nullptr) {
    reject(purpose,
           " needs a scheme that says how a new sample would be censored, and Censored "
           "data have none");
  }
  return *solver;
}

void FitSet::for_each(
    double nanoseconds_each,
    const std::function<void(std::size_t, const Distribution&, Likelihood&)>& visit) const {
  const std::size_t block = tasks_per_block(nanoseconds_each);
  const double cost = nanoseconds_each * static_cast<double>(block);
  const auto run = [&](std::size_t index, Likelihood& scratch) {
    for (std::size_t i = index * block; i != std::min(size(), (index + 1) * block); ++i) {
      if (const std::optional<Distribution> fit = fitted(i)) visit(i, *fit, scratch);
    }
  };
  if (size() == 1) {
    // Outside a loop, a simulation for the one fit can use the threads.
    Likelihood scratch;
    run(0, scratch);
    return;
  }
  parallel_for(divide_up(size(), block), cost, [&]() -> Task {
    return [&, scratch = Likelihood()](std::size_t index) mutable { run(index, scratch); };
  });
}

void assess(const FitSet& fits, std::span<double> loglik, std::span<double> errors,
            std::span<double> covariances) {
  const Model& model = fits.model;
  const std::size_t k = model.parameters.size();
  for (const std::span<double> out : {loglik, errors, covariances})
    std::ranges::fill(out, not_a_number);
  const std::optional<StandardCovariance> own = own_covariance(fits.solver);
  fits.for_each(1000, [&](std::size_t i, const Distribution& fit, Likelihood& data) {
    fits.load(i, fit.frame, data);
    const Jet<double, 3> jet = likelihood_at(model, fit.standard, data);
    loglik[i] = log_likelihood(jet, fit.frame, data);
    const auto standard = own ? own : inverse_information(model, jet);
    if (!standard) return;
    for (std::size_t r = 0; r != k; ++r) {
      const Link row = link_of(model.parameters[r], model, fit);
      errors[i * k + r] = abs(row.unit) * sqrt((*standard)[row.index][row.index]);
      for (std::size_t c = 0; c != k; ++c) {
        const Link column = link_of(model.parameters[c], model, fit);
        covariances[(i * k + r) * k + c] =
            row.unit * column.unit * (*standard)[row.index][column.index];
      }
    }
  });
}

Intervals confidence_intervals(const FitSet& fits, std::optional<IntervalMethod> method,
                               std::span<const Target> targets, const Levels& levels,
                               const Simulation& simulation) {
  using enum IntervalMethod;
  const bool sized = simulation.replications != 0 && fits.solver != nullptr && fits.model.shape;
  Intervals intervals{method.value_or(sized ? exact : default_interval(fits.model, fits.solver)),
                      std::vector<Interval>(targets.size() * fits.size())};
  std::shared_ptr<const Resampler> resampler;
  if (fits.solver != nullptr) {
    const auto usual = intervals.method == exact ? Simulation::for_pivots : Simulation::for_refits;
    resampler =
        std::make_shared<Resampler>(*fits.solver, simulation.sized(usual, fits.solver->scheme()));
  }
  const bool slow = intervals.method == profile || intervals.method == bootstrap;
  std::atomic<std::size_t> doubtful = 0;
  for (std::size_t t = 0; t != targets.size(); ++t) {
    const IntervalRequest request{fits.model, fits.solver, Focus(fits.model, targets[t]), levels,
                                  resampler};
    std::vector<double> expected;
    if (targets[t].quantity == Quantity::reliability) {
      expected.resize(fits.size(), not_a_number);
      fits.for_each(50, [&](std::size_t i, const Distribution& fit, Likelihood&) {
        expected[i] = request.focus.coordinate(fit);
      });
    }
    const auto total = static_cast<double>(targets.size());
    plan_progress(static_cast<double>(t) / total, static_cast<double>(t + 1) / total);
    const IntervalRule rule = interval_rule(intervals.method, request, expected);
    fits.for_each(slow ? 1e5 : 1e3, [&](std::size_t i, const Distribution& fit, Likelihood& data) {
      if (intervals.method != exact) fits.load(i, fit.frame, data);
      if (t == 0 && is_doubtful(intervals.method, fits.model, fit, data)) ++doubtful;
      intervals.ends[t * fits.size() + i] = rule(fit, data);
    });
  }
  intervals.doubtful = doubtful;
  return intervals;
}

}  // namespace censorfit::detail
