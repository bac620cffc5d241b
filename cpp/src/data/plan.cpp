#include "censorfit/plan.hpp"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "data/rule.hpp"
#include "data/sample.hpp"
#include "runtime/require.hpp"

namespace censorfit {

using detail::reject;
using detail::Rule;

namespace {

double checked_units(std::int64_t n, std::int64_t most = Scheme::max_units) {
  if (n < 1 || n > most) reject("n must be from 1 to ", most, ", got ", n);
  return static_cast<double>(n);
}

Rule scheme_rule(Rule::Kind kind, const Scheme& scheme) {
  return {kind, static_cast<double>(scheme.n()), scheme.size(), scheme, scheme};
}

Rule timed_rule(Rule::Kind kind, const Scheme& scheme, double time, std::int64_t at_least) {
  if (std::ranges::any_of(scheme.skipped(), [](std::int64_t gap) { return gap != 0; })) {
    reject(
        "a timed plan needs a scheme that sees every failure until it stops, such as a progressive "
        "one");
  }
  detail::require_finite("time", time);
  if (at_least < 0 || at_least > std::ssize(scheme.removed())) {
    reject("at_least must be from 0 to the scheme's ", scheme.size(), " failures, got ", at_least);
  }
  Rule rule = scheme_rule(kind, scheme);
  rule.time = time;
  rule.at_least = static_cast<std::size_t>(at_least);
  for (const std::int64_t units : scheme.removed()) {
    rule.withdrawn_by.push_back(rule.withdrawn_by.back() + static_cast<double>(units));
  }
  return rule;
}

}  // namespace

Plan::Plan(Rule rule) : rule_(std::make_shared<const Rule>(std::move(rule))) {}

Plan::Plan(const Scheme& scheme) : Plan(scheme_rule(Rule::Kind::ranks, scheme)) {}

Plan Plan::type_i(std::int64_t n, double time) {
  detail::require_finite("time", time);
  return Plan(Rule{.kind = Rule::Kind::hybrid,
                   .n = checked_units(n),
                   .size = static_cast<std::size_t>(n),
                   .time = time});
}

Plan Plan::hybrid(const Scheme& scheme, double time, std::int64_t at_least) {
  return Plan(timed_rule(Rule::Kind::hybrid, scheme, time, at_least));
}

Plan Plan::adaptive(const Scheme& scheme, double time) {
  return Plan(timed_rule(Rule::Kind::adaptive, scheme, time, std::ssize(scheme.removed())));
}

Plan Plan::inspection(std::int64_t n, std::span<const double> times,
                      std::span<const double> withdrawn) {
  constexpr std::size_t most_times = 100'000;
  if (times.empty() || times.size() > most_times) {
    reject("times must list from 1 to ", most_times, " inspections, got ", times.size());
  }
  if (!withdrawn.empty() && withdrawn.size() + 1 != times.size()) {
    reject("withdrawn needs a share for each inspection but the last, which is ", times.size() - 1,
           ", got ", withdrawn.size());
  }
  for (std::size_t i = 0; i != times.size(); ++i) {
    detail::require_finite("each of times", times[i]);
    if (i != 0 && times[i] <= times[i - 1])
      reject("times must rise, got ", times[i], " after ", times[i - 1]);
  }
  for (const double share : withdrawn) {
    if (!(share >= 0 && share < 1))
      reject("withdrawn must hold shares of at least 0 and below 1, got ", share);
  }
  Rule rule{.kind = Rule::Kind::inspection,
            .n = checked_units(n),
            .size = 2 * times.size(),
            .times = {times.begin(), times.end()},
            .shares = {withdrawn.begin(), withdrawn.end()}};
  rule.shares.resize(times.size());
  rule.shares.back() = 1;
  return Plan(std::move(rule));
}

Plan Plan::random_censoring(std::int64_t n, const Population& censoring) {
  return Plan(Rule{.kind = Rule::Kind::random,
                   .n = checked_units(n, Scheme::max_observed),
                   .size = static_cast<std::size_t>(n),
                   .censoring = detail::Distribution(censoring)});
}

Plan Plan::with_gaps(std::int64_t width) {
  return Plan(Rule{Rule::Kind::gaps, checked_units(width, Scheme::max_observed),
                   static_cast<std::size_t>(width)});
}

Plan Plan::unplanned() { return Plan(Rule{Rule::Kind::unplanned}); }

std::int64_t Plan::n() const noexcept { return static_cast<std::int64_t>(rule_->n); }
std::size_t Plan::size() const noexcept { return rule_->size; }
bool Plan::takes_rows() const noexcept { return rule_->takes_rows(); }

void Plan::check(const Observations& sample) const { static_cast<void>(rows_of(sample)); }

std::vector<CensoredRow> Plan::rows_of(const Observations& sample) const {
  detail::require_one(*rule_, sample);
  std::vector<double> spare;
  return rows_in(*detail::read_sample(*rule_, sample, spare, detail::OnFault::explain));
}

}  // namespace censorfit
