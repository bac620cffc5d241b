// exp and log on lanes, within 2 ulp. They are not xsimd's because the likelihoods need e^x and
// e^x - 1 from one polynomial, and the sampler needs a logarithm that skips the special cases.
// The coefficients are Chebyshev interpolants (mpmath.chebyfit) on the reduced ranges.
#pragma once

#include <bit>
#include <numbers>

#include "simd/lanes.hpp"

namespace censorfit::detail::CENSORFIT_ISA {

/// e^x = power (1 + rest).
template <std::size_t K>
struct ExpParts {
  Lanes<K> power;
  Lanes<K> rest;
};

/// The power of two is 0 below x = -708.7 and infinite above 709.4.
template <std::size_t K>
ExpParts<K> exp_parts(const Lanes<K>& x) {
  using V = Lanes<K>;
  // Adding this leaves the biased exponent in the lowest bits.
  constexpr double shifter = 0x1.8p52 + 1023;
  const V bounded = min(max(x, V(-709.0)), V(709.9));
  const V shifted = bounded * std::numbers::log2e + shifter;
  const V k = shifted - shifter;
  const V r = (bounded - k * 0x1.62e42feep-1) - k * 0x1.a39ef35793c76p-33;
  const V r2 = r * r;
  const V even = horner(r2, 0.5000000000000001, 0.04166666666662413, 0.0013888888917213717,
                        2.4801521295954376e-05, 2.7620088445409746e-07);
  const V odd = horner(r2, 0.16666666666666669, 0.008333333333330062, 0.00019841269863053618,
                       2.7557268459997064e-06, 2.510038549551032e-08);
  return {shifted.with_bits([](Bits b) { return b << 52; }), r + r2 * (even + r * odd)};
}

template <std::size_t K>
Lanes<K> exp(const Lanes<K>& x) {
  const auto [power, rest] = exp_parts(x);
  return power * (1.0 + rest);
}

template <std::size_t K>
ExpPair<Lanes<K>> exp_pair(const Lanes<K>& x) {
  const auto [power, rest] = exp_parts(x);
  const Lanes<K> whole = power * (1.0 + rest);
  return {whole, select(x > 40.0, whole, power * rest + (power - 1.0))};
}

/// ln x for a positive, finite, normal x only.
template <std::size_t K>
Lanes<K> log_of_normal(const Lanes<K>& x) {
  using V = Lanes<K>;
  constexpr auto one = std::bit_cast<std::uint64_t>(1.0);
  constexpr auto root_half = std::bit_cast<std::uint64_t>(std::numbers::sqrt2 / 2);
  constexpr auto two_to_52 = std::bit_cast<std::uint64_t>(0x1p52);
  constexpr std::uint64_t fraction = (std::uint64_t{1} << 52) - 1;
  // The offset splits x into 2^k m with m between sqrt(1/2) and sqrt(2).
  const V offset = x.with_bits([](Bits b) { return b + Bits(one - root_half); });
  const V k =
      offset.with_bits([](Bits b) { return (b >> 52) | Bits(two_to_52); }) - (0x1p52 + 1023);
  const V m = offset.with_bits([](Bits b) { return (b & Bits(fraction)) + Bits(root_half); });
  const V f = m - 1.0;
  const V s = f / (m + 1.0);
  const V w = s * s;
  const V series =
      horner(w, 0.666666666666667, 0.39999999999899444, 0.2857142862600327, 0.22222211130259878,
             0.18182889455674947, 0.15331710618210773, 0.14616585424888623);
  return k * std::numbers::ln2 + (f - s * (f - w * series));
}

/// Everything below the smallest normal number gives minus infinity.
template <std::size_t K>
Lanes<K> log(const Lanes<K>& x) {
  return select(x < 0x1p-1022, Lanes<K>(-infinity), select(x < infinity, log_of_normal(x), x));
}

/// For finite x > -1.
template <std::size_t K>
Lanes<K> log1p(const Lanes<K>& x) {
  const Lanes<K> sum = 1.0 + x;
  return log_of_normal(sum) + (x - (sum - 1.0)) / sum;
}

}  // namespace censorfit::detail::CENSORFIT_ISA
