// Base families chosen at run time, for scalar code.
#pragma once

#include <array>
#include <cstddef>

#include "families/evaluator.hpp"

namespace censorfit::detail {

/// A curve with its derivatives in z and in the shape's coordinate.
using CurveJet = Jet<double, 2>;

/// One base family's traits and scalar functions.
struct Base {
  std::size_t index;
  ShapeKind shape_kind;
  ShapeRange shape_range;
  bool bounded;
  Tails (*tails)(double);
  double (*mean)(double);
  double (*variance)(double);
  std::array<double (*)(const FamilyState&, double), 3> value;  // By Curve.
  std::array<CurveJet (*)(const FamilyState&, double), 3> jet;
  double (*quantile)(const FamilyState&, const LogTails<double>&);

  [[nodiscard]] bool has_shape() const { return shape_kind != ShapeKind::none; }
  [[nodiscard]] double shape_at(double coordinate) const {
    return shape_kind == ShapeKind::positive ? exp(coordinate) : coordinate;
  }
};

const Base& base_family(std::size_t index);

inline LogTails<double> tails_of(double p) { return {log(p), log1p(-p)}; }

/// A base family at one shape, with location 0 and scale 1.
class Standard {
 public:
  Standard(const Base& base, double shape);
  static Standard at_coordinate(const Base& base, double coordinate);

  [[nodiscard]] const Base& base() const { return *base_; }
  [[nodiscard]] const FamilyState& state() const { return state_; }
  [[nodiscard]] const Tails& tails() const { return tails_; }
  [[nodiscard]] double shape() const { return state_.shape; }
  [[nodiscard]] double coordinate() const {
    return base_->shape_kind == ShapeKind::positive ? state_.log_shape : state_.shape;
  }
  [[nodiscard]] bool contains(double z) const { return z > state_.lower && z < state_.upper; }

  [[nodiscard]] double value(Curve curve, double z) const {
    return base_->value[static_cast<std::size_t>(curve)](state_, z);
  }
  [[nodiscard]] CurveJet jet(Curve curve, double z) const {
    return base_->jet[static_cast<std::size_t>(curve)](state_, z);
  }
  [[nodiscard]] double sf(double z) const { return exp(value(Curve::log_sf, z)); }
  [[nodiscard]] LogTails<double> tails_at(double z) const;
  [[nodiscard]] double quantile(const LogTails<double>& p) const;
  [[nodiscard]] double log_hazard(double z) const;
  /// How fast the quantile that now lies at z moves with the shape's coordinate.
  [[nodiscard]] double quantile_drift(double z) const;

 private:
  Standard(const Base& base, double shape, double log_shape);

  const Base* base_;
  Tails tails_;
  FamilyState state_;
};

}  // namespace censorfit::detail
