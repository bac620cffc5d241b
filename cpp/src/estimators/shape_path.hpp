// The profile likelihood of a shape: the path of the best location and scale as the shape moves.
#pragma once

#include <optional>

#include "estimators/ascent.hpp"

namespace censorfit::detail {

/// A point of the profile, with its first two derivatives.
struct PathNode {
  Standard standard;
  Point<double> at;
  Point<double> tangent;  ///< How `at` moves with the shape's coordinate.
  double value;
  double slope;
  double curvature;
  double unsettled;  ///< The gain still open in location and scale.

  [[nodiscard]] double x() const { return standard.coordinate(); }
};

class ShapePath {
 public:
  /// A positive `shape_step` lets each ascent stop as soon as the sign of the slope is certain.
  ShapePath(const Likelihood& likelihood, const Freedom& freedom, double shape_step);

  [[nodiscard]] Ascent<3> ascend_afresh(const Standard& standard) const;
  [[nodiscard]] PathNode node_of(const Standard& standard, const Ascent<3>& ascent) const;
  /// The node at coordinate x, or nothing if the profile does not exist or cannot be resolved.
  [[nodiscard]] std::optional<PathNode> settle(const PathNode& from, double x) const;

 private:
  [[nodiscard]] double bend(const Standard& standard, const Ascent<3>& ascent) const;
  [[nodiscard]] double follow_anchor(const PathNode& from, const Standard& to, double u,
                                     Curve tail) const;
  [[nodiscard]] Point<double> predict(const PathNode& from, const Standard& to) const;

  const Likelihood& likelihood_;
  Freedom freedom_;
  double shape_step_;
  double deepest_tail_;
};

}  // namespace censorfit::detail
