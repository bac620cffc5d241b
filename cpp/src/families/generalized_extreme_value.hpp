#pragma once

#include <cmath>

#include "families/gumbel.hpp"

namespace censorfit::detail {

/// F(z) = exp(-(1 - c z)^(1/c)): y = -ln(1 - c z)/c has the Gumbel distribution.
struct GeneralizedExtremeValue : FamilyDefaults {
  static constexpr ShapeKind shape_kind = ShapeKind::real;
  static constexpr ShapeRange shape_range{.lowest = -10, .start = 0, .highest = 10, .step = 0.25};
  static constexpr bool bounded = true;
  static constexpr bool moving_ends = true;

  static Tails tails(double c) {
    if (c == 0) return Gumbel::tails(c);
    if (c < 0)
      return {.lower = {.end = 1 / c}, .upper = {.end = infinity, .power = -1 / c, .rate = 0}};
    const double rate = c < 1 ? infinity : static_cast<double>(c == 1);
    return {.lower = {.end = -infinity, .rate = rate}, .upper = {.end = 1 / c, .power = 1 / c}};
  }

  // Near c = 0 these cancel, and quadrature does well.
  static double mean(double c) {
    return abs(c) < 0.2 ? not_a_number : (1 - std::tgamma(1 + c)) / c;
  }
  static double variance(double c) {
    if (abs(c) < 0.2) return not_a_number;
    return c > 85 ? infinity : (std::tgamma(1 + 2 * c) - square(std::tgamma(1 + c))) / square(c);
  }

  template <class T>
  static T log_pdf(const T& z, const Shape<T>& c) {
    const T y = to_gumbel(z.value, c);
    return Gumbel::log_pdf(y, c) + c.value * y;
  }

  template <class T>
  static T log_cdf(const T& z, const Shape<T>& c) {
    return Gumbel::log_cdf(to_gumbel(z.value, c), c);
  }

  template <class T>
  static T log_sf(const T& z, const Shape<T>& c) {
    return Gumbel::log_sf(to_gumbel(z.value, c), c);
  }

  template <class V>
  static V quantile(const LogTails<V>& p, const Shape<V>& c) {
    const V y = Gumbel::quantile(p, c);
    const V t = c.value * y;
    return select(abs(t) < 1e-17, y, -exp_pair(-t).expm1 / c.value);
  }

 private:
  /// y as a jet in z and c, which are always the first and second variable.
  template <class T>
  static T to_gumbel(const typename T::Value& z, const Shape<T>& shape) {
    using V = typename T::Value;
    const V c = shape.value.value;
    const V t = c * z;
    const V room = min(fused(-c, z, V(1.0)), V(1.7e308));
    const V slope = 1.0 / room;
    // The second term restores what rounding took from 1 - c z, where 1 - room is exact.
    const V log_room =
        log(room) + select(room > 0.5 && room < 1e15, fused(-c, z, 1.0 - room) * slope, V(0.0));
    T y = T::constant(select(abs(t) < 1e-17, z, -log_room / c));
    if constexpr (T::variables >= 1) {
      y.first[0] = slope;
      y(0, 0) = c * square(slope);
    }
    if constexpr (T::variables >= 2) {
      // Both derivatives in c cancel for small t. There y_cc = z^3 sum (k+1)(k+2)/(k+3) t^k.
      const V series = horner(t, 2. / 3, 6. / 4, 12. / 5, 20. / 6, 30. / 7, 42. / 8, 56. / 9,
                              72. / 10, 90. / 11, 110. / 12);
      const auto small = abs(t) < 0.03;
      const V stretch = square(z * slope);
      const V inverse = 1.0 / c;
      const V by_shape = (z * slope - y.value) * inverse;
      y(1, 1) = select(small, z * square(z) * series, (stretch - 2.0 * by_shape) * inverse);
      y.first[1] = select(small, 0.5 * (stretch - c * y(1, 1)), by_shape);
      y(1, 0) = z * square(slope);
    }
    return y;
  }
};

}  // namespace censorfit::detail
