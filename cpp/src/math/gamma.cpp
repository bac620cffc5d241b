#include "math/gamma.hpp"

#include <array>
#include <cstddef>

#include "math/log_exp.hpp"
#include "math/normal.hpp"

namespace censorfit::detail {
namespace {

/// With or without derivatives in the shape.
template <std::size_t N>
using InShape = Jet<double, N>;

template <std::size_t N>
InShape<N> plus(InShape<N> x, double constant) {
  x.value += constant;
  return x;
}

template <std::size_t N>
InShape<N> reciprocal(const InShape<N>& x) {
  const double r = 1 / x.value;
  return chain(x, r, -r * r, 2 * r * r * r);
}

template <std::size_t N>
double magnitude(const InShape<N>& x, double unit) {
  if constexpr (N == 0) {
    return abs(x.value);
  } else {
    return abs(x.value) + unit * (abs(x.first[0]) + unit * abs(x.second[0]));
  }
}

/// The sum of z^k/((a + 1) ... (a + k)).
template <std::size_t N>
InShape<N> lower_series(const InShape<N>& a, double z) {
  const double unit = max(1, sqrt(a.value));
  auto term = InShape<N>::constant(1);
  InShape<N> sum = term;
  for (int k = 1; k != 1'000'000 && magnitude(term, unit) > 1e-17 * sum.value; ++k) {
    term = term * (z * reciprocal(plus(a, k)));
    sum = sum + term;
  }
  return sum;
}

/// Legendre's continued fraction, by Lentz's method.
template <std::size_t N>
InShape<N> upper_fraction(const InShape<N>& a, double z) {
  const double unit = max(1, sqrt(a.value));
  InShape<N> b = plus(-a, z + 1);
  auto c = InShape<N>::constant(1e300);
  InShape<N> d = reciprocal(b);
  InShape<N> product = d;
  for (int k = 1; k != 100'000; ++k) {
    const InShape<N> numerator = static_cast<double>(k) * plus(a, -k);
    b = plus(b, 2);
    d = reciprocal(b + numerator * d);
    c = b + numerator * reciprocal(c);
    product = product * c * d;
    if (!(magnitude(plus(c * d, -1), unit) > 1e-15)) break;
  }
  return product;
}

template <std::size_t N>
InShape<N> tail_in_shape(double a, double z, bool upper) {
  const bool by_series = z < a + 1;
  const auto shape = InShape<N>::template variable<0>(a);
  const auto [value, first, second] = log_gamma(by_series ? a + 1 : a);
  const InShape<N> sum = by_series ? lower_series(shape, z) : upper_fraction(shape, z);
  const InShape<N> tail = plus(log(z) * shape, -z) - chain(shape, value, first, second) +
                          chain(sum, log(sum.value), 1 / sum.value, -1 / square(sum.value));
  if (by_series != upper) return tail;
  return tail.value < -700 ? -exp(tail) : log1mexp(tail);
}

}  // namespace

std::array<double, 3> log_gamma(double a) {
  if (!(a > 0)) return {not_a_number, not_a_number, not_a_number};
  // Stirling's series, after the recurrence has carried a far enough.
  double product = 1;
  double first = 0;
  double second = 0;
  while (a < 12) {
    product *= a;
    first -= 1 / a;
    second += 1 / square(a);
    a += 1;
  }
  const double r = 1 / a;
  const double w = r * r;
  return {(a - 0.5) * log(a) - a + log_root_two_pi - log(product) +
              r * horner(w, 1 / 12., -1 / 360., 1 / 1260., -1 / 1680., 1 / 1188., -691 / 360360.),
          first + log(a) - r / 2 -
              w * horner(w, 1 / 12., -1 / 120., 1 / 252., -1 / 240., 1 / 132., -691 / 32760.),
          second + r + w / 2 +
              r * w * horner(w, 1 / 6., -1 / 30., 1 / 42., -1 / 30., 5 / 66., -691 / 2730.)};
}

double log_gamma_tail(double a, double z, bool upper, std::size_t order) {
  if (!(z > 0 && z < infinity && a > 0)) return not_a_number;
  if (order == 0) return tail_in_shape<0>(a, z, upper).value;
  const InShape<1> tail = tail_in_shape<1>(a, z, upper);
  return order == 1 ? tail.first[0] : tail.second[0];
}

}  // namespace censorfit::detail
