// The likelihood region at one shape: the (a, b) whose log-likelihood is above some floor. Every
// target is constant along straight lines in that plane, so its extreme is where one of them
// touches the region.
#pragma once

#include "estimators/ascent.hpp"
#include "inference/focus.hpp"

namespace censorfit::detail {

struct Touch {
  Point<double> at;
  bool open;  ///< The region goes on without end; `at` is as far as it was followed.
};

/// The point with a log-likelihood of `floor` whose coordinate is highest, or for a negative
/// `direction` lowest. `summit` is the maximum at this shape.
Touch touch_slice(const Likelihood& data, const Standard& standard, const Freedom& freedom,
                  const Point<double>& summit, double floor, const Gauge<double>& gauge,
                  double direction);

}  // namespace censorfit::detail
