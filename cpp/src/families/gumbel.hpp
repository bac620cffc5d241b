#pragma once

#include "families/smallest_extreme_value.hpp"

namespace censorfit::detail {

/// F(z) = exp(-e^-z), the mirror image of the smallest extreme value distribution.
struct Gumbel : FamilyDefaults {
  using Mirror = SmallestExtremeValue;

  static Tails tails(double /*shape*/) { return {.upper = {.end = infinity, .rate = 1}}; }

  template <class T>
  static T log_pdf(const T& z, const Shape<T>& shape) {
    return Mirror::log_pdf(-z, shape);
  }

  template <class T>
  static T log_cdf(const T& z, const Shape<T>& shape) {
    return Mirror::log_sf(-z, shape);
  }

  template <class T>
  static T log_sf(const T& z, const Shape<T>& shape) {
    return Mirror::log_cdf(-z, shape);
  }

  template <class V>
  static V quantile(const LogTails<V>& p, const Shape<V>& shape) {
    return -Mirror::quantile(p.reflected(), shape);
  }
};

}  // namespace censorfit::detail
