// What the sampling kernels need to know about a family and a scheme.
#pragma once

#include <cstddef>
#include <cstdint>

#include "families/state.hpp"

namespace censorfit::detail {

struct StreamSeeds {
  static constexpr std::size_t streams = 8;
  std::uint64_t word[4][streams];
};

/// Marsaglia and Tsang's constants: d = shape - 1/3 and c = 1/sqrt(9 d).
struct GammaShape {
  double d;
  double c;
};

/// The way from one observed value to the next.
struct Spacing {
  /// Skipping more failures than this one at a time is slower than one beta draw.
  static constexpr std::size_t longest_walk = 7;

  double on_test;
  std::uint32_t steps;  ///< Exponential spacings to add, or 0 for a beta draw.
  std::uint32_t piece;
  GammaShape gamma[2];  ///< Of the failures passed, and of the units that outlast them.
};

/// The quantile function over the range where one rank's cumulative hazard E usually lies, as a
/// polynomial in ln E or, at less cost for a narrow range, in 1/(E + pole).
struct QuantilePiece {
  static constexpr std::size_t most_terms = 32;

  /// The defaults put every value out of range, which leaves it to the exact function.
  double pole = 0;  // 0 for the logarithm.
  double slope = 0;
  double offset = 2;
  std::size_t terms = 2;  // Even.
  double coefficient[most_terms] = {};

  /// The range becomes [-1, 1].
  template <class V, class Log>
  [[nodiscard]] V position(const V& hazard, Log log) const {
    return pole == 0 ? slope * log(hazard) + offset : slope / (hazard + pole) + offset;
  }

  [[nodiscard]] double hazard_at(double position) const {
    return pole == 0 ? exp((position - offset) / slope) : slope / (position - offset) - pole;
  }

  template <class V>
  [[nodiscard]] V at(const V& x) const {
    // Two half-length chains run side by side.
    const V x2 = x * x;
    V even(coefficient[terms - 2]);
    V odd(coefficient[terms - 1]);
    for (std::size_t k = terms - 2; k != 0; k -= 2) {
      even = even * x2 + coefficient[k - 2];
      odd = odd * x2 + coefficient[k - 1];
    }
    return even + x * odd;
  }
};

struct SamplingPlan {
  FamilyState family;
  std::size_t size;
  const Spacing* spacings;
  const QuantilePiece* pieces;
  double (*quantile)(const FamilyState&, const LogTails<double>&);
  /// Drawing ends early once `least` values are drawn and every hazard is past `limit`.
  std::size_t least;
  double limit;
  /// The first value's own survival probability is kept above this.
  double first_floor;
};

}  // namespace censorfit::detail
