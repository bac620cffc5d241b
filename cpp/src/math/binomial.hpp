// The number of failures among n units, each of which meets a cumulative hazard.
#pragma once

#include <cmath>

#include "math/scalar.hpp"

namespace censorfit::detail {

/// Calls visit(k, probability) for every k that is not negligible.
template <class Visit>
void for_each_binomial(double n, double hazard, Visit visit) {
  const double odds = std::expm1(hazard);
  const double mode = min(n, std::floor((n + 1) * -std::expm1(-hazard)));
  // Ratios from the mode outward need no factorials, which would cancel for a large n.
  const auto walk = [&](double at_mode, auto take) {
    double term = at_mode;
    for (double k = mode; k <= n && term > 1e-30 * at_mode;
         ++k) {  // NOLINT(bugprone-float-loop-counter): whole numbers.
      take(k, term);
      term *= (n - k) / (k + 1) * odds;
    }
    term = at_mode;
    for (double k = mode; k > 0 && term > 1e-30 * at_mode;
         --k) {  // NOLINT(bugprone-float-loop-counter)
      term *= k / (n - k + 1) / odds;
      take(k - 1, term);
    }
  };
  double total = 0;
  walk(1, [&](double /*k*/, double term) { total += term; });
  walk(1 / total, visit);
}

/// The chance of at most k failures.
inline double binomial_cdf(double k, double n, double hazard) {
  const double mean = n * -std::expm1(-hazard);
  if (const double reach = 15 * sqrt(mean) + 80; abs(k - mean) > reach) return k < mean ? 0 : 1;
  double sum = 0;
  for_each_binomial(
      n, hazard, [&](double failed, double probability) { sum += failed <= k ? probability : 0; });
  return sum;
}

}  // namespace censorfit::detail
