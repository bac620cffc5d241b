#include "math/normal.hpp"

#include <numbers>

#include "math/scalar.hpp"

namespace censorfit::detail {

std::array<double, 3> normal_log_cdf(double z) {
  const double log_density = -0.5 * z * z - log_root_two_pi;
  if (z < -8) {
    // Laplace's continued fraction gives phi/Phi + z itself, which would otherwise cancel.
    double excess = 0;
    for (int k = 20; k >= 1; --k) excess = k / (excess - z);
    const double rate = excess - z;
    return {log_density - log(rate), rate, -rate * excess};
  }
  const double tail = 0.5 * std::erfc(abs(z) / std::numbers::sqrt2);
  const double rate = exp(log_density) / (z < 0 ? tail : 1 - tail);
  return {z < 0 ? log(tail) : log1p(-tail), rate, -rate * (z + rate)};
}

double normal_lower_quantile(double log_p) {
  if (log_p == -infinity) return -infinity;
  if (log_p >= -std::numbers::ln2) return 0;
  // The start is the tail's asymptote, bent to pass through the median. Halley's method follows.
  const double depth = -2 * (log_p + std::numbers::ln2);
  double z = -sqrt(max(depth - log1p(0.5 * std::numbers::pi * depth), 0.1 * min(depth, 1) * depth));
  for (int iteration = 0; iteration != 12; ++iteration) {
    const auto [value, slope, curvature] = normal_log_cdf(z);
    const double newton = (value - log_p) / slope;
    const double step = newton / (1 - 0.5 * newton * curvature / slope);
    z -= step;
    if (abs(step) < 1e-6 * abs(z)) break;
  }
  return z;
}

double normal_quantile(double p) {
  return p <= 0.5 ? normal_lower_quantile(log(p)) : -normal_lower_quantile(log1p(-p));
}

}  // namespace censorfit::detail
