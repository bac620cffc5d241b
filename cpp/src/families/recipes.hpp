// The built-in families that are formulas. All start at 0. Each gives its tails at z and, where
// it has one, its quantile at the cumulative hazard e.
#pragma once

#include <utility>
#include <vector>

#include "families/taped.hpp"
#include "formula/functions.hpp"

namespace censorfit::detail {

namespace recipes {

inline constexpr OpenRange positive{0, infinity};

inline Term shape(Term any) { return any.graph->input(1); }

inline Recipe with_quantile(std::vector<OpenRange> shapes, Formulas (*formulas)(Term),
                            Term (*quantile)(Term)) {
  return {positive, std::move(shapes), formulas, quantile, true};
}

inline Recipe exponential() {
  return with_quantile({}, [](Term z) { return Formulas{.log_sf = -z}; }, [](Term e) { return e; });
}

inline Recipe rayleigh() {
  return with_quantile(
      {}, [](Term z) { return Formulas{.log_sf = -0.5 * (z * z)}; },
      [](Term e) { return exp(0.5 * log(2.0 * e)); });
}

inline Recipe half_logistic() {
  return with_quantile(
      {},
      [](Term z) {
        return Formulas{.log_sf = -z - z.graph->call(Op::log1p, 0.5 * (exp(-z) - 1.0))};
      },
      [](Term e) { return e + e.graph->call(Op::log1p, 1.0 - exp(-e)); });
}

inline Recipe gamma() {
  return {positive, {positive}, [](Term z) {
            return Formulas{z.graph->call(Op::gamma_lower, z, shape(z)),
                            z.graph->call(Op::gamma_upper, z, shape(z)),
                            log_gamma_density(z, shape(z))};
          }};
}

inline Recipe generalized_pareto() {
  return with_quantile(
      {OpenRange{}},
      [](Term z) { return Formulas{.log_sf = -z.graph->call(Op::log1p_over, z, shape(z))}; },
      [](Term e) { return (exp(shape(e) * e) - 1.0) / shape(e); });
}

// The logarithmic families as they are in x, which an estimated threshold needs.

inline Recipe weibull() {
  return with_quantile(
      {positive}, [](Term z) { return Formulas{.log_sf = -power(z, shape(z))}; },
      [](Term e) { return exp(log(e) / shape(e)); });
}

inline Recipe frechet() {
  return with_quantile(
      {positive}, [](Term z) { return Formulas{.log_cdf = -power(z, -shape(z))}; },
      [](Term e) { return exp(-log(-log1mexp(-e)) / shape(e)); });
}

inline Recipe log_logistic() {
  return with_quantile(
      {positive}, [](Term z) { return Formulas{.log_sf = -log(power(z, shape(z)) + 1.0)}; },
      [](Term e) { return exp((e + log1mexp(-e)) / shape(e)); });
}

inline Recipe log_normal() {
  return {positive, {positive}, [](Term z) {
            return Formulas{.log_cdf = z.graph->call(Op::normal, log(z) / shape(z))};
          }};
}

}  // namespace recipes

}  // namespace censorfit::detail
