#include "moments/failure_nodes.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include "math/binomial.hpp"
#include "runtime/parallel.hpp"

namespace censorfit::detail {

namespace {

/// Adds nodes for origin + [from, to], weighted by `intensity` at the distance from the origin.
template <class Intensity>
void add_stretch(std::vector<HazardNode>& nodes, double origin, double from, double to, double unit,
                 double fineness, Intensity intensity) {
  while (from < to) {
    const double next =
        min(to, from < 1e-4 * unit ? 7 * from : min(from * exp(fineness), from + 1));
    const Panel panel = panel_at(from, log(next / from));
    for (std::size_t i = 0; i != GaussRule::size; ++i) {
      nodes.push_back({origin + panel.hazard[i], panel.weight[i] * intensity(panel.hazard[i])});
    }
    from = next;
  }
}

/// Each unit is on its own: it is seen to fail unless it has left before.
std::vector<HazardNode> independent_nodes(const Distribution& truth, const Rule& rule,
                                          const Growth& growth) {
  const double deepest = (integration_depth + 8) / max(1 - growth.upper, 0.06);
  std::vector<double> cuts{min(deepest, truth.hazard_at(rule.time))};
  if (rule.censoring) {
    // The censoring may be far narrower than the lifetimes.
    const auto cut_at = [&](double z) {
      return min(deepest, truth.hazard_at(rule.censoring->frame.from_standard(z)));
    };
    cuts[0] = cut_at(rule.censoring->standard.ends().ceiling);
    cuts.push_back(cut_at(rule.censoring->standard.ends().floor));
    for (int logit = -24; logit <= 36; logit += 2)
      cuts.push_back(cut_at(rule.censoring->standard.quantile(tails_at_logit(logit))));
    std::ranges::sort(cuts);
  }
  const double unit = min(1, cuts[cuts.size() / 2]);
  double from = max(unit * exp(-max(60, integration_depth / (1 - growth.lower))), 1e-300);
  std::vector<HazardNode> nodes;
  for (const double cut : cuts) {
    add_stretch(nodes, 0, from, cut, unit, 0.5, [&](double e) {
      if (!rule.censoring) return rule.n * exp(-e);
      return rule.n * exp(-e - rule.censoring->hazard_at(truth.value_at_hazard(e)));
    });
    from = max(from, cut);
  }
  return nodes;
}

}  // namespace

std::vector<HazardNode> rank_nodes(double rank, double at_risk, const Growth& growth) {
  // The trapezoidal rule in ln E.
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
      nodes.push_back({e, exp(log_weight)});
      total += nodes.back().weight;
    }
  }
  for (HazardNode& node : nodes) node.weight /= total;
  return nodes;
}

std::vector<HazardNode> failure_nodes(const Distribution& truth, const Rule& rule,
                                      const Growth& growth) {
  if (!rule.scheme) return independent_nodes(truth, rule, growth);
  const double cut = truth.hazard_at(rule.time);
  const bool adaptive = rule.kind == Rule::Kind::adaptive;
  const auto on_test = [&](std::size_t j) {
    return rule.n - static_cast<double>(j) - rule.withdrawn_by[j];
  };
  std::vector<HazardNode> nodes;
  // The chance of j failures by the time is the density of the next one there, over its rate.
  std::vector<double> chance(rule.size);
  chance[0] = cut == 0 ? 1 : 0;
  walk_chain(
      *rule.scheme, growth, 1,
      [&](const Panel& panel, std::size_t j, Matrix& density) {
        const bool early = panel.hazard[0] < cut;
        if (!early && (adaptive || j >= rule.at_least)) return;
        if (nodes.empty() || nodes.back().hazard != panel.hazard.back()) {
          for (const double e : panel.hazard) nodes.push_back({e, 0});
          if (early) std::ranges::fill(chance, 0);
        }
        for (std::size_t i = 0; i != GaussRule::size; ++i) {
          nodes[nodes.size() - GaussRule::size + i].weight += panel.weight[i] * density(i, 0);
          if (early) chance[j] += panel_end_weights()[i] * density(i, 0) / on_test(j);
        }
      },
      cut);
  if (!adaptive || std::isinf(cut)) return nodes;
  // From then on a unit's failure is seen unless enough of the others have failed first.
  const double unit = 1 / rule.n;
  const double fineness = min(0.5, 2 / sqrt(static_cast<double>(rule.size)));
  const double deepest = log(rule.n) + integration_depth / max(1 - growth.upper, 0.06);
  add_stretch(nodes, cut, 1e-18 * unit, deepest, unit, fineness, [&](double s) {
    double intensity = 0;
    for (std::size_t j = 0; j != rule.size; ++j) {
      if (chance[j] < 1e-17) continue;
      intensity += chance[j] * on_test(j) * exp(-s) *
                   binomial_cdf(static_cast<double>(rule.size - j - 1), on_test(j) - 1, s);
    }
    checkpoint(500 * static_cast<double>(rule.size));
    return intensity;
  });
  return nodes;
}

std::vector<double> running_at_inspections(const Distribution& truth, const Rule& rule) {
  std::vector<double> running{rule.n};
  const bool counted = rule.n <= most_units_counted &&
                       std::ranges::count(rule.shares, 0.0) + 1 != std::ssize(rule.shares);
  std::vector<double> chance(counted ? static_cast<std::size_t>(rule.n) + 1 : 1);
  chance.back() = 1;
  double before = 0;
  for (std::size_t i = 0; i + 1 != rule.times.size(); ++i) {
    const double reached = min(truth.hazard_at(rule.times[i]), 1e3);
    const double added = reached - std::exchange(before, reached);
    double mean = counted ? 0 : running.back() * exp(-added) * (1 - rule.shares[i]);
    std::vector<double> next(chance.size());
    for (std::size_t units = 0; counted && units != chance.size(); ++units) {
      if (chance[units] < 1e-18) continue;
      for_each_binomial(static_cast<double>(units), added, [&](double failed, double probability) {
        const double survivors = static_cast<double>(units) - failed;
        const double left = survivors - rule.withdrawn_at(i, survivors);
        next[static_cast<std::size_t>(left)] += chance[units] * probability;
        mean += left * chance[units] * probability;
      });
      checkpoint(5000);
    }
    chance = std::move(next);
    running.push_back(mean);
  }
  return running;
}

}  // namespace censorfit::detail
