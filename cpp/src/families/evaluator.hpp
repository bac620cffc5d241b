// A family's formulas, extended to the whole real line and seeded for differentiation. N counts
// the variables: none, z, z and the active shape's coordinate, or z and all shapes' coordinates.
#pragma once

#include <cstddef>

#include "families/state.hpp"
#include "families/traits.hpp"

namespace censorfit::detail {

/// For a family that is written in C++.
template <class F, class V, std::size_t N>
class Evaluator {
 public:
  using T = Jet<V, N>;

  template <class U>
  explicit Evaluator(const FamilyAt<U>& state)
      : lower_(state.lower),
        upper_(state.upper),
        shape_{T::template variable<1>(V(state.shape[0])),
               T::template variable<1>(V(state.coordinate))} {
    if constexpr (F::shape_kind == ShapeKind::positive) {
      const V shape(state.shape[0]);
      shape_.value = chain(shape_.log, shape, shape, shape);
    }
  }

  template <Curve C>
  [[nodiscard]] T at(const V& z) const {
    const T inside = formula<C>(T::template variable<0>(z));
    if constexpr (F::bounded) return confined(inside, C, z, lower_, upper_);
    return inside;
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
  return F::quantile(p, Shape<V>{V(state.shape[0]), V(state.coordinate)});
}

/// One program at given shapes, ready for any number of z.
template <class V>
class Machine {
 public:
  template <class U>
  Machine(const Program& program, const FamilyAt<U>& state) : program_(program) {
    for (std::size_t i = 0; i != max_shapes; ++i) registers_[1 + i] = V(state.shape[i]);
    run(program.code, program.code + program.prelude, registers_);
  }

  void feed(const V& z) {
    registers_[0] = z;
    run(program_.code + program_.prelude, program_.code + program_.size, registers_);
  }

  [[nodiscard]] const V& output(std::size_t i) const { return registers_[program_.output[i]]; }

 private:
  const Program& program_;
  V registers_[Program::registers];
};

template <std::size_t N, class V>
const Program& program_for(const FamilyAt<V>& state, Curve curve) {
  const Tape& tape = *state.tape;
  const auto i = static_cast<std::size_t>(curve);
  if (N <= 1) return N == 0 ? tape.value[i] : tape.in_z[i];
  return N == 2 ? tape.in_one_shape[state.active][i] : tape.in_all_shapes[i];
}

}  // namespace censorfit::detail
