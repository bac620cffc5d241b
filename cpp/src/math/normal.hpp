#pragma once

#include <array>

namespace censorfit::detail {

inline constexpr double log_root_two_pi = 0.91893853320467274178;

/// ln Phi(z) and its first two derivatives.
std::array<double, 3> normal_log_cdf(double z);

/// The z <= 0 with ln Phi(z) = log_p.
double normal_lower_quantile(double log_p);

/// The z with Phi(z) = p.
double normal_quantile(double p);

}  // namespace censorfit::detail
