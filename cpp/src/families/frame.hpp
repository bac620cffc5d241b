// The map between the user's units and a standard variate z.
#pragma once

#include <cmath>

#include "censorfit/family.hpp"
#include "families/standard.hpp"

namespace censorfit::detail {

/// ln(x/reference). Taking the ratio first keeps the digits that ln x would spend on the unit.
inline double log_ratio(double x, double reference) {
  const double ratio = x / reference;
  if (ratio > 0.5 && ratio < 2) return log1p((x - reference) / reference);
  return std::isnormal(ratio) ? log(ratio) : log(x) - log(reference);
}

/// z = (x - loc)/scale, or z = ln((x - loc)/scale)/log_scale for a logarithmic family.
struct Frame {
  double loc = 0;
  double scale = 1;
  double log_scale = 0;  // 0 unless logarithmic.

  [[nodiscard]] bool logarithmic() const { return log_scale != 0; }

  [[nodiscard]] double to_standard(double x) const {
    if (!logarithmic()) return (x - loc) / scale;
    return x <= loc ? -infinity : log_ratio(x - loc, scale) / log_scale;
  }

  [[nodiscard]] double from_standard(double z) const {
    return loc + scale * (logarithmic() ? exp(log_scale * z) : z);
  }

  /// The frame in which this one's z has the given location and scale.
  [[nodiscard]] Frame moved(double z_loc, double z_scale) const {
    return logarithmic() ? Frame{loc, scale * exp(log_scale * z_loc), log_scale * z_scale}
                         : Frame{from_standard(z_loc), scale * z_scale};
  }

  /// ln(dx/dz).
  [[nodiscard]] double log_stretch(double z) const {
    return log(scale) + (logarithmic() ? log(log_scale) + log_scale * z : 0);
  }
};

/// One distribution, with all its parameters.
struct Distribution {
  /// Throws if the shape is missing or a parameter is out of range. NaN passes, to give NaN.
  Distribution(const Family& family, double loc, double scale);
  /// Refuses NaN as well.
  explicit Distribution(const Population& population);

  Distribution(const Standard& shaped, const Frame& placed) : standard(shaped), frame(placed) {}

  /// The distribution in which this one's z has the given base shapes, location and scale.
  [[nodiscard]] Distribution moved(const Shapes& shapes, double loc, double scale) const {
    return {standard.with_shapes(shapes), frame.moved(loc, scale)};
  }

  /// The cumulative hazard at x, and its inverse.
  [[nodiscard]] double hazard_at(double x) const {
    return standard.hazard_at(frame.to_standard(x));
  }
  [[nodiscard]] double value_at_hazard(double hazard) const {
    return frame.from_standard(standard.quantile(tails_at_hazard(hazard)));
  }

  Standard standard;
  Frame frame;
};

}  // namespace censorfit::detail
