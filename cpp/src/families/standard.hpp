// Base families chosen at run time, for scalar code.
#pragma once

#include <array>
#include <cstddef>

#include "families/state.hpp"
#include "families/traits.hpp"
#include "math/range.hpp"

namespace censorfit::detail {

using Shapes = std::array<double, max_shapes>;

/// A curve with its derivatives in z and in the active shape's coordinate.
using CurveJet = Jet<double, 2>;
/// The same in the coordinates of all shapes.
using WideCurveJet = Jet<double, 1 + max_shapes>;

/// One base family's traits and scalar functions.
struct Base {
  std::size_t index = 0;
  const Tape* tape = nullptr;
  std::size_t shapes = 0;
  std::array<OpenRange, max_shapes> range{};
  std::array<ShapeRange, max_shapes> search{};
  /// What holds the support at every shape.
  OpenRange support{};
  bool moving_ends = false;

  OpenRange (*ends)(const Base&, const FamilyState&) = nullptr;
  Tail (*tail)(const FamilyState&, bool upper) = nullptr;
  double (*mean)(double) = FamilyDefaults::mean;
  double (*variance)(double) = FamilyDefaults::variance;
  double (*value)(const FamilyState&, Curve, double) = nullptr;
  CurveJet (*jet)(const FamilyState&, Curve, double) = nullptr;
  WideCurveJet (*wide_jet)(const FamilyState&, Curve, double) = nullptr;
  double (*quantile)(const FamilyState&, const LogTails<double>&) = nullptr;
};

/// A family that is written in C++, by its place in BaseFamilies.
const Base& base_family(std::size_t index);

inline LogTails<double> tails_of(double p) { return {log(p), log1p(-p)}; }
inline LogTails<double> tails_at_logit(double t) {
  const double larger = -log1p(exp(-abs(t)));
  return {larger + min(t, 0), larger - max(t, 0)};
}

/// A base family at its shapes, with location 0 and scale 1. One shape is active: `shape`,
/// `coordinate`, `at` and `jet` refer to it.
class Standard {
 public:
  Standard(const Base& base, const Shapes& shapes, std::size_t active = 0);

  [[nodiscard]] Standard with_shapes(const Shapes& shapes) const {
    return shapes == this->shapes() ? *this : Standard(*base_, shapes, state_.active);
  }
  /// With the active shape moved to a coordinate.
  [[nodiscard]] Standard at(double coordinate) const;
  [[nodiscard]] Standard at(const Shapes& coordinates) const;

  [[nodiscard]] const Base& base() const { return *base_; }
  [[nodiscard]] const FamilyState& state() const { return state_; }
  [[nodiscard]] OpenRange ends() const { return {state_.lower, state_.upper}; }
  [[nodiscard]] Tail lower_tail() const { return base_->tail(state_, false); }
  [[nodiscard]] Tail upper_tail() const { return base_->tail(state_, true); }
  [[nodiscard]] Tail tail(bool upper) const { return base_->tail(state_, upper); }
  [[nodiscard]] Shapes shapes() const {
    return {state_.shape[0], state_.shape[1], state_.shape[2]};
  }
  [[nodiscard]] const Shapes& coordinates() const { return coordinates_; }
  [[nodiscard]] double shape() const { return state_.shape[state_.active]; }
  [[nodiscard]] double coordinate() const { return state_.coordinate; }
  [[nodiscard]] const ShapeRange& search() const { return base_->search[state_.active]; }
  [[nodiscard]] bool contains(double z) const { return z > state_.lower && z < state_.upper; }

  [[nodiscard]] double value(Curve curve, double z) const;
  [[nodiscard]] CurveJet jet(Curve curve, double z) const { return base_->jet(state_, curve, z); }
  [[nodiscard]] WideCurveJet wide_jet(Curve curve, double z) const {
    return base_->wide_jet(state_, curve, z);
  }
  [[nodiscard]] double sf(double z) const { return exp(value(Curve::log_sf, z)); }
  [[nodiscard]] double hazard_at(double z) const { return -value(Curve::log_sf, z); }
  [[nodiscard]] LogTails<double> tails_at(double z) const;
  [[nodiscard]] double quantile(const LogTails<double>& p) const;
  [[nodiscard]] double log_hazard(double z) const;

  /// How fast the quantile that now lies at z moves with each shape's coordinate.
  [[nodiscard]] Shapes quantile_drift(double z) const;

 private:
  void find_ends();

  const Base* base_;
  FamilyState state_;
  Shapes coordinates_{};
};

}  // namespace censorfit::detail
