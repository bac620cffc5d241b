// The method of L-moments (Hosking 1990), for complete samples.
#pragma once

#include "data/sample.hpp"
#include "estimators/problem.hpp"

namespace censorfit::detail {

/// The first L-moments of a standard distribution. NaN if its mean does not exist.
SmallVector population_lmoments(const Standard& standard);

/// Matches as many L-moments as there are free parameters. `at_start` is for the problem's own
/// shapes.
Solution match_lmoments(const Sample& sample, const Problem& problem, const Fixed& fixed,
                        const SmallVector& at_start);

}  // namespace censorfit::detail
