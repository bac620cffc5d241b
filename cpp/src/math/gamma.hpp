// The gamma function and its incomplete forms, with derivatives in their parameter, for scalars and
// lanes. N is 1 for those derivatives, and 0 for the value alone.
#pragma once

#include <cstddef>

#include "math/log_exp.hpp"
#include "math/normal.hpp"

namespace censorfit::detail {

/// ln Gamma(a), for a > 0.
template <std::size_t N, class V>
Jet<V, N> log_gamma(V a) {
  // Stirling's series, after the recurrence has carried a far enough.
  V product(1.0);
  V first(0.0);
  V second(0.0);
  a = select(a > 0.0, a, V(not_a_number));
  while (any(a < 12.0)) {
    product = select(a < 12.0, product * a, product);
    if constexpr (N != 0) {
      const V inverse = select(a < 12.0, 1.0 / a, V(0.0));
      first = first - inverse;
      second = second + square(inverse);
    }
    a = select(a < 12.0, a + 1.0, a);
  }
  const V r = 1.0 / a;
  const V w = r * r;
  const V log_a = log(a);
  return chain(
      Jet<V, N>::template variable<0>(a),
      (a - 0.5) * log_a - a + log_root_two_pi - log(product) +
          r * horner(w, 1 / 12., -1 / 360., 1 / 1260., -1 / 1680., 1 / 1188., -691 / 360360.),
      first + log_a - 0.5 * r -
          w * horner(w, 1 / 12., -1 / 120., 1 / 252., -1 / 240., 1 / 132., -691 / 32760.),
      second + r + 0.5 * w +
          r * w * horner(w, 1 / 6., -1 / 30., 1 / 42., -1 / 30., 5 / 66., -691 / 2730.));
}

template <class V, std::size_t N>
class IncompleteGamma {
 public:
  using T = Jet<V, N>;

  IncompleteGamma(const V& a, const V& z)
      : a_(T::template variable<0>(a)), z_(z), unit_(max(V(1.0), sqrt(a))) {}

  /// ln P(a, z), or ln Q(a, z) if `upper`.
  [[nodiscard]] T log_tail(bool upper) const {
    const V a = a_.value;
    const auto valid = z_ > 0.0 && z_ < infinity && a > 0.0;
    // The series is the cheaper one, and goes as far as 1 - P keeps its digits.
    const auto by_series = z_ < a + select(a >= 1.0 && a <= 10.0, V(5.0), V(1.0));
    const T sum = select(by_series, series(valid && by_series), fraction(valid && !by_series));
    const V inverse = 1.0 / sum.value;
    const T tail = plus(log(z_) * a_, -z_) - log_gamma<N>(select(by_series, a + 1.0, a)) +
                   chain(sum, log(sum.value), inverse, -square(inverse));
    const T other = select(tail.value < -700.0, -exp(tail), log1mexp(tail));
    return select(valid, select(by_series, upper ? other : tail, upper ? tail : other),
                  T::constant(V(not_a_number)));
  }

 private:
  static T plus(T x, const V& constant) {
    x.value = x.value + constant;
    return x;
  }
  static T reciprocal(const T& x) {
    const V r = 1.0 / x.value;
    return chain(x, r, -r * r, 2.0 * r * r * r);
  }
  [[nodiscard]] V magnitude(const T& x) const {
    if constexpr (N == 0) {
      return abs(x.value);
    } else {
      return abs(x.value) + unit_ * (abs(x.first[0]) + unit_ * abs(x.second[0]));
    }
  }

  /// The sum of z^k/((a + 1) ... (a + k)).
  template <class Mask>
  [[nodiscard]] T series(Mask open) const {
    T term = T::constant(V(1.0));
    T sum = term;
    for (int k = 1; k < 1'000'000 && any(open);) {
      term = select(open, term, T::constant(V(0.0)));
      for (const int end = k + 4; k != end; ++k) {
        term = term * (z_ * reciprocal(plus(a_, V(k))));
        sum = sum + term;
      }
      open = magnitude(term) > 1e-17 * sum.value;
    }
    return sum;
  }

  /// Legendre's continued fraction, by Lentz's method.
  template <class Mask>
  [[nodiscard]] T fraction(Mask open) const {
    T b = plus(-a_, z_ + 1.0);
    T c = T::constant(V(1e300));
    T d = reciprocal(b);
    T product = d;
    for (int k = 1; k != 100'000 && any(open); ++k) {
      const T numerator = V(k) * plus(a_, V(-k));
      b = plus(b, V(2.0));
      d = reciprocal(b + numerator * d);
      c = b + numerator * reciprocal(c);
      const T factor = c * d;
      product = select(open, product * factor, product);
      open = open && magnitude(plus(factor, V(-1.0))) > 1e-15;
    }
    return product;
  }

  T a_;
  V z_;
  V unit_;
};

}  // namespace censorfit::detail
