// What a base family states besides its formulas. docs/architecture.md shows how to add one.
#pragma once

#include <cstdint>

#include "math/jet.hpp"
#include "math/log_exp.hpp"
#include "math/scalar.hpp"

namespace censorfit::detail {

/// How one tail of a standard distribution ends. This decides which moments exist.
struct Tail {
  double end;
  /// The tail's probability goes as (distance to the end)^power, or as |z|^-power if it has none.
  double power = infinity;
  /// E exp(t |Z|) over this tail is finite for t < rate.
  double rate = infinity;
};

struct Tails {
  Tail lower{-infinity};
  Tail upper{infinity};
};

enum class ShapeKind : std::uint8_t {
  none,
  positive,  ///< Derivatives and searches use its logarithm.
  real,
};

/// Where to look for an unknown shape, in the coordinate that its kind implies.
struct ShapeRange {
  double lowest = 0;
  double start = 0;
  double highest = 0;
  double step = 0;  ///< Small enough not to jump a hill of the likelihood near the start.
};

/// A shape as formulas receive it.
template <class T>
struct Shape {
  T value;
  T log;  // Of a positive shape.
};

/// The defaults, which a family inherits and overrides.
struct FamilyDefaults {
  static constexpr ShapeKind shape_kind = ShapeKind::none;
  static constexpr ShapeRange shape_range{};
  /// Whether the support can have a finite end.
  static constexpr bool bounded = false;
  /// Whether such an end depends on the shape.
  static constexpr bool moving_ends = false;
  /// Whether ln S costs less than ln F.
  static constexpr bool cheap_upper_tail = false;
  /// Whether the quantile is so long a chain of operations that more should run side by side.
  static constexpr bool slow_quantile = false;
  /// Closed forms, needed only where quadrature converges too slowly.
  static double mean(double /*shape*/) { return not_a_number; }
  static double variance(double /*shape*/) { return not_a_number; }
};

}  // namespace censorfit::detail
