// One term of the log-likelihood as a function of the parameters (a, b, shape), where z = b u - a.
// In these parameters the likelihood of a log-concave family is concave.
#pragma once

#include <cstddef>
#include <numbers>

#include "families/evaluator.hpp"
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
  if constexpr (N == 2) {
    out.first[2] = term.first[1];
    out(2, 0) = -term(1, 0);
    out(2, 1) = u * term(1, 0);
    out(2, 2) = term(1, 1);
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

/// ln(F(upper) - F(lower)). `curve(which, u)` gives a curve's jet in the parameters.
template <class CurveAt, class V>
auto interval_term(const CurveAt& curve, const V& lower, const V& upper, const V& b) {
  auto outer = curve(Curve::log_cdf, upper);
  auto inner = curve(Curve::log_cdf, lower);
  // ln F holds the upper tail accurately too, but only until it underflows.
  const auto far_up = inner.value > -1e-8;
  if (any(far_up)) {
    outer = select(far_up, curve(Curve::log_sf, lower), outer);
    inner = select(far_up, curve(Curve::log_sf, upper), inner);
  }
  const auto drop = inner - outer;
  const auto term = select(drop.value > -700.0, outer + log1mexp(drop), outer);
  const auto narrow = -drop.value <= 1e-3 * min(-outer.value, V(1.0));
  if (!any(narrow)) return term;
  return select(narrow, narrow_interval_term(curve, lower, upper - lower, b), term);
}

}  // namespace censorfit::detail
