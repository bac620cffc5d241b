#include "moments/linear_error.hpp"

#include "estimators/solver.hpp"
#include "moments/order_moments.hpp"
#include "runtime/require.hpp"

namespace censorfit::detail {

namespace {

StudyRow exact_error(const Solver& solver, const OrderMoments& moments, bool of_loc,
                     const Population& population) {
  const ClosedForm form = solver.closed_form();
  const auto estimate = [&](auto x) {
    const LocScale<double> both = evaluate<double>(form, solver.model().fixed.standardised(), x);
    return of_loc ? both.loc : both.scale;
  };
  const double offset = estimate([](std::size_t) { return 0.0; });
  std::vector<double> weight(form.size);
  for (std::size_t k = 0; k != form.size; ++k) {
    weight[k] = estimate([k](std::size_t j) { return j == k ? 1.0 : 0.0; }) - offset;
  }
  StudyRow row{.truth = of_loc ? population.loc : population.scale,
               .coverage = not_a_number,
               .mean_length = not_a_number};
  for (std::size_t j = 0; j != form.size; ++j) {
    for (std::size_t k = 0; k != form.size; ++k) {
      row.variance += weight[j] * weight[k] * moments.covariance(j, k);
    }
  }
  row.variance *= square(population.scale);
  const double mean = estimate([&](std::size_t j) { return moments.mean[j]; });
  row.bias = population.scale * (mean - (of_loc ? 0 : 1));
  row.mse = row.variance + square(row.bias);
  return row;
}

}  // namespace

std::vector<StudyRow> exact_errors(const StudyDesign& design) {
  const Distribution source(design.population);
  const Model model = model_for(design.population, design.targets);
  if (model.logarithmic()) {
    reject("estimates for the ", model.family.name(),
           " family are not linear in the data; use the family of its logarithms");
  }
  std::vector<StudyRow> rows;
  for (std::size_t s = 0; s != design.schemes.size(); ++s) {
    const OrderMoments moments = order_moments(source.standard, design.schemes[s]);
    for (std::size_t m = 0; m != design.methods.size(); ++m) {
      const Solver solver(model, design.schemes[s], design.methods[m]);
      const bool quadratic = !model.fixed.has_scale && !solver.weights().diagonal.empty();
      if (solver.method() == Method::mle || quadratic) {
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

}  // namespace censorfit::detail
