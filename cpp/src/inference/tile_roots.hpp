#pragma once

#include "inference/replicate.hpp"

namespace censorfit::detail {

/// For each sample of a tile from `standard`, the signed root of the likelihood ratio at `truth`,
/// which is positive if the true value lies above the estimate. NaN where there is no estimate.
Column<double> signed_roots(const Solver& solver, const Standard& standard, const Constraint& truth,
                            Replicas& replicas);

}  // namespace censorfit::detail
