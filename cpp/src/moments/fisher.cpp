#include "moments/fisher.hpp"

#include <vector>

#include "data/stages.hpp"
#include "likelihood/contribution.hpp"
#include "moments/hazard_chain.hpp"
#include "runtime/parallel.hpp"
#include "runtime/require.hpp"

namespace censorfit::detail {

namespace {

using Curvature = Jet<double, 3>;
constexpr std::size_t max_progressive = 2000;

struct HazardNode {
  double hazard;
  double weight;
};

/// The trapezoidal rule in ln E for the `rank`-th smallest of standard exponential variates, of
/// which `at_risk` are at least as large.
std::vector<HazardNode> rank_nodes(double rank, double at_risk, const Growth& growth) {
  const double center = log1p(rank / (at_risk - 0.5));
  const double spread = sqrt(rank / (at_risk * (at_risk + rank))) / center;
  const double step = min(0.15, 0.25 * spread);
  std::vector<HazardNode> nodes;
  double total = 0;
  for (const int direction : {1, -1}) {
    for (int k = direction > 0 ? 0 : -1;; k += direction) {
      const double t = k * step;
      const double e = center * exp(t);
      const double log_weight =
          t + (rank - 1) * (log1mexp(-e) - log1mexp(-center)) - at_risk * (e - center);
      const double gain = direction > 0 ? growth.upper * (e - center) : -growth.lower * t;
      if (!(log_weight + gain > -integration_depth)) break;
      total += nodes.emplace_back(e, exp(log_weight)).weight;
    }
  }
  for (HazardNode& node : nodes) node.weight /= total;
  return nodes;
}

/// Near a finite end the curvature goes as 1/distance^2.
Growth growth_at_ends(const Standard& standard, const Scheme& scheme, const Freedom& freedom) {
  const auto at_end = [&](const Tail& tail, double units) {
    const double growth =
        std::isinf(tail.end) || (tail.end == 0 && !freedom.loc) ? 0 : 2 / tail.power;
    if (!converges_in_range(units, growth)) {
      reject("the Fisher information is infinite, or nearly so, at shape ", standard.shape(),
             ": an extreme value lies too close to the end of the support");
    }
    return growth;
  };
  return {at_end(standard.tails().lower, static_cast<double>(scheme.skipped().front()) + 1),
          at_end(standard.tails().upper, last_at_risk(scheme))};
}

class Expectation {
 public:
  Expectation(const Standard& standard, const Growth& growth)
      : standard_(standard),
        growth_(growth.upper),
        deepest_(growth.upper > 0
                     ? -standard.value(Curve::log_sf, (1 - 1e-7) * standard.state().upper)
                     : infinity) {}

  void add_points(const HazardNode& node, double before, double after) {
    // Past `deepest_`, z is too close to the end to resolve, and the limiting law takes over.
    double weight = node.weight;
    if (node.hazard > deepest_) {
      weight *= exp(growth_ * (gumbel_variate(node.hazard) - gumbel_variate(deepest_)));
    }
    const double z = z_at(min(node.hazard, deepest_));
    sum_ = sum_ + weight * (curve(Curve::log_pdf, z) + log_stretch<3>(1.0));
    if (before > 0) sum_ = sum_ + (weight * before) * curve(Curve::log_cdf, z);
    if (after > 0) sum_ = sum_ + (weight * after) * curve(Curve::log_sf, z);
    checkpoint(300);
  }

  /// The hazard added over a gap is independent of the hazard at its start.
  void add_gap(const std::vector<HazardNode>& starts, const std::vector<HazardNode>& lengths,
               double units) {
    const auto curve_at = [this](Curve which, double z) { return curve(which, z); };
    for (const HazardNode& start : starts) {
      if (start.hazard >= deepest_) continue;
      const double lower = z_at(start.hazard);
      for (const HazardNode& length : lengths) {
        const double upper = z_at(min(start.hazard + length.hazard, deepest_));
        sum_ = sum_ +
               (units * start.weight * length.weight) * interval_term(curve_at, lower, upper, 1.0);
        checkpoint(500);
      }
    }
  }

  [[nodiscard]] const Curvature& sum() const { return sum_; }

 private:
  static double gumbel_variate(double e) {
    return -log_cumulative_hazard(tails_at_hazard(e).reflected());
  }
  [[nodiscard]] double z_at(double e) const { return standard_.quantile(tails_at_hazard(e)); }
  [[nodiscard]] Curvature curve(Curve which, double z) const {
    return in_parameters(standard_.jet(which, z), z);
  }

  const Standard& standard_;
  double growth_;
  double deepest_;
  Curvature sum_{};
};

}  // namespace

Curvature expected_curvature(const Standard& standard, const Scheme& scheme,
                             const Freedom& freedom) {
  const Growth growth = growth_at_ends(standard, scheme, freedom);
  Expectation expectation(standard, growth);
  if (scheme.is_progressive()) {
    if (scheme.size() > max_progressive) {
      reject("the Fisher information takes at most ", max_progressive,
             " progressive failures, got ", scheme.size());
    }
    walk_chain(scheme, growth, 1, [&](const Panel& panel, std::size_t j, Matrix& density) {
      for (std::size_t i = 0; i != GaussRule::size; ++i) {
        expectation.add_points({panel.hazard[i], panel.weight[i] * density(i, 0)}, 0,
                               static_cast<double>(scheme.removed()[j]));
      }
    });
  } else {
    std::vector<HazardNode> previous;
    double rank = 0;
    for_each_stage(scheme, [&](std::size_t j, const Stage& stage) {
      if (j != 0 && stage.skipped > 0) {
        expectation.add_gap(previous, rank_nodes(stage.skipped + 1, stage.at_risk(), growth),
                            stage.skipped);
      }
      rank += stage.skipped + 1;
      previous = rank_nodes(rank, stage.at_risk(), growth);
      for (const HazardNode& node : previous) {
        expectation.add_points(node, j == 0 ? stage.skipped : 0, stage.removed);
      }
    });
  }
  Curvature expected = expectation.sum();
  expected.first = {};  // The score has mean zero.
  return expected;
}

}  // namespace censorfit::detail
