// The four kinds of term in a likelihood, as plain data that kernels can take.
#pragma once

#include <cstddef>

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
  double exact_count;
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
  double first_xi;
  double last_xi;
};

}  // namespace censorfit::detail
