// The log-likelihood, summed over vectors of terms. The lanes of a vector are different terms of
// one sample, or the same term of different samples; the sum does not care which.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>

#include "kernels/contribution.hpp"
#include "kernels/newton_step.hpp"
#include "kernels/terms.hpp"
#include "simd/curve_kernels.hpp"

namespace censorfit::detail::CENSORFIT_ISA {

/// For the commonest terms of a family in C++: the curve and the sum in one loop.
template <class F, Curve C, std::size_t P>
CENSORFIT_FLATTEN CENSORFIT_NOINLINE void add_written(const TermList& list, const LaneFamily& state,
                                                      const Point<Vector>& at,
                                                      VectorJet<P>& total) {
  // A term is one long chain of operations, so the commonest kind goes two at a time. With a third
  // parameter, two do not fit in the registers.
  constexpr std::size_t K = C == Curve::log_pdf && P == 2 ? 2 : 1;
  const Evaluator<F, Lanes<K>, P - 1> family(state);
  const auto [a, b] = at;
  auto sum = VectorJet<P>::constant(0.0);
  for (std::size_t first = 0; first < list.vectors; first += K) {
    const std::size_t count = list.vectors - first;
    const auto load = [&](const double* from, std::size_t k) {
      return Vector::load(from + (first + (k < count ? k : 0)) * vector_width);
    };
    Lanes<K> z;
    for (std::size_t k = 0; k != K; ++k) z.part[k] = (b * load(list.at, k) - a).part[0];
    const auto terms = family.template at<C>(z);
    CENSORFIT_UNROLL_TWICE
    for (std::size_t k = 0; k != K; ++k) {
      if (k == count) break;
      const auto term =
          assemble<P - 1>([&](std::size_t i) { return Vector(part_at(terms, i).part[k]); });
      sum = sum + in_parameters(load(list.weight, k) * term, load(list.at, k));
    }
  }
  total = total + sum;
}

/// Calls visit(offset, jet in z) for each vector of points.
template <std::size_t N, class Visit>
void for_each_curve(const double* points, std::size_t vectors, const LaneFamily& state, Curve curve,
                    const Point<Vector>& at, Visit visit) {
  for (std::size_t first = 0; first < vectors; first += longest_run) {
    const std::size_t count = std::min(longest_run, vectors - first);
    Vector z[longest_run];
    VectorJet<N> jets[longest_run];
    z[0] = 0.0;
    for (std::size_t i = 0; i != count; ++i)
      z[i] = at.b * Vector::load(points + (first + i) * vector_width) - at.a;
    curve_run<N>(state, curve, z, count, jets);
    for (std::size_t i = 0; i != count; ++i) visit((first + i) * vector_width, jets[i]);
  }
}

template <std::size_t P>
CENSORFIT_FLATTEN CENSORFIT_NOINLINE void add_any(const TermList& list, const LaneFamily& state,
                                                  Curve curve, const Point<Vector>& at,
                                                  VectorJet<P>& total) {
  auto sum = total;
  for_each_curve<P - 1>(
      list.at, list.vectors, state, curve, at, [&](std::size_t i, const VectorJet<P - 1>& term) {
        sum = sum + in_parameters(Vector::load(list.weight + i) * term, Vector::load(list.at + i));
      });
  total = sum;
}

template <std::size_t P>
CENSORFIT_FLATTEN CENSORFIT_NOINLINE VectorJet<P> one_curve(const LaneFamily& state, Curve curve,
                                                            const Point<Vector>& at,
                                                            const Vector& u) {
  const Vector z = at.b * u - at.a;
  VectorJet<P - 1> jet;
  curve_run<P - 1>(state, curve, &z, 1, &jet);
  return in_parameters(jet, u);
}

template <std::size_t P>
CENSORFIT_FLATTEN CENSORFIT_NOINLINE void add_intervals(const Terms& terms, const LaneFamily& state,
                                                        const Point<Vector>& at,
                                                        VectorJet<P>& total) {
  const auto curve = [&](Curve which, const Vector& u) {
    return one_curve<P>(state, which, at, u);
  };
  const TermList& list = terms.interval;
  const Curve tail = cheap_tail(state);
  auto sum = total;
  auto at_lower = total;
  for_each_curve<P - 1>(terms.interval_upper, list.vectors, state, tail, at,
                        [&](std::size_t i, const VectorJet<P - 1>& jet) {
                          const Vector lower = Vector::load(list.at + i);
                          const Vector upper = Vector::load(terms.interval_upper + i);
                          if (i == 0 || !terms.chained) at_lower = curve(tail, lower);
                          const VectorJet<P> at_upper = in_parameters(jet, upper);
                          sum = sum + Vector::load(list.weight + i) *
                                          interval_term(curve, tail, at_lower, at_upper, lower,
                                                        upper, at.b);
                          at_lower = at_upper;
                        });
  total = sum;
}

template <Curve C, std::size_t P, class... F>
constexpr auto adders_for(FamilyList<F...> /*list*/) {
  using Adder = void (*)(const TermList&, const LaneFamily&, const Point<Vector>&, VectorJet<P>&);
  const auto of = []<class Family>(Family /*family*/) -> Adder {
    if constexpr (has_variables<Family, P - 1> &&
                  (C == Curve::log_pdf || (C == Curve::log_sf && P == 2))) {
      return add_written<Family, C, P>;
    }
    return nullptr;
  };
  return std::array{of(F{})...};
}

template <Curve C, std::size_t P>
void add_points(const TermList& list, const LaneFamily& state, const Point<Vector>& at,
                VectorJet<P>& total) {
  static constexpr auto adders = adders_for<C, P>(BaseFamilies{});
  if (list.vectors == 0) return;
  if (state.tape == nullptr && adders[state.index] != nullptr) {
    adders[state.index](list, state, at, total);
  } else {
    add_any<P>(list, state, C, at, total);
  }
}

/// Each lane's share of the log-likelihood.
template <std::size_t P>
CENSORFIT_FLATTEN CENSORFIT_NOINLINE VectorJet<P> likelihood_by_lane(const Terms& terms,
                                                                     const LaneFamily& state,
                                                                     const Point<Vector>& at) {
  VectorJet<P> total = Vector::load(terms.exact_count) * log_stretch<P>(at.b);
  add_points<Curve::log_pdf>(terms.exact, state, at, total);
  add_points<Curve::log_cdf>(terms.left, state, at, total);
  add_points<Curve::log_sf>(terms.right, state, at, total);
  if (terms.interval.vectors != 0) add_intervals(terms, state, at, total);
  return total;
}

template <std::size_t P>
CENSORFIT_FLATTEN Jet<double, P> likelihood_of_one(const Terms& terms, const FamilyState& state,
                                                   double a, double b) {
  const VectorJet<P> lanes = likelihood_by_lane<P>(terms, on_lanes(state), {a, b});
  return assemble<P>([&](std::size_t i) { return part_at(lanes, i).sum(); });
}

/// `terms` has an entry for each vector of the tile. With P = 2 all samples have the family's
/// shapes.
template <std::size_t P>
CENSORFIT_FLATTEN void likelihood_of_tile(const Terms* terms, const FamilyState& family,
                                          const TilePlaces& places, LaneSet wanted, TileJets& out) {
  LaneFamily state = on_lanes(family);
  for (std::size_t lane = 0; lane != tile_width; lane += vector_width, ++terms) {
    if (!reaches(wanted, lane)) continue;
    const auto load = [lane](const double* column) { return Vector::load(column + lane); };
    if constexpr (P > 2) {
      for (std::size_t i = 0; i != max_shapes; ++i) state.shape[i] = load(places.shape[i]);
      state.coordinate = load(places.coordinate);
      state.lower = load(places.lower);
      state.upper = load(places.upper);
    }
    const VectorJet<P> jet = likelihood_by_lane<P>(*terms, state, {load(places.a), load(places.b)});
    for (std::size_t i = 0; i != (P + 1) * (P + 2) / 2; ++i)
      part_at(jet, i).store(out.part[i] + lane);
  }
}

}  // namespace censorfit::detail::CENSORFIT_ISA
