// Fitting simulated samples: the common ground of pivots, the bootstrap, calibration and tests of
// fit.
#pragma once

#include <array>
#include <cstddef>
#include <functional>
#include <memory>
#include <mutex>
#include <vector>

#include "estimators/solver.hpp"
#include "inference/focus.hpp"
#include "sampling/sampler.hpp"

namespace censorfit::detail {

/// The probabilities below the two ends of an interval. 0 and 1 leave that end open.
struct Levels {
  double low;
  double high;

  static Levels of(double level, Side side);
  [[nodiscard]] Levels reflected() const { return {1 - high, 1 - low}; }
  [[nodiscard]] Interval normal_quantiles() const;
};

// The usual sizes of simulations. One short of a round number, the ranks of common levels are
// whole.
inline constexpr std::size_t usual_pivots = 100'000;
inline constexpr std::size_t usual_roots = 19'999;
inline constexpr std::size_t usual_refits = 9'999;

/// Unless a size was asked for: `usual`, or fewer for samples so wide that it would be slow.
Simulation sized(const Simulation& asked, std::size_t usual, std::size_t width);

/// One tile of simulated samples.
class Replicas {
 public:
  explicit Replicas(const Solver& solver) : workspace(solver.kernels()), solver_(solver) {}

  /// Fits the samples, in units of the distribution that they came from.
  const TileSolutions& solve();

  Tile tile;
  Workspace workspace;
  std::size_t first = 0;  ///< The number of the first replication.

 private:
  const Solver& solver_;
  TileSolutions solutions_;
};

/// Calls `visit` for each tile, from several threads.
void replicate(const Sampler& sampler, const Solver& solver, const Simulation& simulation,
               const std::function<void(Replicas&)>& visit);

/// The fits that succeed among simulated samples.
std::vector<Solution> replicate_fits(const Solver& solver, const Distribution& source,
                                     const Simulation& simulation);

/// `replicate_fits` that keeps its last answer, so that targets can share it, and fits with pivots
/// too.
class Resampler {
 public:
  Resampler(const Solver& solver, const Simulation& simulation)
      : solver_(solver), simulation_(simulation) {}

  /// Its size may still be 0, for the method to choose.
  [[nodiscard]] const Simulation& simulation() const { return simulation_; }
  [[nodiscard]] Simulation sized_for(std::size_t usual, const Distribution& source) const {
    // To match a shape's L-moments takes many quadratures.
    const bool slow = solver_.method() == Method::lmoments && !solver_.model().knows_shapes();
    return sized(simulation_, slow ? usual / 5 : usual, likely_width(source, solver_.rule()));
  }
  [[nodiscard]] std::shared_ptr<const std::vector<Solution>> fits(const Distribution& source,
                                                                  std::size_t usual) const;

 private:
  const Solver& solver_;
  Simulation simulation_;
  mutable std::mutex mutex_;
  mutable std::array<double, max_shapes + 3> key_{not_a_number};
  mutable std::shared_ptr<const std::vector<Solution>> fits_;
};

/// Any distribution of a model with pivots: all give the same standard samples.
inline Distribution any_distribution(const Model& model) {
  return {model.problem.standard, Frame{}};
}

/// The 0-based rank among `count` simulated values that leaves a share of at most p below it, or
/// for p > 1/2 at most 1 - p above it. Throws if `count` is too small for that.
std::size_t rank_for(double p, std::size_t count);

/// Those order statistics of the values that are not NaN; infinite at levels 0 and 1.
Interval simulated_bounds(std::vector<double>& values, const Levels& levels);

/// Throws unless so many replications can serve both levels.
void require_enough(const Levels& levels, std::size_t count);

/// A function of a fitted distribution's standard samples. With pivots it is computed just once.
template <class Compute>
auto per_fit(const Solver& solver, Compute compute) {
  using Shared = std::shared_ptr<const decltype(compute(std::declval<Distribution>()))>;
  const auto make = [compute](const Distribution& fit) {
    return std::make_shared<typename Shared::element_type>(compute(fit));
  };
  const Shared shared = solver.has_pivots() ? make(any_distribution(solver.model())) : nullptr;
  return [make, shared](const Distribution& fit) { return shared ? shared : make(fit); };
}

}  // namespace censorfit::detail
