// Fitting simulated standard samples: the common ground of pivots, the bootstrap and tests of fit.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <vector>

#include "inference/intervals.hpp"
#include "simulation/sampler.hpp"

namespace censorfit::detail {

/// One tile of simulated samples.
class Replicas {
 public:
  Replicas(const Sampler& sampler, const Solver& solver)
      : solver_(solver), tile_(sampler.size() * tile_width), workspace_(solver) {}

  [[nodiscard]] double* row(std::size_t j) { return &tile_[j * tile_width]; }
  /// Fits the samples, whose values must be in the first rows.
  const TileSolutions& solve();

  std::size_t first = 0;  ///< The number of the first replication.
  std::size_t count = 0;

 private:
  const Solver& solver_;
  AlignedDoubles tile_;
  Solver::Workspace workspace_;
  TileSolutions solutions_;
};

/// Calls `visit` for each tile, from several threads.
void replicate(const Sampler& sampler, const Solver& solver, const Simulation& simulation,
               const std::function<void(Replicas&)>& visit);

/// The fits that succeed among simulated samples from `standard`.
std::vector<Solution> replicate_fits(const Solver& solver, const Standard& standard,
                                     const Simulation& simulation);

/// The 0-based rank among `count` simulated values that leaves a share of at most p below it, or
/// for p > 1/2 at most 1 - p above it. Throws if `count` is too small for that.
std::size_t rank_for(double p, std::size_t count);

/// Those order statistics of the values that are not NaN; infinite at levels 0 and 1.
Interval simulated_bounds(std::vector<double>& values, const Levels& levels);

/// A function of a fit's standard distribution. If the shape is known it is computed just once.
template <class Compute>
auto per_shape(const Model& model, Compute compute) {
  using Shared = std::shared_ptr<const decltype(compute(std::declval<Standard>()))>;
  const auto make = [compute](const Standard& standard) {
    return std::make_shared<typename Shared::element_type>(compute(standard));
  };
  const Shared shared = model.shape ? make(Standard(*model.base, *model.shape)) : nullptr;
  return [make, shared](const Standard& standard) { return shared ? shared : make(standard); };
}

}  // namespace censorfit::detail
