#pragma once

#include <cstddef>
#include <vector>

#include "estimators/problem.hpp"

namespace censorfit::detail {

/// Shapes to climb from when several are free: a grid about the usual start, then `far_starts`
/// that lie well out along each shape.
inline std::vector<Standard> shape_starts(const Problem& problem) {
  const Standard& standard = problem.standard;
  std::vector<Shapes> near{standard.coordinates()};
  std::vector<Shapes> far;
  for (std::size_t i = 0; i != max_shapes; ++i) {
    if (!problem.free_shape[i]) continue;
    const std::size_t before = near.size();
    for (const double sign : {-1, 1}) {
      const double step = sign * standard.base().search[i].step;
      for (std::size_t k = 0; k != before; ++k) near.emplace_back(Shapes(near[k]))[i] += 2.5 * step;
      far.emplace_back(standard.coordinates())[i] += 8 * step;
    }
  }
  std::vector<Standard> starts;
  for (const auto* group : {&near, &far}) {
    for (const Shapes& x : *group) starts.push_back(standard.at(x));
  }
  return starts;
}

inline std::size_t far_starts(const Problem& problem) { return 2 * problem.free_shapes(); }

}  // namespace censorfit::detail
