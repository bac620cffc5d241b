// The exact errors of methods that are linear in the data.
#include <cstddef>
#include <vector>

#include "runtime/parallel.hpp"
#include "runtime/require.hpp"
#include "study/controls.hpp"
#include "study/study.hpp"

namespace censorfit {

namespace {

using namespace detail;

StudyRow exact_error(const Solver& solver, const OrderMoments& moments, bool of_loc,
                     const Population& population) {
  const std::vector<double> weight = linear_form(solver, of_loc);
  StudyRow row{.truth = of_loc ? population.loc : population.scale,
               .coverage = not_a_number,
               .mean_length = not_a_number,
               .mean_observed = static_cast<double>(weight.size()),
               .mean_duration = population.loc + population.scale * moments.mean.back()};
  for (std::size_t j = 0; j != weight.size(); ++j) {
    for (std::size_t k = 0; k != weight.size(); ++k)
      row.variance += weight[j] * weight[k] * moments.covariance(j, k);
  }
  row.variance *= square(population.scale);
  const auto mean =
      detail::evaluate<double>(solver.closed_form(), solver.model().fixed.standardised(),
                               [&](std::size_t j) { return moments.mean[j]; });
  row.bias = population.scale * (of_loc ? mean.loc : mean.scale - 1);
  row.mse = row.variance + square(row.bias);
  return row;
}

}  // namespace

std::vector<StudyRow> exact_errors(const StudyDesign& design, const Execution& execution) {
  const Supervisor supervisor(execution);
  const Model model = model_for(design.population, design.targets);
  const Distribution source = distribution_in(model, design.population);
  if (model.logarithmic()) {
    reject("estimates for the ", model.family.name(),
           " family are not linear in the data; use the family of its logarithms");
  }
  if (!design.functions.empty() || design.targets.size() != model.parameters.size())
    reject("exact errors are for parameters, by built-in methods");
  const std::vector<Plan> plans = with_plans_alone(design).plans;
  std::vector<StudyRow> rows;
  for (std::size_t s = 0; s != plans.size(); ++s) {
    if (!plans[s].rule().is_ranked())
      reject("exact errors need a scheme that fixes which ranks are observed");
    const OrderMoments moments =
        detail::order_moments(source.standard, plans[s].rule().scheme.value());
    for (std::size_t m = 0; m != design.methods.size(); ++m) {
      const Solver solver(model, plans[s], design.methods[m]);
      const bool quadratic = !model.fixed.has_scale && !solver.weights().diagonal.empty();
      if (maximises(solver.method()) || solver.method() == Method::lmoments || quadratic) {
        reject("method number ", m + 1, " is not linear in the data; 'amle' and 'blue' are");
      }
      if (!solver.weights().reliable)
        reject("the weights are beyond double precision at this shape");
      for (std::size_t t = 0; t != design.targets.size(); ++t) {
        StudyRow& row = rows.emplace_back(exact_error(
            solver, moments, design.targets[t].quantity == Quantity::loc, design.population));
        row.scheme = s;
        row.method = m;
        row.target = t;
      }
    }
  }
  return rows;
}

}  // namespace censorfit
