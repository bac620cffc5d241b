#pragma once

#include "families/traits.hpp"

namespace censorfit::detail {

/// F(z) = 1 - exp(-e^z).
struct SmallestExtremeValue : FamilyDefaults {
  static constexpr bool cheap_upper_tail = true;

  static Tails tails(double /*shape*/) { return {.lower = {.end = -infinity, .rate = 1}}; }

  template <class T>
  static T log_pdf(const T& z, const Shape<T>& /*shape*/) {
    return z - exp(z);
  }

  template <class T>
  static T log_cdf(const T& z, const Shape<T>& /*shape*/) {
    const Lower at(z.value);
    return chain(z, at.log_cdf, at.rate, at.rate * at.log_rate_slope);
  }

  template <class T>
  static T log_sf(const T& z, const Shape<T>& /*shape*/) {
    return -exp(z);
  }

  /// ln(f/F).
  template <class T>
  static T log_reversed_hazard(const T& z, const Shape<T>& /*shape*/) {
    const Lower at(z.value);
    return chain(z, (z.value - at.log_cdf) - at.hazard, at.log_rate_slope,
                 -at.hazard - at.rate * at.log_rate_slope);
  }

  template <class V>
  static V quantile(const LogTails<V>& p, const Shape<V>& /*shape*/) {
    return log_cumulative_hazard(p);
  }

 private:
  template <class V>
  struct Lower {
    V hazard;
    V log_cdf;
    V rate;  // f/F
    V log_rate_slope;

    explicit Lower(const V& z) : hazard(exp(z)) {
      // Past these limits nothing below changes, but 0/0 or 0 * infinity would arise.
      const V u = min(max(hazard, V(1e-300)), V(1e100));
      const ExpPair<V> survival = exp_pair(-u);
      log_cdf = select(z < negligible_log, z, log1mexp(survival));
      rate = u * survival.exp * (-1.0 / survival.expm1);
      // 1 - u - rate cancels for small u.
      log_rate_slope =
          select(u < 0.01, u * horner(u, -0.5, -1.0 / 12, 0.0, 1.0 / 720), 1.0 - u - rate);
    }
  };
};

}  // namespace censorfit::detail
