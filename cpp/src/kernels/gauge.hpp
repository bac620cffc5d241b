#pragma once

#include <cstdint>

#include "kernels/newton_step.hpp"

namespace censorfit::detail {

enum class GaugeKind : std::uint8_t {
  point,  ///< The u of a location or quantile whose z is `mark`.
  time,   ///< The z of a time whose u is `mark`.
  scale,  ///< The logarithm of the scale.
};

/// A target's coordinate as a function of (a, b), at fixed shapes.
template <class V>
struct Gauge {
  GaugeKind kind;
  V mark;

  [[nodiscard]] V coordinate(const Point<V>& at) const {
    if (kind == GaugeKind::scale) return -log(at.b);
    return kind == GaugeKind::time ? at.b * mark - at.a : (at.a + mark) / at.b;
  }

  /// The u whose z stays put while the coordinate does.
  [[nodiscard]] V pivot(const Point<V>& at) const {
    return min(max(kind == GaugeKind::time ? mark : coordinate(at), V(-1e100)), V(1e100));
  }

  /// The direction in which the coordinate rises fastest.
  [[nodiscard]] Point<V> rise(const Point<V>& at) const {
    if (kind == GaugeKind::scale) return {V(0.0), V(-1.0)};
    const V u = pivot(at);
    const V unit = (kind == GaugeKind::time ? -1.0 : 1.0) / max(V(1.0), abs(u));
    return {unit, -u * unit};
  }
};

}  // namespace censorfit::detail
