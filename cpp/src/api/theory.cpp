#include "censorfit/theory.hpp"

#include <array>
#include <cstddef>
#include <vector>

#include "estimators/expansion.hpp"
#include "inference/information.hpp"
#include "moments/fisher.hpp"
#include "moments/order_moments.hpp"
#include "runtime/parallel.hpp"
#include "runtime/require.hpp"

namespace censorfit {

std::vector<Coefficients> coefficients(const Family& family, const Scheme& scheme,
                                       const Execution& execution) {
  using namespace detail;
  const Supervisor supervisor(execution);
  const Standard standard = standard_of(family);
  std::vector<Coefficients> table;
  const bool resolved = expand(standard, scheme, [&](std::size_t /*j*/, const Expansion& e) {
    Coefficients row{e.stage.p, e.xi, e.k, {}, {}};
    const std::array planes{e.upper, e.lower, e.difference};
    for (std::size_t i = 0; i != 3; ++i) {
      row.lines[i] = {e.factor[i].kappa, e.factor[i].delta};
      row.lines[3 + i] = {e.product[i].kappa, e.product[i].delta};
      row.planes[i] = {planes[i].alpha, planes[i].beta, planes[i].gamma};
    }
    table.push_back(row);
  });
  if (!resolved)
    reject("the quantile points are beyond double precision at shape ", standard.shape());
  return table;
}

std::vector<double> plotting_positions(const Scheme& scheme) {
  std::vector<double> positions;
  detail::for_each_stage(
      scheme, [&](std::size_t /*j*/, const detail::Stage& stage) { positions.push_back(stage.p); });
  return positions;
}

Moments order_moments(const Family& family, const Scheme& scheme, const Execution& execution) {
  const detail::Supervisor supervisor(execution);
  const detail::Distribution unit(family, 0, 1);
  const detail::OrderMoments moments =
      detail::order_moments(unit.standard, scheme, unit.frame.log_scale);
  return {moments.mean, moments.covariance.cells()};
}

std::vector<double> fisher_information(const Population& population, const Plan& plan,
                                       const std::vector<Target>& estimated,
                                       const Execution& execution) {
  using namespace detail;
  const Supervisor supervisor(execution);
  const Model model = model_for(population, estimated);
  const Distribution truth = distribution_in(model, population);
  return flattened(
      information_matrix(model, truth, expected_curvature(truth, plan.rule(), model.freedom())),
      model.parameters.size());
}

}  // namespace censorfit
