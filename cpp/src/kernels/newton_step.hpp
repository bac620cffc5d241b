// One Newton step in (a, b), where z = b u - a, for scalars and for lanes alike.
#pragma once

#include <cstddef>

#include "kernels/closed_form.hpp"
#include "math/jet.hpp"

namespace censorfit::detail {

template <class V>
struct Point {
  V a;
  V b;
};

/// The directions in which a search may move.
struct Freedom {
  bool loc;
  bool scale;
  /// With only the scale free, the u whose z stays put.
  double pivot = 0;
};

/// A step that promises less than this in log-likelihood is the last; taking it leaves an error
/// of about as many standard errors.
inline constexpr double converged_gain = 1e-11;

template <class V>
struct NewtonStep {
  Point<V> move;
  V gain;  ///< Twice the rise that the quadratic model predicts.
  decltype(V() > 0.0) concave;
};

/// The step that would cancel `slope` under the curvature of `jet`.
template <class V, std::size_t P>
NewtonStep<V> newton_step(const Jet<V, P>& jet, const Freedom& freedom, const Point<V>& slope) {
  if (freedom.loc && freedom.scale) {
    // Elimination, unlike Cramer's rule, stays accurate on the narrow ridge near a support's end.
    const V inverse = -1.0 / jet(0, 0);
    const V coupling = jet(1, 0) * inverse;
    const V curvature = jet(1, 1) + coupling * jet(1, 0);
    const V along = slope.b + coupling * slope.a;
    const V across = slope.a * inverse;
    const V move_b = -along / curvature;
    return {{across + coupling * move_b, move_b},
            across * slope.a + along * move_b,
            jet(0, 0) < 0.0 && curvature < -1e-13 * abs(jet(1, 1))};
  }
  if (!freedom.loc && !freedom.scale) return {{V(0.0), V(0.0)}, V(0.0), V(1.0) > 0.0};
  const double da = freedom.loc ? 1 : freedom.pivot;
  const double db = freedom.loc ? 0 : 1;
  const V curvature = da * (da * jet(0, 0) + 2 * db * jet(1, 0)) + db * jet(1, 1);
  const V along = da * slope.a + db * slope.b;
  const V length = -along / curvature;
  return {{da * length, db * length}, along * length, curvature < 0.0};
}

template <class V, std::size_t P>
NewtonStep<V> newton_step(const Jet<V, P>& jet, const Freedom& freedom) {
  return newton_step(jet, freedom, Point<V>{jet.first[0], jet.first[1]});
}

/// Allows for rounding, which near a maximum exceeds the rise of a good step.
template <class V>
auto is_no_lower(const V& trial, const V& current) {
  return trial >= current - 1e-12 * (10.0 + abs(trial)) && abs(trial) < infinity;
}

/// The parameters of x = center + spread u.
template <class V>
LocScale<V> to_loc_scale(const Point<V>& at, const V& center, const V& spread) {
  const V scale = spread / at.b;
  return {center + at.a * scale, scale};
}

}  // namespace censorfit::detail
