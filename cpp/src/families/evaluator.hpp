// A family's formulas, extended to the whole real line and seeded for differentiation.
#pragma once

#include <cstddef>
#include <cstdint>

#include "families/traits.hpp"

namespace censorfit::detail {

/// A base family at one shape, as plain data that kernels can take.
struct FamilyState {
  std::size_t index = 0;  // In BaseFamilies.
  double shape = 0;
  double log_shape = 0;
  double lower = -infinity;
  double upper = infinity;
};

enum class Curve : std::uint8_t { log_pdf, log_cdf, log_sf };

/// Gives values (N = 0), derivatives in z (N = 1), or in z and the shape's coordinate (N = 2).
template <class F, class V, std::size_t N>
class Evaluator {
 public:
  using T = Jet<V, N>;

  explicit Evaluator(const FamilyState& state)
      : lower_(state.lower),
        upper_(state.upper),
        shape_{T::template variable<1>(V(state.shape)),
               T::template variable<1>(V(state.log_shape))} {
    if constexpr (F::shape_kind == ShapeKind::positive) {
      const V shape(state.shape);
      shape_.value = chain(shape_.log, shape, shape, shape);
    }
  }

  template <Curve C>
  [[nodiscard]] T at(const V& z) const {
    const T inside = formula<C>(T::template variable<0>(z));
    if constexpr (F::bounded) {
      const auto below = z <= lower_;
      const auto outside = below || z >= upper_;
      if (any(outside)) return select(outside, T::constant(beyond<C>(below)), inside);
    }
    return inside;
  }

  /// The value at or beyond an end of the support.
  template <Curve C, class Mask>
  static V beyond(const Mask& below) {
    return select(below, V(C == Curve::log_sf ? 0 : -infinity),
                  V(C == Curve::log_cdf ? 0 : -infinity));
  }

 private:
  template <Curve C>
  [[nodiscard]] T formula(const T& z) const {
    if constexpr (C == Curve::log_pdf) {
      return F::log_pdf(z, shape_);
    } else if constexpr (C == Curve::log_cdf) {
      return F::log_cdf(z, shape_);
    } else {
      return F::log_sf(z, shape_);
    }
  }

  V lower_;
  V upper_;
  Shape<T> shape_;
};

template <class F, class V>
V quantile_of(const FamilyState& state, const LogTails<V>& p) {
  return F::quantile(p, Shape<V>{V(state.shape), V(state.log_shape)});
}

/// The point whose cumulative hazard -ln S is e.
template <class V>
LogTails<V> tails_at_hazard(const V& e) {
  return {log1mexp(-e), -e};
}

}  // namespace censorfit::detail
