// A family's curves over runs of vectors, whether it is written in C++ or is a tape.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>

#include "families/evaluator.hpp"
#include "families/frame.hpp"
#include "families/list.hpp"
#include "simd/elementary.hpp"

namespace censorfit::detail::CENSORFIT_ISA {

template <std::size_t N>
using VectorJet = Jet<Vector, N>;
using LaneFamily = FamilyAt<Vector>;

/// The most vectors that one call takes.
inline constexpr std::size_t longest_run = 32;

inline LaneFamily on_lanes(const FamilyState& state) {
  return {
      state.index,      state.tape,  state.active, {state.shape[0], state.shape[1], state.shape[2]},
      state.coordinate, state.lower, state.upper};
}

/// A family with no shape is never asked for derivatives in one, nor any for those in several.
template <class F, std::size_t N>
inline constexpr bool has_variables = N <= (F::shape_kind == ShapeKind::none ? 1 : 2);

/// out[i] = function(in[i]) for K vectors at a time, because a curve is one long chain of
/// operations.
template <std::size_t K, class Function, class Store>
void in_groups(const Vector* in, std::size_t count, Function function, Store store) {
  for (std::size_t first = 0; first < count; first += K) {
    Lanes<K> group;
    for (std::size_t k = 0; k != K; ++k)
      group.part[k] = in[first + k < count ? first + k : first].part[0];
    const Lanes<K> result = function(group);
    for (std::size_t k = 0; k != K && first + k != count; ++k)
      store(first + k, Vector(result.part[k]));
  }
}

template <class F, Curve C, std::size_t N>
CENSORFIT_FLATTEN CENSORFIT_NOINLINE void written_curve(const LaneFamily& state, const Vector* z,
                                                        std::size_t count, VectorJet<N>* out) {
  if constexpr (N == 0) {
    const Evaluator<F, Lanes<4>, N> family(state);
    in_groups<4>(
        z, count, [&](const Lanes<4>& x) { return family.template at<C>(x).value; },
        [&](std::size_t i, const Vector& value) { out[i].value = value; });
  } else {
    const Evaluator<F, Vector, N> family(state);
    for (std::size_t i = 0; i != count; ++i) out[i] = family.template at<C>(z[i]);
  }
}

template <std::size_t N>
using WrittenCurves =
    std::array<void (*)(const LaneFamily&, const Vector*, std::size_t, VectorJet<N>*), 3>;

template <std::size_t N, class... F>
constexpr auto curves_for(FamilyList<F...> /*list*/) {
  using enum Curve;
  const auto of = []<class Family>(Family /*family*/) -> WrittenCurves<N> {
    if constexpr (has_variables<Family, N>) {
      return {written_curve<Family, log_pdf, N>, written_curve<Family, log_cdf, N>,
              written_curve<Family, log_sf, N>};
    }
    return {};
  };
  return std::array{of(F{})...};
}

/// Runs a tape on K vectors at a time, which spreads the cost of reading it. A jet is its parts
/// in order, so `out` takes `parts` vectors for each of z.
template <std::size_t K>
CENSORFIT_NOINLINE void run_tape(const Program& program, const LaneFamily& state, const Vector* z,
                                 std::size_t count, std::size_t parts, Vector* out) {
  Machine<Lanes<K>> machine(program, state);
  for (std::size_t first = 0; first < count; first += K) {
    Lanes<K> input;
    for (std::size_t k = 0; k != K; ++k)
      input.part[k] = z[first + k < count ? first + k : first].part[0];
    machine.feed(input);
    for (std::size_t k = 0; k != K && first + k != count; ++k) {
      for (std::size_t i = 0; i != parts; ++i) *out++ = Vector(machine.output(i).part[k]);
    }
  }
}

inline void run_tape(const Program& program, const LaneFamily& state, const Vector* z,
                     std::size_t count, std::size_t parts, Vector* out) {
  (count > 1 ? run_tape<4> : run_tape<1>)(program, state, z, count, parts, out);
}

template <std::size_t N>
CENSORFIT_FLATTEN CENSORFIT_NOINLINE void curve_run(const LaneFamily& state, Curve curve,
                                                    const Vector* z, std::size_t count,
                                                    VectorJet<N>* out) {
  if (state.tape == nullptr) {
    static constexpr auto written = curves_for<N>(BaseFamilies{});
    written[state.index][static_cast<std::size_t>(curve)](state, z, count, out);
    return;
  }
  constexpr std::size_t parts = (N + 1) * (N + 2) / 2;
  Vector outputs[longest_run * parts];
  run_tape(program_for<N>(state, curve), state, z, count, parts, outputs);
  for (std::size_t i = 0; i != count; ++i) {
    const auto inside = assemble<N>([&](std::size_t part) { return outputs[i * parts + part]; });
    out[i] = confined(inside, curve, z[i], state.lower, state.upper);
  }
}

template <class... F>
constexpr auto cheap_tails_for(FamilyList<F...> /*list*/) {
  return std::array{F::cheap_upper_tail...};
}

inline Curve cheap_tail(const LaneFamily& state) {
  static constexpr auto written = cheap_tails_for(BaseFamilies{});
  const bool upper = state.tape != nullptr ? state.tape->cheap_upper_tail : written[state.index];
  return upper ? Curve::log_sf : Curve::log_cdf;
}

template <class F>
CENSORFIT_FLATTEN CENSORFIT_NOINLINE void written_quantiles(const FamilyState& family,
                                                            const LogTails<Vector>* p,
                                                            std::size_t count, Vector* out) {
  constexpr std::size_t group = F::slow_quantile ? 4 : 2;
  for (std::size_t first = 0; first < count; first += group) {
    LogTails<Lanes<group>> tails;
    for (std::size_t k = 0; k != group; ++k) {
      tails.cdf.part[k] = p[std::min(first + k, count - 1)].cdf.part[0];
      tails.sf.part[k] = p[std::min(first + k, count - 1)].sf.part[0];
    }
    const Lanes<group> z = quantile_of<F>(family, tails);
    for (std::size_t k = 0; k != group && first + k != count; ++k)
      out[first + k] = Vector(z.part[k]);
  }
}

template <class... F>
constexpr auto quantiles_for(FamilyList<F...> /*list*/) {
  return std::array{written_quantiles<F>...};
}

/// NaN stands for a quantile that has to be searched for.
inline void quantile_run(const FamilyState& family, const LogTails<Vector>* p, std::size_t count,
                         Vector* out) {
  if (family.tape == nullptr) {
    static constexpr auto written = quantiles_for(BaseFamilies{});
    written[family.index](family, p, count, out);
    return;
  }
  const bool exact = family.tape->quantile_is_exact;
  for (std::size_t i = 0; i != count; ++i) out[i] = exact ? -p[i].sf : Vector(not_a_number);
  if (exact) run_tape(family.tape->quantile, on_lanes(family), out, count, 1, out);
}

// The two kernels below take whole vectors. They leave NaN wherever lanes, which flush what
// underflows, might be less accurate than scalar code.

CENSORFIT_FLATTEN inline void curve_values(const FamilyState& family, const Frame& frame,
                                           Curve curve, bool exponentiate, const double* x,
                                           std::size_t size, double* out) {
  const LaneFamily state = on_lanes(family);
  const bool logarithmic = frame.log_scale != 0;
  const bool density = curve == Curve::log_pdf;
  const bool by_complement =
      exponentiate && curve == Curve::log_cdf && cheap_tail(state) == Curve::log_sf;
  const Vector stretch =
      log(Vector(frame.scale)) + (logarithmic ? log(Vector(frame.log_scale)) : 0.0);
  for (std::size_t first = 0; first < size; first += longest_run * vector_width) {
    const std::size_t count = std::min(longest_run, (size - first) / vector_width);
    Vector z[longest_run];
    VectorJet<0> values[longest_run];
    for (std::size_t i = 0; i != count; ++i) {
      const Vector y = Vector::load(x + first + i * vector_width) - frame.loc;
      z[i] = y / frame.scale;
      if (!logarithmic) continue;
      // The second term restores what rounding took from the ratio.
      z[i] = (log(z[i]) + fused(-z[i], Vector(frame.scale), y) / y) / frame.log_scale;
    }
    curve_run<0>(state, by_complement ? Curve::log_sf : curve, z, count, values);
    for (std::size_t i = 0; i != count; ++i) {
      const Vector value =
          density ? values[i].value - (stretch + frame.log_scale * z[i]) : values[i].value;
      const Vector magnitude = abs(value);
      const auto sound =
          magnitude < (exponentiate ? 700 : 1e300) && magnitude > 1e-280 && abs(z[i]) < 1e300;
      const Vector result = by_complement  ? -exp_pair(value).expm1
                            : exponentiate ? exp(value)
                                           : value;
      select(sound, result, not_a_number).store(out + first + i * vector_width);
    }
  }
}

CENSORFIT_FLATTEN inline void quantile_values(const FamilyState& family, const Frame& frame,
                                              bool upper, const double* p, std::size_t size,
                                              double* out) {
  for (std::size_t first = 0; first < size; first += longest_run * vector_width) {
    const std::size_t count = std::min(longest_run, (size - first) / vector_width);
    LogTails<Vector> tails[longest_run];
    Vector z[longest_run];
    for (std::size_t i = 0; i != count; ++i) {
      const Vector share = Vector::load(p + first + i * vector_width);
      tails[i] = {log_of_normal(share), log1p(-share)};
      if (upper) tails[i] = tails[i].reflected();
    }
    quantile_run(family, tails, count, z);
    for (std::size_t i = 0; i != count; ++i) {
      const Vector share = Vector::load(p + first + i * vector_width);
      const Vector y = frame.log_scale != 0 ? exp(frame.log_scale * z[i]) : z[i];
      const auto sound = share > 1e-280 && share < 1.0 && abs(y) > 1e-280 && abs(y) < 1e280;
      select(sound, frame.loc + frame.scale * y, not_a_number)
          .store(out + first + i * vector_width);
    }
  }
}

}  // namespace censorfit::detail::CENSORFIT_ISA
