// A value with its exact first and second derivatives in N variables. Families state only their
// log-density and log-tails; evaluating those on jets gives every derivative the library needs.
#pragma once

#include <array>
#include <cstddef>

#include "math/scalar.hpp"

namespace censorfit::detail {

template <class V, std::size_t N>
struct Jet {
  using Value = V;
  static constexpr std::size_t variables = N;

  V value;
  std::array<V, N> first;
  std::array<V, N*(N + 1) / 2> second;  // The lower triangle, row by row.

  static constexpr std::size_t index(std::size_t i, std::size_t j) {
    return i >= j ? i * (i + 1) / 2 + j : j * (j + 1) / 2 + i;
  }
  V& operator()(std::size_t i, std::size_t j) { return second[index(i, j)]; }
  const V& operator()(std::size_t i, std::size_t j) const { return second[index(i, j)]; }

  static Jet constant(const V& value) {
    // Zeroing it as one block of memory would keep it out of registers.
    Jet jet;
    jet.value = value;
    for (V& part : jet.first) part = V(0.0);
    for (V& part : jet.second) part = V(0.0);
    return jet;
  }

  /// Variable number I, or a constant if the jet does not track that many.
  template <std::size_t I>
  static Jet variable(const V& value) {
    Jet jet = constant(value);
    if constexpr (I < N) jet.first[I] = V(1.0);
    return jet;
  }
};

template <class V, std::size_t N, class Operation>
Jet<V, N> componentwise(const Jet<V, N>& a, const Jet<V, N>& b, Operation operation) {
  Jet<V, N> out;
  out.value = operation(a.value, b.value);
  for (std::size_t i = 0; i != N; ++i) out.first[i] = operation(a.first[i], b.first[i]);
  for (std::size_t i = 0; i != N * (N + 1) / 2; ++i) {
    out.second[i] = operation(a.second[i], b.second[i]);
  }
  return out;
}

template <class V, std::size_t N>
Jet<V, N> operator+(const Jet<V, N>& a, const Jet<V, N>& b) {
  return componentwise(a, b, [](const V& x, const V& y) { return x + y; });
}

template <class V, std::size_t N>
Jet<V, N> operator-(const Jet<V, N>& a, const Jet<V, N>& b) {
  return componentwise(a, b, [](const V& x, const V& y) { return x - y; });
}

template <class V, std::size_t N>
Jet<V, N> operator-(const Jet<V, N>& a) {
  return componentwise(a, a, [](const V& x, const V&) { return -x; });
}

template <class V, std::size_t N>
Jet<V, N> operator*(const typename Jet<V, N>::Value& factor, const Jet<V, N>& a) {
  return componentwise(a, a, [&](const V& x, const V&) { return factor * x; });
}

template <class V, std::size_t N>
Jet<V, N> operator*(const Jet<V, N>& a, const Jet<V, N>& b) {
  Jet<V, N> out;
  out.value = a.value * b.value;
  for (std::size_t i = 0; i != N; ++i) {
    out.first[i] = a.first[i] * b.value + a.value * b.first[i];
    for (std::size_t j = 0; j <= i; ++j) {
      out(i, j) =
          a(i, j) * b.value + a.value * b(i, j) + a.first[i] * b.first[j] + a.first[j] * b.first[i];
    }
  }
  return out;
}

template <class Mask, class V, std::size_t N>
Jet<V, N> select(const Mask& condition, const Jet<V, N>& yes, const Jet<V, N>& no) {
  return componentwise(yes, no, [&](const V& x, const V& y) { return select(condition, x, y); });
}

/// The jet whose parts, in the order of its members, are part(0), part(1) and so on.
template <std::size_t N, class Part>
auto assemble(Part part) {
  Jet<decltype(part(0)), N> out;
  out.value = part(0);
  for (std::size_t i = 0; i != N; ++i) out.first[i] = part(1 + i);
  for (std::size_t i = 0; i != out.second.size(); ++i) out.second[i] = part(1 + N + i);
  return out;
}

/// Part number i in that order.
template <class V, std::size_t N>
const V& part_at(const Jet<V, N>& jet, std::size_t i) {
  if constexpr (N == 0) {
    return jet.value;
  } else {
    return i == 0 ? jet.value : i <= N ? jet.first[i - 1] : jet.second[i - 1 - N];
  }
}

/// The same function, of more variables that it does not depend on.
template <std::size_t M, class V, std::size_t N>
Jet<V, M> padded(const Jet<V, N>& jet) {
  auto out = Jet<V, M>::constant(jet.value);
  for (std::size_t i = 0; i != N; ++i) out.first[i] = jet.first[i];
  for (std::size_t i = 0; i != jet.second.size(); ++i) out.second[i] = jet.second[i];
  return out;
}

/// f(x), given f, f' and f'' at the value of x.
template <class V, std::size_t N>
Jet<V, N> chain(const Jet<V, N>& x, const V& f, const V& slope, const V& curvature) {
  Jet<V, N> out;
  out.value = f;
  for (std::size_t i = 0; i != N; ++i) {
    out.first[i] = slope * x.first[i];
    for (std::size_t j = 0; j <= i; ++j) {
      out(i, j) = slope * x(i, j) + curvature * x.first[i] * x.first[j];
    }
  }
  return out;
}

template <class V, std::size_t N>
Jet<V, N> exp(const Jet<V, N>& x) {
  const V e = exp(x.value);
  return chain(x, e, e, e);
}

}  // namespace censorfit::detail
