// The operations that formulas may use, for double. simd/lanes.hpp has the same set for vectors,
// so that a formula written once as a template serves both.
#pragma once

#include <cmath>
#include <limits>

#include "math/compiler.hpp"

namespace censorfit::detail {

inline constexpr double infinity = std::numeric_limits<double>::infinity();
inline constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();

using std::abs;
using std::exp;
using std::log;
using std::log1p;
using std::sqrt;

inline double select(bool condition, double yes, double no) { return condition ? yes : no; }
inline bool any(bool condition) { return condition; }
inline bool all(bool condition) { return condition; }
inline double min(double a, double b) { return b < a ? b : a; }
inline double max(double a, double b) { return b > a ? b : a; }
/// a b + c with one rounding, for the few places where that matters.
inline double fused(double a, double b, double c) { return std::fma(a, b, c); }

/// e^x and e^x - 1, each to full relative accuracy.
template <class V>
struct ExpPair {
  V exp;
  V expm1;
};

inline ExpPair<double> exp_pair(double x) {
  if (abs(x) < 0.7) {
    const double small = std::expm1(x);
    return {1 + small, small};
  }
  const double large = exp(x);
  return {large, large - 1};
}

/// Applies a scalar function that has no vector form.
template <class Function>
double each_lane(double x, Function function) {
  return function(x);
}

/// Calls function(x, y, out) for one machine vector at a time, where more would not fit in
/// registers.
template <class Function>
void by_vector(double x, double y, double& out, Function function) {
  function(x, y, out);
}

template <class V>
V square(const V& x) {
  return x * x;
}

/// The polynomial with these coefficients, lowest degree first.
template <class V, class... Rest>
V horner([[maybe_unused]] const V& x, double constant, Rest... rest) {
  if constexpr (sizeof...(rest) == 0) {
    return V(constant);
  } else {
    return horner(x, rest...) * x + constant;
  }
}

}  // namespace censorfit::detail
