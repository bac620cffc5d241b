// The likelihood region of one sample: all parameters whose log-likelihood is within a given drop
// of the maximum. A profile interval is the range of its target over that region.
#pragma once

#include <optional>

#include "inference/shape_cover.hpp"
#include "inference/slice.hpp"

namespace censorfit::detail {

class Region {
 public:
  /// The parameters at which a target is most extreme.
  struct Extreme {
    Standard standard;
    Point<double> at;
    double coordinate;  ///< Of the focus; infinite if the region does not bound it.
  };

  /// `data` is the sample standardised by `fit`. Unless that fit is the maximum, one is sought.
  Region(const Model& model, const Distribution& fit, const Likelihood& data, bool fit_is_maximum);

  [[nodiscard]] bool exists() const { return std::isfinite(peak_); }

  /// Where the signed root of the likelihood ratio is `root`, which rises with the coordinate.
  Extreme reach(const Focus& focus, double root);

  [[nodiscard]] double value(const Focus& focus, const Extreme& extreme) const;

 private:
  class Sweep;

  [[nodiscard]] Gauge gauge(const Focus& focus, const Standard& standard) const;
  [[nodiscard]] Extreme touch(const Focus& focus, const Standard& standard,
                              const Point<double>& summit, double floor, double direction) const;

  const Distribution& fit_;
  const Likelihood& data_;
  Freedom freedom_;
  Standard standard_;
  Point<double> summit_{0, 1};
  double peak_ = not_a_number;
  std::optional<ShapeCover> shapes_;
};

}  // namespace censorfit::detail
