// K machine vectors that behave as one double. K > 1 gives the processor independent work while
// it waits on a long chain. Only kernels.cpp includes this, once for each instruction set.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <xsimd/xsimd.hpp>

#include "math/scalar.hpp"

namespace censorfit::detail::CENSORFIT_ISA {

using Batch = xsimd::batch<double, CENSORFIT_ARCH>;
using Bits = xsimd::batch<std::uint64_t, CENSORFIT_ARCH>;
inline constexpr std::size_t vector_width = Batch::size;

template <class Out, class Operation, class... In>
Out zip(Operation operation, const In&... in) {
  Out out;
  for (std::size_t k = 0; k != out.part.size(); ++k) out.part[k] = operation(in.part[k]...);
  return out;
}

template <std::size_t K>
struct Mask {
  std::array<Batch::batch_bool_type, K> part;

  friend Mask operator&&(const Mask& a, const Mask& b) {
    return zip<Mask>([](auto x, auto y) { return x & y; }, a, b);
  }
  friend Mask operator||(const Mask& a, const Mask& b) {
    return zip<Mask>([](auto x, auto y) { return x | y; }, a, b);
  }
  friend Mask operator!(const Mask& a) {
    return zip<Mask>([](auto x) { return !x; }, a);
  }
  friend bool any(const Mask& a) {
    auto merged = a.part[0];
    for (std::size_t k = 1; k < K; ++k) merged = merged | a.part[k];
    return xsimd::any(merged);
  }
  friend bool all(const Mask& a) { return !any(!a); }

  /// Bit i is lane i.
  [[nodiscard]] std::uint32_t bits() const {
    std::uint64_t packed = 0;
    for (std::size_t k = 0; k != K; ++k) packed |= part[k].mask() << (k * vector_width);
    return static_cast<std::uint32_t>(packed);
  }
};

template <std::size_t K>
struct Lanes {
  static constexpr std::size_t size = K * vector_width;
  std::array<Batch, K> part;

  Lanes() = default;
  // Implicit, because constants mix with lanes in every formula.
  Lanes(double x) {
    for (Batch& p : part) p = Batch(x);
  }

  template <std::size_t One>
    requires(One == 1 && K != 1)
  explicit Lanes(const Lanes<One>& each) : Lanes(each.part[0]) {}
  explicit Lanes(const Batch& each) {
    for (Batch& p : part) p = each;
  }

  static Lanes load(const double* from) {
    Lanes out;
    for (std::size_t k = 0; k != K; ++k)
      out.part[k] = Batch::load_unaligned(from + k * vector_width);
    return out;
  }
  void store(double* to) const {
    for (std::size_t k = 0; k != K; ++k) part[k].store_unaligned(to + k * vector_width);
  }
  [[nodiscard]] double sum() const {
    Batch total = part[0];
    for (std::size_t k = 1; k < K; ++k) total += part[k];
    return xsimd::reduce_add(total);
  }

#define CENSORFIT_LANEWISE(Result, name, expression)                       \
  friend Result name(const Lanes& a, const Lanes& b) {                     \
    return zip<Result>([](Batch x, Batch y) { return expression; }, a, b); \
  }
  CENSORFIT_LANEWISE(Lanes, operator+, x + y)
  CENSORFIT_LANEWISE(Lanes, operator-, x - y)
  CENSORFIT_LANEWISE(Lanes, operator*, x* y)
  CENSORFIT_LANEWISE(Lanes, operator/, x / y)
  CENSORFIT_LANEWISE(Lanes, min, xsimd::min(x, y))
  CENSORFIT_LANEWISE(Lanes, max, xsimd::max(x, y))
  CENSORFIT_LANEWISE(Mask<K>, operator<, x < y)
  CENSORFIT_LANEWISE(Mask<K>, operator<=, x <= y)
  CENSORFIT_LANEWISE(Mask<K>, operator>, x > y)
  CENSORFIT_LANEWISE(Mask<K>, operator>=, x >= y)
#undef CENSORFIT_LANEWISE

  friend Lanes operator-(const Lanes& a) {
    // The compiler can fold its own negation into a neighbour, but not xsimd's flip of a bit.
#ifdef __GNUC__
    return zip<Lanes>([](Batch x) { return Batch(-x.data); }, a);
#else
    return zip<Lanes>([](Batch x) { return -x; }, a);
#endif
  }
  friend Lanes abs(const Lanes& a) {
    return zip<Lanes>([](Batch x) { return xsimd::abs(x); }, a);
  }
  friend Lanes sqrt(const Lanes& a) {
    return zip<Lanes>([](Batch x) { return xsimd::sqrt(x); }, a);
  }
  /// Rounds twice on an instruction set with no fused multiply-add.
  friend Lanes fused(const Lanes& a, const Lanes& b, const Lanes& c) {
    return zip<Lanes>([](Batch x, Batch y, Batch z) { return xsimd::fma(x, y, z); }, a, b, c);
  }
  friend Lanes select(const Mask<K>& condition, const Lanes& yes, const Lanes& no) {
    return zip<Lanes>([](auto c, Batch x, Batch y) { return xsimd::select(c, x, y); }, condition,
                      yes, no);
  }

  /// Applies an integer operation to the bits of each lane.
  template <class Operation>
  [[nodiscard]] Lanes with_bits(Operation operation) const {
    return zip<Lanes>(
        [&](Batch x) {
          return xsimd::bitwise_cast<double>(operation(xsimd::bitwise_cast<std::uint64_t>(x)));
        },
        *this);
  }
};

using Vector = Lanes<1>;

template <std::size_t K, class Function>
Lanes<K> each_lane(const Lanes<K>& x, Function function) {
  double values[Lanes<K>::size];
  x.store(values);
  for (double& value : values) value = function(value);
  return Lanes<K>::load(values);
}

template <std::size_t K, class Function>
void by_vector(const Lanes<K>& x, const Lanes<K>& y, Lanes<K>& out, Function function) {
  for (std::size_t k = 0; k != K; ++k) {
    Vector result;
    function(Vector(x.part[k]), Vector(y.part[k]), result);
    out.part[k] = result.part[0];
  }
}

/// Whether any sample of the vector that starts at `lane` is in the set.
inline bool reaches(std::uint32_t lanes, std::size_t lane) {
  return (lanes >> lane & ((1U << vector_width) - 1)) != 0;
}

}  // namespace censorfit::detail::CENSORFIT_ISA
