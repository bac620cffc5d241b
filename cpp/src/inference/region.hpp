// The likelihood region of one sample: all parameters whose log-likelihood is within a given drop
// of the maximum. A profile interval is the range of its target over that region.
#pragma once

#include <cmath>
#include <optional>

#include "estimators/solver.hpp"
#include "inference/contour.hpp"
#include "inference/shape_cover.hpp"
#include "inference/slice.hpp"

namespace censorfit::detail {

class Region {
 public:
  /// `data` is the sample standardised by the solver's `fit`. Unless that is a maximum, one is
  /// sought.
  Region(const Solver& solver, const Distribution& fit, const Likelihood& data);

  [[nodiscard]] bool exists() const { return std::isfinite(peak_); }

  /// Where the signed root of the likelihood ratio is `root`, which rises with the coordinate.
  Extreme reach(const Focus& focus, double root);

  /// The target's values at two extremes, in rising order.
  [[nodiscard]] Interval between(const Focus& focus, const Extreme& first,
                                 const Extreme& second) const;

 private:
  class Sweep;

  [[nodiscard]] Extreme touch(const Focus& focus, const Standard& standard,
                              const Point<double>& summit, double floor, double direction) const;

  const Distribution& fit_;
  const Likelihood& data_;
  const Problem& problem_;
  Freedom freedom_;
  Standard standard_;
  Point<double> summit_{0, 1};
  double peak_ = not_a_number;
  /// One free shape is swept whole. Several, or an edge, are explored along ridges.
  std::optional<ShapeCover> shapes_;
  std::optional<Contour> contour_;
};

}  // namespace censorfit::detail
