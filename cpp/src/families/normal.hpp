#pragma once

#include "families/traits.hpp"
#include "math/normal.hpp"

namespace censorfit::detail {

struct Normal : FamilyDefaults {
  static constexpr bool slow_quantile = true;

  static Tails tails(double /*shape*/) { return {}; }
  static double mean(double /*shape*/) { return 0; }
  static double variance(double /*shape*/) { return 1; }

  template <class T>
  static T log_pdf(const T& z, const Shape<T>& /*shape*/) {
    using V = typename T::Value;
    return chain(z, -0.5 * square(z.value) - log_root_two_pi, -z.value, V(-1.0));
  }

  template <class T>
  static T log_cdf(const T& z, const Shape<T>& /*shape*/) {
    const auto [value, slope, curvature] = normal_log_cdf(z.value);
    return chain(z, value, slope, curvature);
  }

  template <class T>
  static T log_sf(const T& z, const Shape<T>& shape) {
    return log_cdf(-z, shape);
  }

  template <class V>
  static V quantile(const LogTails<V>& p, const Shape<V>& /*shape*/) {
    const V z = normal_lower_quantile(min(p.cdf, p.sf));
    return select(p.cdf <= p.sf, z, -z);
  }
};

}  // namespace censorfit::detail
