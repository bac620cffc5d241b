#pragma once

#include "families/standard.hpp"
#include "kernels/sampling_plan.hpp"

namespace censorfit::detail {

/// The shortest polynomial that matches the quantile function for ln(-ln S) in [from, to], or the
/// piece that defers to the exact function if none does. A match is an error below 1e-12 times
/// max(1, |z|), and times the distance to an end of the support where that is smaller.
QuantilePiece approximate_quantiles(const Standard& standard, double from, double to);

}  // namespace censorfit::detail
