// The normal distribution, for scalars and lanes. The polynomials are Chebyshev interpolants
// (mpmath.chebyfit).
#pragma once

#include <array>
#include <numbers>

#include "math/scalar.hpp"

namespace censorfit::detail {

inline constexpr double log_root_two_pi = 0.91893853320467274178;

/// The hazard at x >= 0, less x, to 2e-15. The subtraction itself would cancel far out.
template <class V>
V normal_hazard_excess(const V& x) {
  const V inverse = 1.0 / (x + 4.0);
  const V t = 1.0 - 8.0 * inverse;
  const V even = horner(t * t, 1.804857155915768, 0.40195670380644866, -0.13822449149106505,
                        0.031656527751079556, -0.004488592869381731, -0.000373565759280048,
                        0.0005947679786219582, -0.0002890349979161768, 0.00010437477735687797,
                        -3.1005834010810926e-05, 7.464075734069352e-06, -1.3026750421332581e-06,
                        1.2092741817440664e-07);
  const V odd = horner(t * t, -1.1822045015192792, 0.06751792792265662, 0.03370366766085787,
                       -0.020800454483315578, 0.007961413170404861, -0.0024858061982876026,
                       0.0006655572509836024, -0.0001505119796204935, 2.596105567201829e-05,
                       -1.955337058016633e-06, -6.640976302471407e-07, 2.840160145929499e-07,
                       -3.906712950026719e-08);
  return (even + t * odd) * inverse;
}

/// ln Phi(z) and its first two derivatives.
template <class V>
std::array<V, 3> normal_log_cdf(const V& z) {
  const V log_density = -0.5 * z * z - log_root_two_pi;
  const V excess = normal_hazard_excess(abs(z));
  const V hazard = abs(z) + excess;
  const auto lower = z < 0.0;
  if (all(lower)) return {log_density - log(hazard), hazard, -hazard * excess};
  const V density = exp(log_density);
  const V tail = density / hazard;
  const V rest = 1.0 - tail;
  const V inverse = 1.0 / rest;
  const V logarithm = log(select(lower, hazard, rest));
  const V slope = select(lower, hazard, density * inverse);
  // The last term of the value restores what rounding took from 1 - tail.
  return {select(lower, log_density - logarithm, logarithm + ((1.0 - rest) - tail) * inverse),
          slope, -slope * select(lower, excess, z + slope)};
}

/// The z <= 0 with ln Phi(z) = log_p.
template <class V>
V normal_lower_quantile(const V& log_p) {
  const V depth = sqrt(-2.0 * log_p);
  // Within 4e-7 for every p that a double can hold, so one step of Halley's method is enough.
  V z = horner(max(1.0 / sqrt(depth), V(0.158)), -0.00413599421409, 0.196779102286, 4.93036445268,
               -11.3923739653, 19.8893272029, -27.4790203539, 27.3057970286, -17.843341868,
               6.82282944224, -1.15595846107) -
        depth;
  z = min(z, V(-1e-300));
  auto open = log_p < -std::numbers::ln2 && depth < infinity;
  for (int iteration = 0; iteration != 8 && any(open); ++iteration) {
    const V excess = normal_hazard_excess(-z);
    const V miss = (-0.5 * z * z - log_root_two_pi) - log(excess - z) - log_p;
    const V step = miss / (excess - z + 0.5 * miss * excess);
    z = select(open, z - step, z);
    open = open && abs(step) > 3e-6;
  }
  return select(log_p >= -std::numbers::ln2, V(0.0), z);
}

/// The z with Phi(z) = p.
inline double normal_quantile(double p) {
  return p <= 0.5 ? normal_lower_quantile(log(p)) : -normal_lower_quantile(log1p(-p));
}

}  // namespace censorfit::detail
