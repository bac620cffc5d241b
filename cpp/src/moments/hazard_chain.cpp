#include "moments/hazard_chain.hpp"

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "data/stages.hpp"
#include "runtime/parallel.hpp"

namespace censorfit::detail {

namespace {

constexpr std::size_t panel_nodes = GaussRule::size;

/// The upwind discontinuous Galerkin form of d/dx on the Gauss nodes. It damps what a panel
/// cannot resolve, so early failures do no harm far out in the tail.
struct Derivative {
  Matrix weak{panel_nodes, panel_nodes};
  std::array<double, panel_nodes> at_left{};  // The Lagrange basis at the two ends.
  std::array<double, panel_nodes> at_right{};

  Derivative() {
    const GaussRule& rule = gauss_rule();
    std::array<double, panel_nodes> denominator{};
    denominator.fill(1);
    at_left = at_right = denominator;
    for (std::size_t i = 0; i != panel_nodes; ++i) {
      for (std::size_t j = 0; j != panel_nodes; ++j) {
        if (j == i) continue;
        const double apart = rule.node[i] - rule.node[j];
        denominator[i] *= apart;
        at_left[i] *= (-1 - rule.node[j]) / apart;
        at_right[i] *= (1 - rule.node[j]) / apart;
      }
    }
    for (std::size_t i = 0; i != panel_nodes; ++i) {
      for (std::size_t j = 0; j != panel_nodes; ++j) {
        weak(i, j) += at_left[i] * at_left[j];
        if (j == i) continue;
        const double slope = denominator[i] / denominator[j] / (rule.node[i] - rule.node[j]);
        weak(i, j) += rule.weight[i] * slope;
        weak(i, i) -= rule.weight[i] * slope;
      }
    }
  }
};

const Derivative& derivative() {
  static const Derivative made;
  return made;
}

struct Failure {
  double on_test;
  double mean_hazard;
  bool observed;
};

/// Carries `values` over one more failure. `inflow` holds the new functions at the panel's left
/// end, and is left holding them at its right end.
void advance(const Panel& panel, double on_test, Matrix& values, std::size_t columns,
             double* inflow) {
  const Derivative& form = derivative();
  Matrix system = form.weak;
  for (std::size_t i = 0; i != panel_nodes; ++i) {
    const double rate = on_test * panel.weight[i];
    const double share = form.at_left[i];
    system(i, i) += rate;
    for (std::size_t c = 0; c != columns; ++c)
      values(i, c) = rate * values(i, c) + share * inflow[c];
  }
  solve_positive(std::move(system), values, columns);
  std::fill_n(inflow, columns, 0);
  for (std::size_t i = 0; i != panel_nodes; ++i) {
    const double share = form.at_right[i];
    for (std::size_t c = 0; c != columns; ++c) inflow[c] += share * values(i, c);
  }
  checkpoint(2000 + 100 * static_cast<double>(columns));
}

/// Panels are laid out in ln E, each a few standard deviations of the failures that fall in it.
std::vector<Panel> lay_panels(const std::vector<Failure>& failures, const Growth& growth,
                              double cut) {
  double variance = 0;
  for (const Failure& failure : failures) variance += 1 / square(failure.on_test);
  const double first = failures.front().mean_hazard;
  const double end = failures.back().mean_hazard + 8 * sqrt(variance) +
                     integration_depth / (failures.back().on_test - growth.upper);
  const double longest = min(1.5, 3 / growth.upper);
  std::vector<Panel> panels;
  const auto lowest = static_cast<double>(std::ranges::find(failures, true, &Failure::observed) -
                                          failures.begin()) +
                      1;
  const double start = (cut > 0 ? min(first, cut) : first) *
                       exp(-max(80, integration_depth / (lowest - growth.lower)));
  for (double from = start; from < end;) {
    const auto passed = std::ranges::lower_bound(failures, from, {}, &Failure::mean_hazard);
    const double crowd = static_cast<double>(passed - failures.begin()) + 2;
    const double width = from < 1e-3 * first ? 3 : min(2 / sqrt(crowd), log1p(longest / from));
    const double to = from < cut ? min(from * exp(width), cut) : from * exp(width);
    panels.push_back(panel_at(from, log(to / from)));
    from = to;
  }
  return panels;
}

}  // namespace

Panel panel_at(double from, double width) {
  const GaussRule& rule = gauss_rule();
  Panel panel{};
  for (std::size_t i = 0; i != panel_nodes; ++i) {
    panel.hazard[i] = from * exp(width * (1 + rule.node[i]) / 2);
    panel.weight[i] = panel.hazard[i] * rule.weight[i] * width / 2;
  }
  return panel;
}

const std::array<double, GaussRule::size>& panel_end_weights() { return derivative().at_right; }

void walk_chain(const Scheme& scheme, const Growth& growth, std::size_t columns,
                const ChainVisitor& visit, double cut) {
  std::vector<Failure> failures;
  double mean = 0;
  for_each_stage(scheme, [&](std::size_t j, const Stage& stage) {
    for (std::int64_t left = scheme.skipped()[j]; left >= 0; --left) {
      const double on_test = stage.at_risk() + static_cast<double>(left);
      mean += 1 / on_test;
      failures.push_back({on_test, mean, left == 0});
    }
  });
  Matrix inflow(failures.size(), columns);
  const double n = failures[0].on_test;
  std::size_t first = 0;  // Failures before this one are over.
  std::size_t first_observed = 0;
  for (const Panel& panel : lay_panels(failures, growth, cut)) {
    const double e = panel.hazard.back();
    const double negligible =
        exp(-growth.depth - growth.upper * e + growth.lower * log(min(1, n * e))) / e;
    Matrix values(panel_nodes, columns);
    for (std::size_t i = 0; first == 0 && i != panel_nodes; ++i)
      values(i, 0) = n * exp(-n * panel.hazard[i]);
    for (std::size_t k = first, j = first_observed; k != failures.size(); ++k) {
      if (k != 0)
        advance(panel, failures[k].on_test, values, std::min(columns, 1 + j), &inflow(k, 0));
      if (failures[k].observed) visit(panel, j++, values);
      if (max(abs(values(0, 0)), abs(values(panel_nodes - 1, 0))) > negligible) continue;
      if (failures[k].mean_hazard > e) break;
      if (k == first && failures[k].mean_hazard < panel.hazard[0]) {
        ++first;
        first_observed = j;
      }
    }
  }
}

}  // namespace censorfit::detail
