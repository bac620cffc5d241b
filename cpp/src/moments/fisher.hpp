#pragma once

#include "censorfit/scheme.hpp"
#include "estimators/newton_step.hpp"
#include "families/standard.hpp"

namespace censorfit::detail {

/// The expected Hessian of the log-likelihood in (a, b, shape) at the true parameters. Throws if
/// it is infinite.
Jet<double, 3> expected_curvature(const Standard& standard, const Scheme& scheme,
                                  const Freedom& freedom);

}  // namespace censorfit::detail
