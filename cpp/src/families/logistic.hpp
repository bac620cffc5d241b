#pragma once

#include "families/traits.hpp"

namespace censorfit::detail {

/// F(z) = 1/(1 + e^-z).
struct Logistic : FamilyDefaults {
  static Tails tails(double /*shape*/) {
    return {.lower = {.end = -infinity, .rate = 1}, .upper = {.end = infinity, .rate = 1}};
  }

  template <class T>
  static T log_pdf(const T& z, const Shape<T>& /*shape*/) {
    const LogTails<T> both = log_tails(z);
    return both.cdf + both.sf;
  }

  template <class T>
  static T log_cdf(const T& z, const Shape<T>& /*shape*/) {
    return log_tails(z).cdf;
  }

  template <class T>
  static T log_sf(const T& z, const Shape<T>& /*shape*/) {
    return log_tails(z).sf;
  }

  /// ln(f/F).
  template <class T>
  static T log_reversed_hazard(const T& z, const Shape<T>& shape) {
    return log_sf(z, shape);
  }

  template <class V>
  static V quantile(const LogTails<V>& p, const Shape<V>& /*shape*/) {
    return p.cdf - p.sf;
  }

 private:
  template <class T>
  static LogTails<T> log_tails(const T& z) {
    using V = typename T::Value;
    const V odds = exp(-abs(z.value));
    const V log_larger = -log1p(odds);
    const V larger = 1.0 / (1.0 + odds);
    const V smaller = odds * larger;
    const V curvature = -smaller * larger;
    const auto upper = z.value > 0.0;
    return {
        chain(z, log_larger + min(z.value, V(0.0)), select(upper, smaller, larger), curvature),
        chain(z, log_larger - max(z.value, V(0.0)), -select(upper, larger, smaller), curvature)};
  }
};

}  // namespace censorfit::detail
