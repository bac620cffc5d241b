#pragma once

#include <cstddef>
#include <vector>

#include "estimators/problem.hpp"

namespace censorfit::detail {

/// Shapes to climb from when several are free: a grid about the usual start, then `far_starts`
/// that lie well out along one shape or two.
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
      Shapes out = standard.coordinates();
      out[i] += 8 * step;
      far.push_back(out);
      // Limiting families often lie where one shape grows as another shrinks.
      for (std::size_t j = 0; j != i; ++j) {
        if (problem.free_shape[j])
          far.emplace_back(out)[j] -= 9 * sign * standard.base().search[j].step;
      }
    }
  }
  std::vector<Standard> starts;
  for (const auto* group : {&near, &far}) {
    for (const Shapes& x : *group) starts.push_back(standard.at(x));
  }
  return starts;
}

inline std::size_t far_starts(const Problem& problem) {
  return problem.free_shapes() * (problem.free_shapes() + 1);
}

}  // namespace censorfit::detail
