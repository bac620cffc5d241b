// The likelihood region at one shape: the (a, b) whose log-likelihood is above some floor. Every
// target is constant along straight lines in that plane, so its extreme is where one of them
// touches the region.
#pragma once

#include "estimators/ascent.hpp"
#include "inference/focus.hpp"

namespace censorfit::detail {

/// A focus's coordinate as a function of (a, b), at one shape.
struct Gauge {
  Focus::Kind kind;
  /// The z of a location or quantile, or the u of a reliability.
  double mark;

  [[nodiscard]] double coordinate(const Point<double>& at) const;
  /// The direction in which the coordinate rises fastest.
  [[nodiscard]] Point<double> rise(const Point<double>& at) const;
  /// What is left of `freedom` if the coordinate must stay as it is at `at`.
  [[nodiscard]] Freedom holding(const Point<double>& at, const Freedom& freedom) const;
};

struct Touch {
  Point<double> at;
  bool open;  ///< The region goes on without end; `at` is as far as it was followed.
};

/// The point with a log-likelihood of `floor` whose coordinate is highest, or for a negative
/// `direction` lowest. `summit` is the maximum at this shape.
Touch touch_slice(const Likelihood& data, const Standard& standard, const Freedom& freedom,
                  const Point<double>& summit, double floor, const Gauge& gauge, double direction);

}  // namespace censorfit::detail
