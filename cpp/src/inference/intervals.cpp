#include "inference/intervals.hpp"

#include "inference/regularity.hpp"
#include "runtime/require.hpp"

namespace censorfit::detail {

namespace {

IntervalRule rule_for(IntervalMethod method, const IntervalRequest& request,
                      std::span<const double> expected) {
  using enum IntervalMethod;
  if (method == wald || method == wald_symmetric) return wald_rule(request, method != wald);
  if (method == profile) return profile_rule(request);
  if (request.solver == nullptr) {
    reject(
        "this interval needs a scheme that says how a new sample would be censored; for "
        "Censored data use method 'profile' or 'wald'");
  }
  if (method == bootstrap) return bootstrap_rule(request);
  if (!request.model.shape) {
    reject("there is no exact interval when the shape of the ", request.model.family.name(),
           " family is estimated; use method 'profile' or 'bootstrap'");
  }
  return exact_rule(request, expected);
}

}  // namespace

Levels Levels::of(double level, bool bounded_below, bool bounded_above) {
  require_probability("level", level);
  const double tail = bounded_below && bounded_above ? (1 - level) / 2 : 1 - level;
  return {bounded_below ? tail : 0, bounded_above ? 1 - tail : 1};
}

IntervalMethod interval_method_named(std::string_view name) {
  using enum IntervalMethod;
  static constexpr auto methods = std::to_array<Named<IntervalMethod>>({
      {"exact", exact},
      {"profile", profile},
      {"wald", wald},
      {"wald-symmetric", wald_symmetric},
      {"bootstrap", bootstrap},
  });
  return find_named("the interval method", name, methods).value;
}

bool is_doubtful(IntervalMethod method, const Model& model, const Distribution& fit,
                 const Likelihood& data) {
  if (method == IntervalMethod::exact || method == IntervalMethod::profile) return false;
  const auto units = [](const Likelihood::Anchor& end) {
    return end.exact > 0 ? end.units : infinity;
  };
  const double order = edge_order(model, fit.standard, units(data.low()), units(data.high()));
  // The gap at the edge shrinks as n^(-1/order), and must be well outside a standard error.
  return order <= 2 || (model.shape && order < 10 && std::pow(data.units(), 0.5 - 1 / order) < 2.2);
}

IntervalMethod default_interval(const Model& model, const Solver* solver) {
  if (solver == nullptr || !model.shape) return IntervalMethod::profile;
  // Past this size the profile errs by less than any simulation that ends within a second.
  constexpr std::size_t large = 2000;
  const bool regular = edge_order(model, standard_of(model.family), solver->scheme()) > 4;
  return regular && solver->scheme().size() > large ? IntervalMethod::profile
                                                    : IntervalMethod::exact;
}

IntervalRule interval_rule(IntervalMethod method, const IntervalRequest& request,
                           std::span<const double> expected) {
  return [&request, rule = rule_for(method, request, expected)](const Distribution& fit,
                                                                const Likelihood& data) {
    return request.focus.is_certain(fit) ? Interval{1, 1} : rule(fit, data);
  };
}

}  // namespace censorfit::detail
