#pragma once

#include <vector>

#include "likelihood/likelihood.hpp"
#include "moments/failure_nodes.hpp"

namespace censorfit::detail {

/// The expected Hessian of the log-likelihood in (a, b, shapes) at the true parameters. Throws if
/// it is infinite.
FullJet expected_curvature(const Distribution& truth, const Rule& rule, const Freedom& freedom);

/// How fast the curvature grows toward the ends of the support. Throws if extreme values with so
/// many units at or beyond them make its mean infinite.
Growth curvature_growth(const Standard& standard, const Freedom& freedom, double lowest,
                        double highest);

/// What failures at these nodes add, if each could as well have been withdrawn: minus u u', where
/// u is the gradient of the log hazard.
FullJet hazard_curvature(const Standard& standard, const Growth& growth,
                         const std::vector<HazardNode>& nodes);

}  // namespace censorfit::detail
