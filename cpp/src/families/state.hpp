// A base family at its shapes, as plain data that kernels can take.
#pragma once

#include <cstddef>
#include <cstdint>

#include "formula/program.hpp"

namespace censorfit::detail {

enum class Curve : std::uint8_t { log_pdf, log_cdf, log_sf };

/// The programs of a family that was given as a formula. Each array goes by Curve, and each
/// program puts out the parts of a Jet in order.
struct Tape {
  Program value[3];
  Program in_z[3];
  Program in_one_shape[max_shapes][3];
  Program in_all_shapes[3];
  /// Pairs (g, dg/dz) at z = 0, for each g that is linear in z and must be positive.
  Program guards;
  std::size_t guard_count;
  /// From the cumulative hazard to z, if `has_quantile`.
  Program quantile;
  bool has_quantile;
  bool cheap_upper_tail;
  /// Whether that keeps both tails, so that nothing has to polish it.
  bool quantile_is_exact;
};

/// V is double, or lanes that may each have shapes of their own.
template <class V>
struct FamilyAt {
  std::size_t index = 0;  ///< In BaseFamilies, unless there is a tape.
  const Tape* tape = nullptr;
  std::size_t active = 0;  ///< The shape that a derivative in one shape refers to.
  V shape[max_shapes] = {0.0, 0.0, 0.0};
  V coordinate = 0.0;  ///< Of the active shape.
  V lower = -infinity;
  V upper = infinity;
};

using FamilyState = FamilyAt<double>;

/// A curve's value at or beyond an end of the support.
template <class V, class Mask>
V beyond_support(Curve curve, const Mask& below) {
  return select(below, V(curve == Curve::log_sf ? 0 : -infinity),
                V(curve == Curve::log_cdf ? 0 : -infinity));
}

/// Extends a curve from the support to the whole line.
template <class V, std::size_t N>
Jet<V, N> confined(const Jet<V, N>& inside, Curve curve, const V& z, const V& lower,
                   const V& upper) {
  const auto below = z <= lower;
  const auto outside = below || z >= upper;
  if (!any(outside)) return inside;
  return select(outside, Jet<V, N>::constant(beyond_support<V>(curve, below)), inside);
}

/// The point whose cumulative hazard -ln S is e.
template <class V>
LogTails<V> tails_at_hazard(const V& e) {
  return {log1mexp(-e), -e};
}

}  // namespace censorfit::detail
