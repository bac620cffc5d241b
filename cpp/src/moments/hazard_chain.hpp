// The cumulative hazards E_1 < E_2 < ... of the failures in a life test form a Markov chain, and
// the density of each follows from that of the one before: f_k' = N_k (f_{k-1} - f_k), with N_k
// units on test. Solving that equation numerically is stable, unlike the alternating sums that
// solve it in closed form.
#pragma once

#include <array>
#include <cstddef>
#include <functional>
#include <vector>

#include "censorfit/scheme.hpp"
#include "math/gauss.hpp"
#include "math/matrix.hpp"

namespace censorfit::detail {

/// How fast an integrand grows toward the two ends: as E^-lower and as exp(upper E).
struct Growth {
  double lower = 0;
  double upper = 0;
  /// Beyond that growth, a density below exp(-depth) adds nothing.
  double depth = 48;
};

/// Quadrature nodes over one stretch of the hazard axis.
struct Panel {
  std::array<double, GaussRule::size> hazard;
  std::array<double, GaussRule::size> weight;
};

/// The one over [from, from exp(width)], with its nodes laid out in ln E.
Panel panel_at(double from, double width);

/// `values` has a row for each node. Column 0 is the density of observed value j. What the visitor
/// writes into column 1 + j is carried on to later failures just as the density is.
using ChainVisitor = std::function<void(const Panel& panel, std::size_t j, Matrix& values)>;

/// Visits every panel, and within it, in order, every observed value that can fall there. No panel
/// straddles `cut`.
void walk_chain(const Scheme& scheme, const Growth& growth, std::size_t columns,
                const ChainVisitor& visit, double cut = 0);

/// The Lagrange basis of a panel's nodes at its right end.
const std::array<double, GaussRule::size>& panel_end_weights();

/// Integrands are followed until they have fallen by exp(-depth).
inline constexpr double integration_depth = 38;

/// Whether a tail that falls at `decay` wins against `growth` before doubles overflow.
inline bool converges_in_range(double decay, double growth) { return growth < 0.94 * decay; }

}  // namespace censorfit::detail
