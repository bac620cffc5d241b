#include "inference/fit_set.hpp"

#include <algorithm>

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
  fits.for_each(1000, [&](std::size_t i, const Distribution& fit, Likelihood& data) {
    fits.load(i, fit.frame, data);
    const Jet<double, 3> jet = likelihood_at(model, fit.standard, data);
    loglik[i] = log_likelihood(jet, fit.frame, data);
    const auto standard = standard_covariance(model, fits.solver, jet);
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

std::vector<Interval> confidence_intervals(const FitSet& fits, IntervalMethod method,
                                           const Target& target, const Levels& levels,
                                           const Simulation& simulation) {
  const IntervalRequest request{fits.model, fits.solver, Focus(fits.model, target), levels,
                                simulation};
  std::vector<double> expected;
  if (target.quantity == Quantity::reliability) {
    expected.resize(fits.size(), not_a_number);
    fits.for_each(50, [&](std::size_t i, const Distribution& fit, Likelihood&) {
      expected[i] = request.focus.coordinate(fit);
    });
  }
  const IntervalRule rule = interval_rule(method, request, expected);
  std::vector<Interval> intervals(fits.size());
  const bool slow = method == IntervalMethod::profile || method == IntervalMethod::bootstrap;
  fits.for_each(slow ? 1e5 : 1e3, [&](std::size_t i, const Distribution& fit, Likelihood& data) {
    if (needs_data(method)) fits.load(i, fit.frame, data);
    intervals[i] = rule(fit, data);
  });
  return intervals;
}

}  // namespace censorfit::detail
