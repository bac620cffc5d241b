#pragma once

#include "inference/focus.hpp"
#include "inference/information.hpp"

namespace censorfit::detail {

/// The standard error of a focus's coordinate, by the delta method.
double standard_error(const Focus& focus, const Distribution& fit,
                      const StandardCovariance& covariance);

}  // namespace censorfit::detail
