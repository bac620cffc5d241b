#pragma once

#include "families/traits.hpp"

namespace censorfit::detail {

/// F(z) = 1 - e^-z for z > 0: only what Exponentiated asks of the family it raises to a power.
struct Exponential : FamilyDefaults {
  static constexpr bool bounded = true;

  static Tails tails(double /*shape*/) {
    return {.lower = {.end = 0, .power = 1}, .upper = {.end = infinity, .rate = 1}};
  }

  template <class T>
  static T log_cdf(const T& z, const Shape<T>& /*shape*/) {
    return log1mexp(-z);
  }

  template <class T>
  static T log_sf(const T& z, const Shape<T>& /*shape*/) {
    return -z;
  }

  /// ln(f/F).
  template <class T>
  static T log_reversed_hazard(const T& z, const Shape<T>& shape) {
    return -z - log_cdf(z, shape);
  }

  template <class V>
  static V quantile(const LogTails<V>& p, const Shape<V>& /*shape*/) {
    return -p.sf;
  }
};

}  // namespace censorfit::detail
