#pragma once

#include <cstddef>
#include <cstdint>

#include "censorfit/inference.hpp"
#include "estimators/constraint.hpp"
#include "estimators/model.hpp"

namespace censorfit::detail {

/// A target as a monotone function of one unbounded coordinate, measured from a fitted
/// distribution. Every interval method works on that coordinate, and so serves every target.
class Focus {
 public:
  enum class Kind : std::uint8_t {
    location,     ///< The z of the true location.
    quantile,     ///< The z of the true quantile.
    reliability,  ///< The z at which the fitted reliability is the true one.
    scale,        ///< ln(true scale/fitted scale).
    shape,        ///< The base shape's coordinate.
  };

  Focus(const Model& model, const Target& target);

  [[nodiscard]] Kind kind() const { return kind_; }
  /// Which of the shapes, for that kind.
  [[nodiscard]] std::size_t shape() const { return shape_; }
  [[nodiscard]] bool is_decreasing() const { return decreasing_; }
  /// Whether z has a known floor of 0, because the location is known to be the support's end.
  [[nodiscard]] bool is_floored() const { return floored_; }

  /// The z of a location or quantile under some standard distribution.
  [[nodiscard]] double point(const Standard& standard) const {
    return kind_ == Kind::quantile ? standard.quantile(probability_) : 0;
  }
  /// The coordinate as a function of (a, b), at these shapes.
  [[nodiscard]] Gauge<double> gauge(const Distribution& fit, const Standard& standard) const;
  /// The equation that holds the target at its value in `position`.
  [[nodiscard]] Constraint held_at(const Distribution& fit, const Position& position) const;
  /// The coordinate of the distribution's own value.
  [[nodiscard]] double coordinate(const Distribution& fit) const;
  [[nodiscard]] double value(const Distribution& fit, double coordinate) const;
  [[nodiscard]] double estimate(const Distribution& fit) const {
    return value(fit, coordinate(fit));
  }
  /// Whether the value does not depend on the estimate: a time before any unit can fail.
  [[nodiscard]] bool is_certain(const Distribution& fit) const;

  /// The values at the ends of an interval of coordinates, in rising order.
  [[nodiscard]] Interval values(const Distribution& fit, const Interval& coordinates) const;

 private:
  Kind kind_ = Kind::location;
  const CatalogEntry* entry_;
  bool decreasing_ = false;
  bool floored_;
  std::size_t shape_ = 0;
  double time_;
  LogTails<double> probability_{};
};

}  // namespace censorfit::detail
