// The four kinds of term in a likelihood, as plain data that kernels can take.
#pragma once

#include <cstddef>
#include <cstdint>

#include "data/tile.hpp"
#include "families/state.hpp"

namespace censorfit::detail {

/// Whole vectors of points and of the number of units at each.
struct TermList {
  const double* at;
  const double* weight;
  std::size_t vectors;
};

struct Terms {
  TermList exact;     ///< ln f
  TermList left;      ///< ln F
  TermList right;     ///< ln S
  TermList interval;  ///< ln(F(upper) - F(at))
  const double* interval_upper;
  const double* exact_count;  ///< One vector.
  bool chained;               ///< Whether each interval starts where the one before it ends.
};

/// The observed values that carry one kind of term. Each weight fills a whole vector.
struct RankList {
  const std::size_t* index;
  const double* weight;
  std::size_t count;
};

/// The terms that a scheme gives every one of its samples.
struct RankTerms {
  RankList exact;
  RankList left;
  RankList right;
  RankList gaps;  ///< Between the value at `index` and the one before it.
  bool chained;
};

/// How each sample of a tile departs from its plan, as in a Course.
struct TileCourses {
  double failures[tile_width];
  double withdrawals[tile_width];
  double left[tile_width];
};

/// Where to evaluate each sample of a tile.
struct TilePlaces {
  double a[tile_width];
  double b[tile_width];
  double shape[max_shapes][tile_width];
  double coordinate[tile_width];
  double lower[tile_width];
  double upper[tile_width];
};

/// The parts of each sample's Jet, in order.
struct TileJets {
  static constexpr std::size_t most_parts = 21;
  double part[most_parts][tile_width];

  /// `read` takes a part's column to a value, or to a vector of them.
  template <std::size_t P, class Read>
  [[nodiscard]] auto jet(Read read) const {
    return assemble<P>([&](std::size_t i) { return read(part[i]); });
  }
};

/// Running sums of 1, e, e^2 and e^4 over errors e, kept lane by lane.
struct PowerSums {
  static constexpr std::size_t lanes = 8;
  double sum[4][lanes];
};

/// Two rows of a tile to be put in order.
struct Comparator {
  std::uint16_t low;
  std::uint16_t high;
};

}  // namespace censorfit::detail
