// One term of the log-likelihood as a function of the parameters (a, b, shape), where z = b u - a.
// In these parameters the likelihood of a log-concave family is concave.
#pragma once

#include <cstddef>
#include <numbers>

#include "families/state.hpp"
#include "math/log_exp.hpp"

namespace censorfit::detail {

/// Turns derivatives in (z, shape) into derivatives in (a, b, shape).
template <class V, std::size_t N>
Jet<V, N + 1> in_parameters(const Jet<V, N>& term, const V& u) {
  Jet<V, N + 1> out;
  out.value = term.value;
  out.first[0] = -term.first[0];
  out.first[1] = u * term.first[0];
  out(0, 0) = term(0, 0);
  out(1, 0) = -(u * term(0, 0));
  out(1, 1) = u * (u * term(0, 0));
  for (std::size_t i = 1; i != N; ++i) {
    out.first[i + 1] = term.first[i];
    out(i + 1, 0) = -term(i, 0);
    out(i + 1, 1) = u * term(i, 0);
    for (std::size_t j = 1; j <= i; ++j) out(i + 1, j + 1) = term(i, j);
  }
  return out;
}

/// ln b, which turns a density of z into a density of u.
template <std::size_t P, class V>
Jet<V, P> log_stretch(const V& b) {
  auto out = Jet<V, P>::constant(log(b));
  out.first[1] = 1.0 / b;
  out(1, 1) = -square(out.first[1]);
  return out;
}

/// The log-probability of a narrow interval, by two-point Gauss quadrature of the density. At
/// width 0, as with a tie across a gap, it is the log-density.
template <class CurveAt, class V>
auto narrow_interval_term(const CurveAt& curve, const V& lower, const V& width, const V& b) {
  constexpr double node = 0.5 - 0.5 * std::numbers::inv_sqrt3;
  const auto near = curve(Curve::log_pdf, lower + node * width);
  const auto rise = curve(Curve::log_pdf, lower + (1 - node) * width) - near;
  const V ratio = exp(rise.value);
  const V share = ratio / (1.0 + ratio);
  const V log_mean = log(0.5 + 0.5 * ratio) + select(width > 0.0, log(width), V(0.0));
  return near + chain(rise, log_mean, share, share * (1.0 - share)) +
         log_stretch<decltype(near)::variables>(b);
}

/// ln(F(upper) - F(lower)), given either tail's curve at both ends. `curve(which, u)` gives a
/// curve's jet in the parameters.
template <class CurveAt, class V, class T>
T interval_term(const CurveAt& curve, Curve tail, const T& at_lower, const T& at_upper,
                const V& lower, const V& upper, const V& b) {
  const bool from_below = tail == Curve::log_cdf;
  T outer = from_below ? at_upper : at_lower;
  T inner = from_below ? at_lower : at_upper;
  // One tail holds the other accurately too, but only until it underflows.
  const auto far = inner.value > -1e-8;
  if (any(far)) {
    const Curve other = from_below ? Curve::log_sf : Curve::log_cdf;
    outer = select(far, curve(other, from_below ? lower : upper), outer);
    inner = select(far, curve(other, from_below ? upper : lower), inner);
  }
  const auto drop = inner - outer;
  const auto term = select(drop.value > -700.0, outer + log1mexp(drop), outer);
  const auto narrow = -drop.value <= 1e-3 * min(-outer.value, V(1.0));
  if (!any(narrow)) return term;
  return select(narrow, narrow_interval_term(curve, lower, upper - lower, b), term);
}

}  // namespace censorfit::detail
