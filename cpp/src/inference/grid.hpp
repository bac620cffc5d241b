// Values that were rounded before they were written down.
#pragma once

#include <optional>
#include <span>

#include "estimators/model.hpp"

namespace censorfit::detail {

struct Grid {
  double origin = 0;  ///< One of its points.
  double step = 0;
  /// The share of a point's cell that lies below it: 1/2 to the nearest, 1 up and 0 down.
  double below = 0.5;
  /// The lowest point that a value can take.
  double least = -infinity;

  [[nodiscard]] double round(double x) const {
    return max(origin + step * std::floor((x - origin) / step + below), least);
  }
};

/// The coarsest grid that holds all of `x`, which rises; nothing unless there are ties.
std::optional<Grid> find_grid(std::span<const double> x);

/// The distribution before rounding, from the likelihood of the cells. With a known origin the way
/// of rounding matters too, and `grid` is left with the one that fits best.
Distribution before_rounding(const Model& model, const Distribution& fit,
                             std::span<const CensoredRow> rows, Grid& grid);

}  // namespace censorfit::detail
