// The log-likelihood, summed over vectors of terms. The lanes of a vector are different terms of
// one sample, or the same term of different samples; the sum does not care which.
#pragma once

#include <array>

#include "families/list.hpp"
#include "likelihood/contribution.hpp"
#include "simd/elementary.hpp"
#include "simd/kernels.hpp"

namespace censorfit::detail::CENSORFIT_ISA {

template <std::size_t P>
using VectorJet = Jet<Vector, P>;

template <std::size_t K, std::size_t N>
VectorJet<N> part_of(const Jet<Lanes<K>, N>& jet, std::size_t k) {
  VectorJet<N> out;
  out.value = Vector(jet.value.part[k]);
  for (std::size_t i = 0; i != N; ++i) out.first[i] = Vector(jet.first[i].part[k]);
  for (std::size_t i = 0; i != out.second.size(); ++i)
    out.second[i] = Vector(jet.second[i].part[k]);
  return out;
}

template <class F, Curve C, std::size_t P>
[[gnu::flatten, gnu::noinline]] void add_points(const TermList& list, const FamilyState& state,
                                                const Vector& a, const Vector& b,
                                                VectorJet<P>& total) {
  // A term is one long chain of operations, so the commonest kind goes two at a time. With a third
  // parameter, two do not fit in the registers.
  constexpr std::size_t K = C == Curve::log_pdf && P == 2 ? 2 : 1;
  const Evaluator<F, Lanes<K>, P - 1> family(state);
  auto sum = VectorJet<P>::constant(0.0);
  for (std::size_t first = 0; first < list.vectors; first += K) {
    const std::size_t count = list.vectors - first;
    const auto load = [&](const double* from, std::size_t k) {
      return Vector::load(from + (first + (k < count ? k : 0)) * vector_width);
    };
    Lanes<K> z;
    for (std::size_t k = 0; k != K; ++k) z.part[k] = (b * load(list.at, k) - a).part[0];
    const auto terms = family.template at<C>(z);
#pragma GCC unroll 2
    for (std::size_t k = 0; k != K; ++k) {
      if (k == count) break;
      sum = sum + in_parameters(load(list.weight, k) * part_of(terms, k), load(list.at, k));
    }
  }
  total = total + sum;
}

/// Intervals are rare enough to share one copy of their code among the families.
template <class F, Curve C, std::size_t P>
[[gnu::flatten, gnu::noinline]] VectorJet<P - 1> curve_at(const FamilyState& state,
                                                          const Vector& z) {
  return Evaluator<F, Vector, P - 1>(state).template at<C>(z);
}

template <std::size_t P>
using Curves = std::array<VectorJet<P - 1> (*)(const FamilyState&, const Vector&), 3>;

template <std::size_t P, class... F>
constexpr auto curves_for(FamilyList<F...> /*list*/) {
  using enum Curve;
  // A family with no shape is never asked for derivatives in one.
  const auto of = []<class Family>(Family /*family*/) -> Curves<P> {
    if constexpr (P == 3 && Family::shape_kind == ShapeKind::none) {
      return {};
    } else {
      return {curve_at<Family, log_pdf, P>, curve_at<Family, log_cdf, P>,
              curve_at<Family, log_sf, P>};
    }
  };
  return std::array{of(F{})...};
}

template <std::size_t P>
const Curves<P>& curves(const FamilyState& state) {
  static constexpr auto all = curves_for<P>(BaseFamilies{});
  return all[state.index];
}

template <std::size_t P>
[[gnu::flatten, gnu::noinline]] void add_intervals(const Terms& terms, const FamilyState& state,
                                                   const Vector& a, const Vector& b,
                                                   VectorJet<P>& total) {
  const auto curve = [&](Curve which, const Vector& u) {
    return in_parameters(curves<P>(state)[static_cast<std::size_t>(which)](state, b * u - a), u);
  };
  const TermList& list = terms.interval;
  for (std::size_t i = 0; i != list.vectors * vector_width; i += vector_width) {
    const Vector upper = Vector::load(terms.interval_upper + i);
    total = total + Vector::load(list.weight + i) *
                        interval_term(curve, Vector::load(list.at + i), upper, b);
  }
}

template <class F, std::size_t P>
[[gnu::flatten]] VectorJet<P> sum_terms(const Terms& terms, const FamilyState& state,
                                        const Vector& a, const Vector& b) {
  using enum Curve;
  auto total = VectorJet<P>::constant(0.0);
  if constexpr (P == 2 || F::shape_kind != ShapeKind::none) {
    add_points<F, log_pdf>(terms.exact, state, a, b, total);
    if (terms.left.vectors != 0) add_points<F, log_cdf>(terms.left, state, a, b, total);
    if (terms.right.vectors != 0) add_points<F, log_sf>(terms.right, state, a, b, total);
    if (terms.interval.vectors != 0) add_intervals(terms, state, a, b, total);
  }
  return total;
}

template <std::size_t P, class... F>
constexpr auto sums_for(FamilyList<F...> /*list*/) {
  return std::array{sum_terms<F, P>...};
}

/// Each lane's share of the log-likelihood. `exact_count` is that lane's share of exact values.
template <std::size_t P>
VectorJet<P> likelihood_by_lane(const Terms& terms, double exact_count, const FamilyState& state,
                                const Vector& a, const Vector& b) {
  static constexpr auto sums = sums_for<P>(BaseFamilies{});
  const VectorJet<P> stretch = Vector(exact_count) * log_stretch<P>(b);
  return sums[state.index](terms, state, a, b) + stretch;
}

template <std::size_t P>
[[gnu::flatten]] Jet<double, P> likelihood_of_one(const Terms& terms, const FamilyState& state,
                                                  double a, double b) {
  const VectorJet<P> lanes =
      likelihood_by_lane<P>(terms, terms.exact_count / vector_width, state, a, b);
  Jet<double, P> total;
  total.value = lanes.value.sum();
  for (std::size_t i = 0; i != P; ++i) total.first[i] = lanes.first[i].sum();
  for (std::size_t i = 0; i != total.second.size(); ++i) total.second[i] = lanes.second[i].sum();
  return total;
}

}  // namespace censorfit::detail::CENSORFIT_ISA
