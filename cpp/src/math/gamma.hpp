// The gamma function and its incomplete forms, with derivatives in their parameter.
#pragma once

#include <array>
#include <cstddef>

namespace censorfit::detail {

/// ln Gamma(a) and its first two derivatives, for a > 0.
std::array<double, 3> log_gamma(double a);

/// Derivative number 0, 1 or 2 in a of ln P(a, z), or of ln Q(a, z) if `upper`.
double log_gamma_tail(double a, double z, bool upper, std::size_t order);

}  // namespace censorfit::detail
