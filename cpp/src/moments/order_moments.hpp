#pragma once

#include <cstdint>
#include <vector>

#include "censorfit/scheme.hpp"
#include "families/standard.hpp"
#include "math/matrix.hpp"

namespace censorfit::detail {

struct OrderMoments {
  /// The limit on the last observed rank, or on the failures of a progressive scheme.
  static constexpr std::int64_t max_failures = 500;

  std::vector<double> mean;
  Matrix covariance;
};

/// Toward one end, a value grows as its tail probability to minus this power.
double growth_of_values(const Standard& standard, double log_scale, bool upper);
/// The upper growth that a quadrature must allow for, with so many units at or beyond the value. A
/// power of the hazard, as for the Weibull, only moves the mass outward.
double outward_growth(double growth, double units, double log_scale);

/// The moments of the observed values of Z, or of exp(log_scale Z) if log_scale is not 0.
/// Throws if they do not exist.
OrderMoments order_moments(const Standard& standard, const Scheme& scheme, double log_scale = 0);

}  // namespace censorfit::detail
