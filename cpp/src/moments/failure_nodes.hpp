// Quadrature rules on the cumulative hazard E, for where the failures of a test fall.
#pragma once

#include <vector>

#include "data/rule.hpp"
#include "moments/hazard_chain.hpp"

namespace censorfit::detail {

struct HazardNode {
  double hazard;
  double weight;
};

/// For the `rank`-th smallest of standard exponential variates, of which `at_risk` are at least as
/// large.
std::vector<HazardNode> rank_nodes(double rank, double at_risk, const Growth& growth);

/// For all failures that a hybrid, adaptive or random plan times. The weights add up to their
/// expected number.
std::vector<HazardNode> failure_nodes(const Distribution& truth, const Rule& rule,
                                      const Growth& growth);

/// The expected number of units that are running after the inspection before each one.
std::vector<double> running_at_inspections(const Distribution& truth, const Rule& rule);

/// Up to this many units, that allows for the rounding of each withdrawal.
inline constexpr double most_units_counted = 20'000;

}  // namespace censorfit::detail
