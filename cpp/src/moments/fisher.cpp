#include "moments/fisher.hpp"

#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include "kernels/contribution.hpp"
#include "runtime/parallel.hpp"
#include "runtime/require.hpp"

namespace censorfit::detail {

namespace {

constexpr std::size_t max_progressive = 2000;

FullJet minus_outer(const FullJet& jet) {
  FullJet out = chain(jet, 0.0, 0.0, -1.0);
  out.first = {};
  return out;
}

class Expectation {
 public:
  Expectation(const Standard& standard, const Growth& growth)
      : standard_(standard),
        growth_(growth.upper),
        deepest_(growth.upper > 0 ? standard.hazard_at(standard.ends().ceiling -
                                                       1e-7 * abs(standard.ends().ceiling))
                                  : infinity) {}

  void add_points(const HazardNode& node, double before, double after) {
    const auto [z, weight] = resolved(node);
    sum_ = sum_ + weight * (curve(Curve::log_pdf, z) + log_stretch<max_parameters>(1.0));
    if (before > 0) sum_ = sum_ + (weight * before) * curve(Curve::log_cdf, z);
    if (after > 0) sum_ = sum_ + (weight * after) * curve(Curve::log_sf, z);
  }

  void add_hazard(const HazardNode& node) {
    const auto [z, weight] = resolved(node);
    if (weight == 0 || !standard_.contains(z)) return;
    sum_ = sum_ + weight * minus_outer(curve(Curve::log_pdf, z) - curve(Curve::log_sf, z) +
                                       log_stretch<max_parameters>(1.0));
  }

  /// The hazard added over a gap is independent of the hazard at its start.
  void add_gap(const std::vector<HazardNode>& starts, const std::vector<HazardNode>& lengths,
               double units) {
    const auto curve_at = [this](Curve which, double z) { return curve(which, z); };
    for (const HazardNode& start : starts) {
      if (start.hazard >= deepest_) continue;
      const double lower = z_at(start.hazard);
      const FullJet at_lower = curve(Curve::log_cdf, lower);
      for (const HazardNode& length : lengths) {
        const double upper = z_at(min(start.hazard + length.hazard, deepest_));
        sum_ = sum_ + (units * start.weight * length.weight) *
                          interval_term(curve_at, Curve::log_cdf, at_lower,
                                        curve(Curve::log_cdf, upper), lower, upper, 1.0);
        checkpoint(500);
      }
    }
  }

  /// The count at each inspection is binomial, given the units that are still running.
  void add_inspections(const Distribution& truth, const Rule& rule) {
    const std::vector<double> running = running_at_inspections(truth, rule);
    auto before = FullJet::constant(0);
    for (std::size_t i = 0; i != running.size(); ++i) {
      const double z = truth.frame.to_standard(rule.times[i]);
      if (!standard_.contains(z)) continue;
      const FullJet log_sf = curve(Curve::log_sf, z);
      const FullJet drop = log_sf - std::exchange(before, log_sf);
      if (drop.value < 0 && drop.value > -700)
        sum_ = sum_ + (running[i] / std::expm1(-drop.value)) * minus_outer(drop);
    }
  }

  [[nodiscard]] FullJet sum() const {
    FullJet expected = sum_;
    expected.first = {};  // The score has mean zero.
    return expected;
  }

 private:
  /// Past `deepest_`, z is too close to the end to resolve, and the limiting law takes over.
  [[nodiscard]] std::pair<double, double> resolved(const HazardNode& node) const {
    checkpoint(400);
    if (node.hazard <= deepest_) return {z_at(node.hazard), node.weight};
    return {z_at(deepest_),
            node.weight * exp(growth_ * (gumbel_variate(node.hazard) - gumbel_variate(deepest_)))};
  }
  static double gumbel_variate(double e) {
    return -log_cumulative_hazard(tails_at_hazard(e).reflected());
  }
  [[nodiscard]] double z_at(double e) const { return standard_.quantile(tails_at_hazard(e)); }
  [[nodiscard]] FullJet curve(Curve which, double z) const {
    return in_parameters(standard_.wide_jet(which, z), z);
  }

