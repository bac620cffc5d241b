#include "inference/intervals.hpp"

#include <cmath>
#include <cstddef>
#include <span>
#include <string_view>

#include "inference/regularity.hpp"
#include "runtime/require.hpp"

namespace censorfit {

IntervalMethod interval_method_named(std::string_view name) {
  using enum IntervalMethod;
  static constexpr auto by_name = std::to_array<detail::Named<IntervalMethod>>({
      {"exact", exact},
      {"profile", profile},
      {"wald", wald},
      {"wald-symmetric", wald_symmetric},
      {"bootstrap", bootstrap},
      {"calibrated", calibrated},
  });
  return detail::find_named("the interval method", name, by_name).value;
}

namespace detail {

namespace {

IntervalRule rule_for(IntervalMethod method, const IntervalRequest& request,
                      std::span<const double> expected) {
  using enum IntervalMethod;
  if (method == wald || method == wald_symmetric) return wald_rule(request, method != wald);
  if (method == profile) return profile_rule(request);
  const Solver& solver = request.solver;
  if (solver.rule().kind == Rule::Kind::unplanned) {
    reject(
        "this interval needs a scheme that says how a new sample would be censored; for "
        "Censored data use method 'profile' or 'wald', or give fit their plan");
  }
  if (method == bootstrap) return bootstrap_rule(request);
  if (method == calibrated) return calibrated_rule(request);
  if (method != exact) reject("unknown interval method ", static_cast<int>(method));
  if (solver.rule().has_clock())
    reject("there is no exact interval for a test that the clock stops; use method 'calibrated'");
  if (!solver.has_pivots()) {
    reject("there is no exact interval when the shape of the ", solver.model().family.name(),
           " family is estimated; use method 'calibrated', 'profile' or 'bootstrap'");
  }
  return exact_rule(request, expected);
}

}  // namespace

bool is_doubtful(IntervalMethod method, const Model& model, const Distribution& fit,
                 const Likelihood& data) {
  using enum IntervalMethod;
  if (method == exact || method == profile || method == calibrated) return false;
  const auto units = [](const Outline::Anchor& end) {
    return end.exact > 0 ? end.units : infinity;
  };
  const double order = edge_order(model, fit.standard, units(data.low()), units(data.high()));
  // The gap at the edge shrinks as n^(-1/order), and must be well outside a standard error.
  return order <= 2 ||
         (model.knows_shapes() && order < 10 && std::pow(data.units(), 0.5 - 1 / order) < 2.2);
}

IntervalMethod default_interval(const Solver& solver, double failures) {
  using enum IntervalMethod;
  const Rule& rule = solver.rule();
  const Model& model = solver.model();
  // Past these sizes the profile errs by less than any simulation that ends within a second.
  constexpr std::size_t large = 2000;
  constexpr double many_failures = 500;
  if (rule.has_clock()) {
    const bool costly = rule.kind == Rule::Kind::random && rule.size > large;
    return costly || (failures > many_failures && rule.kind != Rule::Kind::inspection) ? profile
                                                                                       : calibrated;
  }
  if (!solver.has_pivots()) return solver.method() == Method::lmoments ? bootstrap : profile;
  const bool regular =
      solver.method() != Method::lmoments && edge_order(model, model.problem.standard, rule) > 4;
  return regular && rule.size > large ? profile : exact;
}

IntervalRule interval_rule(IntervalMethod method, const IntervalRequest& request,
                           std::span<const double> expected) {
  return [&request, rule = rule_for(method, request, expected)](const Distribution& fit,
                                                                const Likelihood& data) {
    return request.focus.is_certain(fit) ? Interval{1, 1} : rule(fit, data);
  };
}

}  // namespace detail

}  // namespace censorfit
