// What a search for a maximum may move, and what it finds.
#pragma once

#include <array>
#include <cstddef>

#include "censorfit/estimator.hpp"
#include "families/standard.hpp"
#include "kernels/newton_step.hpp"
#include "math/small_matrix.hpp"

namespace censorfit::detail {

/// Parameters in the coordinates of a Likelihood.
struct Position {
  Standard standard;
  Point<double> at{0, 1};
};

struct Problem {
  /// With the known shapes, and where to start for the others. The first of those is active.
  Standard standard;
  Freedom freedom;
  std::array<bool, max_shapes> free_shape{};
  /// Whether the support starts at z = 0 with a density that is neither 0 nor infinite, so that
  /// an observed value can lie right there.
  bool edge = false;

  [[nodiscard]] std::size_t free_shapes() const {
    return static_cast<std::size_t>(free_shape[0]) + static_cast<std::size_t>(free_shape[1]) +
           static_cast<std::size_t>(free_shape[2]);
  }
  /// For a, b and each shape.
  [[nodiscard]] std::array<bool, max_parameters> free_axes() const {
    return {freedom.loc, freedom.scale, free_shape[0], free_shape[1], free_shape[2]};
  }
  [[nodiscard]] std::size_t unknowns() const {
    return static_cast<std::size_t>(freedom.loc) + static_cast<std::size_t>(freedom.scale) +
           free_shapes();
  }
  [[nodiscard]] bool has_free_edge() const { return edge && freedom.loc; }
  [[nodiscard]] Problem with_loc_known() const {
    return {standard, {false, freedom.scale}, free_shape, edge};
  }
};

struct Maximum {
  Point<double> at{not_a_number, not_a_number};
  Shapes shapes{not_a_number, not_a_number, not_a_number};
  Status status = Status::numerical_failure;
  RunOff run_off = RunOff::none;
};

/// An estimate on the scale of the base family.
struct Solution {
  Shapes shapes{not_a_number, not_a_number, not_a_number};
  double loc = not_a_number;
  double scale = not_a_number;
  Status status = Status::numerical_failure;
  RunOff run_off = RunOff::none;
};

}  // namespace censorfit::detail
