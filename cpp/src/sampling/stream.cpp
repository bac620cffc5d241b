#include "sampling/stream.hpp"

#include <cmath>
#include <numbers>

namespace censorfit::detail {

/// Marsaglia and Tsang's method, for a shape of at least 1.
double Stream::gamma(double shape) {
  const double d = shape - 1.0 / 3;
  while (true) {
    const double radius = sqrt(2 * exponential());
    const double y = radius * std::cos(2 * std::numbers::pi * uniform()) / sqrt(9 * d);
    if (y > -1 && -exponential() < 3 * d * (log1p(y) - y * horner(y, 1.0, -1 / 2., 1 / 3.)))
      return d * (1 + y) * square(1 + y);
  }
}

double Stream::failures(double n, double hazard) {
  double p = -std::expm1(-hazard);
  double count = 0;
  // One order statistic settles all units on one side of it.
  while (n * min(p, 1 - p) > 40) {
    const double rank = std::floor(n * p);
    const double below = gamma(rank);
    const double x = below / (below + gamma(n + 1 - rank));
    count += x <= p ? rank : 0;
    n = x <= p ? n - rank : rank - 1;
    p = x <= p ? (p - x) / (1 - x) : p / x;
  }
  const double rare = min(p, 1 - p);
  double term = exp(n * log1p(-rare));
  double left = uniform() - term;
  double k = 0;
  for (; left > 0 && k < n && term > 0; left -= term) {  // NOLINT(bugprone-float-loop-counter)
    term *= (n - k) / (k + 1) * rare / (1 - rare);
    k += 1;
  }
  return count + (p > 0.5 ? n - k : k);
}

}  // namespace censorfit::detail
