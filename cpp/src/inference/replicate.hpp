// Fitting simulated standard samples: the common ground of pivots, the bootstrap and tests of fit.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <mutex>
#include <vector>

#include "estimators/solver.hpp"
#include "inference/focus.hpp"
#include "simulation/sampler.hpp"

namespace censorfit::detail {

/// The probabilities below the two ends of an interval. 0 and 1 leave that end open.
struct Levels {
  double low;
  double high;

  static Levels of(double level, bool bounded_below, bool bounded_above);
  [[nodiscard]] Levels reflected() const { return {1 - high, 1 - low}; }
};

/// The size and seed of a simulation behind an interval or a test.
struct Simulation {
  static constexpr std::size_t max_replications = 100'000'000;
  static constexpr std::size_t for_pivots = 100'000;
  static constexpr std::size_t for_refits = 9'999;

  std::size_t replications;  ///< 0 leaves it to `sized`.
  std::uint64_t seed;

  /// Unless a size was asked for: `usual`, or fewer for samples so large that it would be slow.
  [[nodiscard]] Simulation sized(std::size_t usual, const Scheme& scheme) const;
};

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

/// `replicate_fits` that keeps its last answer, so that several targets can share it.
class Resampler {
 public:
  Resampler(const Solver& solver, const Simulation& simulation)
      : solver_(solver), simulation_(simulation) {}

  [[nodiscard]] std::size_t replications() const { return simulation_.replications; }
  [[nodiscard]] std::shared_ptr<const std::vector<Solution>> fits(const Standard& standard) const;

 private:
  const Solver& solver_;
  Simulation simulation_;
  mutable std::mutex mutex_;
  mutable double shape_ = not_a_number;
  mutable std::shared_ptr<const std::vector<Solution>> fits_;
};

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
