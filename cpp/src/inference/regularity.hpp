// How far a problem is from the regular case that large-sample theory describes.
#pragma once

#include "data/stages.hpp"
#include "estimators/model.hpp"

namespace censorfit::detail {

/// The chance that an extreme observed value lies within d of an estimated end of the support goes
/// as d to this power. At 2 or less the information is infinite (Smith 1985). The arguments count
/// the units at or beyond each extreme value.
inline double edge_order(const Model& model, const Standard& standard, double lowest,
                         double highest) {
  const auto order = [&](const Tail& tail, double units) {
    const bool fixed = std::isinf(tail.end) || (tail.end == 0 && model.fixed.has_loc);
    return fixed ? infinity : tail.power * units;
  };
  return min(order(standard.tails().lower, lowest), order(standard.tails().upper, highest));
}

inline double edge_order(const Model& model, const Standard& standard, const Scheme& scheme) {
  return edge_order(model, standard, static_cast<double>(scheme.skipped().front()) + 1,
                    last_at_risk(scheme));
}

/// The largest observed value has moments only of an order below this.
inline double moment_order(const Standard& standard, const Scheme& scheme) {
  const Tail& tail = standard.tails().upper;
  return std::isinf(tail.end) ? tail.power * last_at_risk(scheme) : infinity;
}

}  // namespace censorfit::detail
