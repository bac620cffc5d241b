// Logarithms of tail probabilities that stay accurate where the plain formula cancels.
#pragma once

#include "math/jet.hpp"
#include "math/scalar.hpp"

namespace censorfit::detail {

/// Below this x, e^x is less than half an ulp of 1.
inline constexpr double negligible_log = -37.5;

/// ln(1 - e^x) for x <= 0.
template <class V>
V log1mexp(const ExpPair<V>& x) {
  const V rest = -x.expm1;
  // Near 1, `rest` has rounded away most of e^x; the second term puts that back.
  return log(rest) + select(rest > 0.5, ((1.0 - rest) - x.exp) / rest, V(0.0));
}

template <class V>
V log1mexp(const V& x) {
  return log1mexp(exp_pair(x));
}

template <class V, std::size_t N>
Jet<V, N> log1mexp(const Jet<V, N>& x) {
  const ExpPair<V> e = exp_pair(x.value);
  const V inverse = 1.0 / e.expm1;
  Jet<V, N> out;
  out.value = log1mexp(e);
  for (std::size_t i = 0; i != N; ++i) {
    out.first[i] = x.first[i] * inverse * e.exp;
    // The derivatives of x shrink with x, so dividing each in turn avoids overflow in 1/x^2.
    for (std::size_t j = 0; j <= i; ++j) {
      out(i, j) = x(i, j) * inverse * e.exp - out.first[i] * (x.first[j] * inverse);
    }
  }
  return out;
}

/// ln p and ln(1 - p). Together they hold a probability to full accuracy in either tail.
template <class T>
struct LogTails {
  T cdf;
  T sf;

  [[nodiscard]] LogTails reflected() const { return {sf, cdf}; }
};

/// ln(-ln(1 - p)), which tends to ln p where ln(1 - p) underflows.
template <class V>
V log_cumulative_hazard(const LogTails<V>& p) {
  return select(p.cdf < negligible_log, p.cdf, log(-p.sf));
}

}  // namespace censorfit::detail
