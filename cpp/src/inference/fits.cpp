// The public face of inference.
#include <atomic>
#include <cmath>
#include <cstddef>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "inference/fit_set.hpp"
#include "inference/information.hpp"
#include "runtime/parallel.hpp"
#include "runtime/require.hpp"

namespace censorfit {

namespace {

using namespace detail;

/// For each fit, the errors and then the covariances.
std::vector<double> errors_and_covariances(const FitSet& fits) {
  const Model& model = fits.solver.model();
  const std::size_t k = model.parameters.size();
  std::vector<double> out(fits.size() * (k + k * k), not_a_number);
  const Covariances covariances(fits.solver);
  const bool simulates = fits.solver.method() == Method::lmoments && !fits.solver.has_pivots();
  fits.for_each(simulates ? 1e7 : 1000, [&](const FitSet::Item& item) {
    standardise(item.scratch, item.sample, item.fit.frame, model, fits.solver.objective());
    const auto standard = covariances(item.fit, item.scratch);
    double* errors = &out[item.index * (k + k * k)];
    for (std::size_t r = 0; standard && r != k; ++r) {
      const Link row = link_of(model.parameters[r], model, item.fit);
      errors[r] = abs(row.unit) * sqrt((*standard)[row.index][row.index]);
      for (std::size_t c = 0; c != k; ++c) {
        const Link column = link_of(model.parameters[c], model, item.fit);
        errors[k + r * k + c] = row.unit * column.unit * (*standard)[row.index][column.index];
      }
    }
  });
  return out;
}

IntervalMethod method_for(const FitSet& fits, const IntervalOptions& options) {
  if (options.method) return *options.method;
  const Solver& solver = fits.solver;
  // To ask for a size of simulation is to ask for a simulation.
  const bool sized = options.simulation.replications != 0;
  if (sized && (solver.has_pivots() || solver.rule().has_clock()))
    return solver.has_pivots() ? IntervalMethod::exact : IntervalMethod::calibrated;
  double fewest = infinity;
  for (std::size_t i = 0; solver.rule().has_clock() && i != fits.size(); ++i) {
    auto failures = static_cast<double>(
        std::ranges::count_if(fits.data[i].values, [](double x) { return !std::isnan(x); }));
    for (const CensoredRow& row : fits.data[i].rows)
      failures += row.upper < infinity ? row.count : 0;
    fewest = min(fewest, failures);
  }
  return default_interval(solver, fewest);
}

/// By fit, then target.
std::vector<Interval> ends_by(IntervalMethod method, const FitSet& fits,
                              const std::vector<Target>& targets, const IntervalOptions& options,
                              std::atomic<std::size_t>& doubtful) {
  using enum IntervalMethod;
  const Solver& solver = fits.solver;
  std::vector<Interval> ends(targets.size() * fits.size());
  const auto resampler = std::make_shared<const Resampler>(solver, options.simulation);
  for (std::size_t t = 0; t != targets.size(); ++t) {
    const IntervalRequest request{solver, Focus(solver.model(), targets[t]),
                                  Levels::of(options.level, options.side), resampler};
    std::vector<double> expected;
    if (method == exact && targets[t].quantity == Quantity::reliability) {
      expected.resize(fits.size(), not_a_number);
      fits.for_each(50, [&](const FitSet::Item& item) {
        expected[item.index] = request.focus.coordinate(item.fit);
      });
    }
    const auto total = static_cast<double>(targets.size());
    plan_progress(static_cast<double>(t) / total, static_cast<double>(t + 1) / total);
    const IntervalRule rule = interval_rule(method, request, expected);
    fits.for_each(is_quick(method) ? 1e3 : 1e5, [&](const FitSet::Item& item) {
      if (method != exact) {
        standardise(item.scratch, item.sample, item.fit.frame, solver.model(), solver.objective());
      }
      if (t == 0 && is_doubtful(method, solver.model(), item.fit, item.scratch)) ++doubtful;
      ends[item.index * targets.size() + t] = rule(item.fit, item.scratch);
    });
  }
  return ends;
}

}  // namespace

Fits::Fits(Estimator estimator, const Observations& data, const Execution& execution)
    : estimator_(std::move(estimator)), data_(data), estimates_(data.count) {
  const std::size_t count = data.count;
  std::vector<double> numbers((2 + max_shapes) * count);
  std::vector<Status> status(count);
  std::vector<RunOff> run_off(count);
  const auto column = [&](std::size_t i) { return std::span(numbers).subspan(i * count, count); };
  estimator_.fit(data, {column(0), column(1), column(2), status, run_off, {column(3), column(4)}},
                 execution);
  for (std::size_t i = 0; i != count; ++i) {
    estimates_[i] = {column(0)[i], column(1)[i], column(2)[i],
                     status[i],    run_off[i],   {column(3)[i], column(4)[i]}};
  }
}

Fits::Fits(Estimator estimator, const Observations& data, std::vector<Estimate> estimates)
    : estimator_(std::move(estimator)), data_(data), estimates_(std::move(estimates)) {
  require_form(estimator_.solver().rule(), data);
  if (estimates_.size() != data.count) reject("there must be one estimate for each sample");
}

std::vector<double> Fits::log_likelihoods(const Execution& execution) const {
  const Supervisor supervisor(execution);
  const FitSet fits{estimator_.solver(), data_, estimates_};
  std::vector<double> out(fits.size(), not_a_number);
  fits.for_each(1000, [&](const FitSet::Item& item) {
    standardise(item.scratch, item.sample, item.fit.frame, fits.solver.model(),
                Objective::likelihood);
    out[item.index] = log_likelihood(item.fit, item.scratch);
  });
  return out;
}

Uncertainty Fits::uncertainty(const Execution& execution) const {
  const Supervisor supervisor(execution);
  const std::size_t k = estimator_.parameters().size();
  const std::vector<double> both = FitSet{estimator_.solver(), data_, estimates_}.by_plan<double>(
      k + k * k, errors_and_covariances);
  Uncertainty out;
  for (std::size_t i = 0; i != both.size(); ++i)
    (i % (k + k * k) < k ? out.errors : out.covariances).push_back(both[i]);
  return out;
}

std::vector<double> Fits::observed_information(const Execution& execution) const {
  const Supervisor supervisor(execution);
  const FitSet fits{estimator_.solver(), data_, estimates_};
  const Model& model = fits.solver.model();
  if (fits.size() != 1 || !has_estimate(estimates_[0].status))
    reject("the observed information takes one sample and its parameters");
  SmallMatrix information{};
  fits.for_each(1, [&](const FitSet::Item& item) {
    standardise(item.scratch, item.sample, item.fit.frame, model, Objective::likelihood);
    const FullJet jet = item.scratch.full(item.fit.standard, {0, 1}, model.problem.free_shapes());
    if (!std::isfinite(jet.value)) reject("x holds a value that is impossible at these parameters");
    information = information_matrix(model, item.fit, jet);
  });
  return flattened(information, model.parameters.size());
}

Intervals Fits::confidence(const std::vector<Target>& targets, const IntervalOptions& options,
                           const Execution& execution) const {
  const Supervisor supervisor(execution);
  const FitSet fits{estimator_.solver(), data_, estimates_};
  const IntervalMethod method = method_for(fits, options);
  std::atomic<std::size_t> doubtful = 0;
  const std::vector<Interval> by_fit = fits.by_plan<Interval>(
      targets.size(),
      [&](const FitSet& group) { return ends_by(method, group, targets, options, doubtful); });
  Intervals intervals{method, std::vector<Interval>(by_fit.size()), doubtful};
  for (std::size_t i = 0; i != by_fit.size(); ++i)
    intervals.ends[i % targets.size() * fits.size() + i / targets.size()] = by_fit[i];
  return intervals;
}

Intervals Fits::prediction(const Unobserved& unit, const IntervalOptions& options,
                           const Execution& execution) const {
  const Supervisor supervisor(execution);
  const FitSet fits{estimator_.solver(), data_, estimates_};
  fits.require_plan("a prediction interval");
  if (options.method) reject("a prediction interval takes no method");
  if (unit.stage && !unit.rank) reject("stage needs a rank among the units withdrawn there");
  const Levels levels = Levels::of(options.level, options.side);
  plan_progress(0, 1);
  return {fits.solver.has_pivots() ? IntervalMethod::exact : IntervalMethod::bootstrap,
          fits.by_plan<Interval>(1, [&](const FitSet& group) {
            return (group.solver.rule().has_clock() ? timed_predictions : prediction_intervals)(
                group, unit, levels, options.simulation);
          })};
}

std::vector<FitTest> Fits::goodness_of_fit(const Simulation& simulation,
                                           const Execution& execution) const {
  const Supervisor supervisor(execution);
  const FitSet fits{estimator_.solver(), data_, estimates_};
  fits.require_plan("a test of fit");
  const Rule& rule = fits.solver.rule();
  const std::size_t seen = rule.kind == Rule::Kind::inspection ? rule.times.size() : rule.size;
  if (seen <= estimator_.parameters().size()) {
    reject("a test of fit needs more ",
           rule.kind == Rule::Kind::inspection ? "inspections" : "observed values", " than the ",
           estimator_.parameters().size(), " estimated parameters, got ", seen);
  }
  plan_progress(0, 1);
  return fits.by_plan<FitTest>(1,
                               [&](const FitSet& group) { return fit_tests(group, simulation); });
}

}  // namespace censorfit
