// How far a problem is from the regular case that large-sample theory describes.
#pragma once

#include <cmath>

#include "data/rule.hpp"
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
  return min(order(standard.lower_tail(), lowest), order(standard.upper_tail(), highest));
}

/// The units at or beyond an extreme observed value, in the worst case.
inline double fewest_beyond(const Rule& rule, bool upper) {
  if (rule.is_ranked()) return units_beyond(rule.ranked, upper);
  return rule.kind == Rule::Kind::inspection ? infinity : 1;
}

inline double edge_order(const Model& model, const Standard& standard, const Rule& rule) {
  return edge_order(model, standard, fewest_beyond(rule, false), fewest_beyond(rule, true));
}

/// The extreme observed values have moments only of an order below this.
inline double moment_order(const Standard& standard, const Rule& rule) {
  const auto order = [&](bool upper) {
    const Tail tail = standard.tail(upper);
    const bool stopped = upper && rule.kind == Rule::Kind::hybrid && rule.at_least < rule.size;
    return std::isinf(tail.end) && !stopped ? tail.power * fewest_beyond(rule, upper) : infinity;
  };
  return min(order(false), order(true));
}

}  // namespace censorfit::detail