  const Standard& standard_;
  double growth_;
  double deepest_;
  FullJet sum_{};
};

FullJet ranked_curvature(const Standard& standard, const Scheme& scheme, const Growth& growth) {
  Expectation expectation(standard, growth);
  if (scheme.is_progressive()) {
    walk_chain(scheme, growth, 1, [&](const Panel& panel, std::size_t j, Matrix& density) {
      for (std::size_t i = 0; i != GaussRule::size; ++i) {
        expectation.add_points({panel.hazard[i], panel.weight[i] * density(i, 0)}, 0,
                               static_cast<double>(scheme.removed()[j]));
      }
    });
    return expectation.sum();
  }
  std::vector<HazardNode> previous;
  double rank = 0;
  for_each_stage(scheme, [&](std::size_t j, const Stage& stage) {
    if (j != 0 && stage.skipped > 0) {
      expectation.add_gap(previous, rank_nodes(stage.skipped + 1, stage.at_risk(), growth),
                          stage.skipped);
    }
    rank += stage.skipped + 1;
    previous = rank_nodes(rank, stage.at_risk(), growth);
    for (const HazardNode& node : previous)
      expectation.add_points(node, j == 0 ? stage.skipped : 0, stage.removed);
  });
  return expectation.sum();
}

}  // namespace

Growth curvature_growth(const Standard& standard, const Freedom& freedom, double lowest,
                        double highest) {
  // Near a finite end the curvature goes as 1/distance^2.
  const auto at_end = [&](const Tail& tail, double units) {
    const bool still = (tail.end == 0 || !freedom.scale) && !freedom.loc &&
                       (tail.end == 0 || !standard.base().moving_ends);
    const double growth = std::isinf(tail.end) || std::isinf(units) || still ? 0 : 2 / tail.power;
    if (!converges_in_range(units, growth)) {
      reject("the Fisher information is infinite, or nearly so, at shape ", standard.shape(),
             ": an extreme value lies too close to the end of the support");
    }
    return growth;
  };
  return {at_end(standard.lower_tail(), lowest), at_end(standard.upper_tail(), highest)};
}

FullJet hazard_curvature(const Standard& standard, const Growth& growth,
                         const std::vector<HazardNode>& nodes) {
  Expectation expectation(standard, growth);
  for (const HazardNode& node : nodes) expectation.add_hazard(node);
  return expectation.sum();
}

FullJet expected_curvature(const Distribution& truth, const Rule& rule, const Freedom& freedom) {
  const Standard& standard = truth.standard;
  if (!rule.is_ranked() && !rule.has_clock())
    reject("the expected information needs a scheme or a plan");
  if ((rule.needs_order() || (rule.scheme && !rule.is_ranked())) && rule.size > max_progressive) {
    reject("the Fisher information takes at most ", max_progressive, " progressive failures, got ",
           rule.size);
  }
  if (rule.kind == Rule::Kind::inspection) {
    Expectation expectation(standard, {});
    expectation.add_inspections(truth, rule);
    return expectation.sum();
  }
  const bool stops_short = !rule.is_ranked() && !rule.censoring && rule.at_least == 0 &&
                           truth.frame.to_standard(rule.time) < standard.ends().ceiling;
  const double highest = stops_short ? infinity : rule.scheme ? units_beyond(rule.ranked, true) : 1;
  const Growth growth = curvature_growth(standard, freedom, 1 + rule.ranked.skipped(0), highest);
  if (rule.is_ranked()) return ranked_curvature(standard, rule.scheme.value(), growth);
  return hazard_curvature(standard, growth, failure_nodes(truth, rule, growth));
}

}  // namespace censorfit::detail
