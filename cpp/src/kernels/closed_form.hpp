// Every closed-form estimator has one shape, and differs from the others only in its weights:
//
//   m = center . x      y = x - m      constant sigma^2 + (linear . y) sigma + y' C y = 0
//   theta = m + shift sigma
//
// where C is tridiagonal. A known location replaces m, and a known scale the equation.
#pragma once

#include <cstddef>

#include "math/scalar.hpp"

namespace censorfit::detail {

/// Known values on the scale of the base family.
struct Fixed {
  bool has_loc = false;
  bool has_scale = false;
  double loc = 0;
  double scale = 1;

  /// The same knowledge about samples from the standard distribution.
  [[nodiscard]] Fixed standardised() const { return {has_loc, has_scale}; }
};

struct ClosedForm {
  std::size_t size;
  const double* center;
  const double* linear;
  const double* diagonal;  ///< Null for an estimator that is linear in the data.
  const double* beside;    ///< Twice the entry that joins j and j - 1. Null if there are no gaps.
  double constant;
  double shift;
  double lower;  ///< The ends of the standard support.
  double upper;
};

template <class V>
struct LocScale {
  V loc;
  V scale;
};

template <class V, class Values>
V weighted_center(const ClosedForm& form, Values x) {
  // Differences from a middle value lose nothing to a large offset.
  const V middle = x(form.size / 2);
  V sum(0.0);
  CENSORFIT_UNROLL_TWICE
  for (std::size_t j = 0; j != form.size; ++j) sum = sum + form.center[j] * (x(j) - middle);
  return middle + sum;
}

/// The scale from the deviations y(j), where the equation is quadratic.
template <class V, class Values>
V positive_root(const ClosedForm& form, Values y) {
  V linear(0.0);
  V quadratic(0.0);
  CENSORFIT_UNROLL_TWICE
  for (std::size_t j = 0; j != form.size; ++j) {
    const V here = y(j);
    linear = linear + form.linear[j] * here;
    quadratic = quadratic + form.diagonal[j] * here * here;
  }
  for (std::size_t j = 1; form.beside != nullptr && j != form.size; ++j) {
    if (form.beside[j] != 0) quadratic = quadratic + form.beside[j] * y(j - 1) * y(j);
  }
  const V root = sqrt(square(linear) - 4 * form.constant * quadratic);
  // The same root, written so that `root` and `linear` never cancel.
  const auto positive = linear > 0.0;
  return select(positive, -2.0 * quadratic, root - linear) /
         select(positive, linear + root, V(2 * form.constant));
}

template <class V, class Values>
V solve_for_scale(const ClosedForm& form, const V& center, Values x) {
  const auto y = [&](std::size_t j) { return x(j) - center; };
  if (form.diagonal == nullptr) {
    V linear(0.0);
    CENSORFIT_UNROLL_TWICE
    for (std::size_t j = 0; j != form.size; ++j) linear = linear + form.linear[j] * y(j);
    return linear * (-1 / form.constant);
  }
  // Squares of raw values would overflow or vanish in extreme units.
  const V reach = max(abs(y(0)), abs(y(form.size - 1)));
  const auto extreme = reach < 1e-30 || reach > 1e30;
  if (!any(extreme)) return positive_root<V>(form, y);
  const V unit = select(extreme, reach, V(1.0));
  return unit * positive_root<V>(form, [&](std::size_t j) { return y(j) / unit; });
}

/// x(j) gives the j-th smallest value.
template <class V, class Values>
LocScale<V> evaluate(const ClosedForm& form, const Fixed& fixed, Values x) {
  const V center = fixed.has_loc ? V(fixed.loc) : weighted_center<V>(form, x);
  const V scale = fixed.has_scale ? V(fixed.scale) : solve_for_scale(form, center, x);
  return {center + form.shift * scale, scale};
}

template <class V>
auto is_usable(const LocScale<V>& estimate) {
  return estimate.scale > 0.0 && estimate.scale < infinity && abs(estimate.loc) < infinity;
}

/// Whether the fitted support holds the first and the last value.
template <class V>
auto covers(const ClosedForm& form, const LocScale<V>& estimate, const V& first, const V& last) {
  return first - estimate.loc > estimate.scale * form.lower &&
         last - estimate.loc < estimate.scale * form.upper;
}

}  // namespace censorfit::detail
