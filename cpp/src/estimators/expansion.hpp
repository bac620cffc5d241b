// First-order Taylor expansions of the likelihood equations about the quantile points.
#pragma once

#include <array>
#include <cstddef>
#include <functional>

#include "censorfit/scheme.hpp"
#include "data/stages.hpp"
#include "families/standard.hpp"

namespace censorfit::detail {

/// kappa + delta z.
struct Line {
  double kappa = 0;
  double delta = 0;
};

/// alpha + beta z_j + gamma z_{j-1}.
struct Plane {
  double alpha = 0;
  double beta = 0;
  double gamma = 0;
};

struct Expansion {
  Stage stage;
  double xi = 0;
  /// For h = f'/f, f/F and f/S, in that order: the lines for h(z) and for z h(z).
  std::array<Line, 3> factor{};
  std::array<Line, 3> product{};
  /// Over D = F(z_j) - F(z_{j-1}); zero for the first value.
  Plane upper{};       ///< f(z_j)/D
  Plane lower{};       ///< f(z_{j-1})/D
  Plane difference{};  ///< (z_j f(z_j) - z_{j-1} f(z_{j-1}))/D
  double k = 0;        ///< The last of these at the quantile points.
};

/// Calls visit(j, expansion) for each observed value. Returns false if some quantile point lies
/// too close to an end of the support for a double to tell where it is.
bool expand(const Standard& standard, const Course& course,
            const std::function<void(std::size_t, const Expansion&)>& visit);

}  // namespace censorfit::detail
