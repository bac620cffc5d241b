// The boundary between ordinary code and code built for one instruction set. Only plain data
// crosses it, so that no inline function is shared that an older CPU could not run.
#pragma once

#include <array>
#include <cstddef>
#include <tuple>

#include "families/frame.hpp"
#include "kernels/closed_form.hpp"
#include "kernels/gauge.hpp"
#include "kernels/sampling_plan.hpp"
#include "kernels/terms.hpp"

namespace censorfit::detail {

/// A row is a value for each sample of a tile. `Terms` go one to a vector of samples.
struct Kernels {
  template <std::size_t P>
  using OneLikelihood = Jet<double, P> (*)(const Terms& terms, const FamilyState& family, double a,
                                           double b);
  using TileLikelihood = void (*)(const Terms* terms, const FamilyState& family,
                                  const TilePlaces& places, LaneSet wanted, TileJets& out);

  std::size_t vector_width;

  /// Transposes up to tile_width rows. Returns the samples that are not finite and in order.
  LaneSet (*load_tile)(const double* rows, std::size_t size, std::size_t count, double* tile);
  /// Returns the samples that were not finite.
  LaneSet (*sort_tile)(double* tile, std::size_t size, const Comparator* network,
                       std::size_t count);
  void (*pick_rows)(const double* tile, const std::size_t* rows, std::size_t count, double* out);
  /// x becomes ln((x - threshold)/reference). Returns the samples where that is not finite.
  LaneSet (*take_logs)(double* tile, std::size_t size, double threshold, const double* reference);

  /// Returns the samples whose estimate is missing or excludes an observed value. Meanwhile it
  /// brings a tile's worth of rows at `upcoming` into the cache, unless that is null.
  LaneSet (*closed_form)(const ClosedForm& form, const Fixed& fixed, const double* tile,
                         const double* upcoming, double* loc, double* scale);
  /// These two lay out the terms of u = (x - center)/spread in `scratch`.
  void (*gather_ranked)(const RankTerms& ranks, const double* tile, LaneSet wanted,
                        const double* center, const double* spread, double* scratch, Terms* out);
  void (*gather_timed)(const RankList& removals, const TileCourses& courses, const double* tile,
                       std::size_t height, LaneSet wanted, const double* center,
                       const double* spread, double* scratch, Terms* out);
  /// Moves each (a, b) to its maximum. Returns the samples it gave up on, as does the next.
  LaneSet (*newton)(const Terms* terms, const FamilyState& family, const Freedom& freedom,
                    LaneSet wanted, double* a, double* b, double* heights);
  /// From maxima at (0, 1), finds the coordinates whose signed likelihood root is `root`.
  LaneSet (*touch)(const Terms* terms, const FamilyState& family, const Freedom& freedom,
                   const TileJets& peaks, GaugeKind kind, const double* marks, double root,
                   LaneSet wanted, double* coordinates);

  /// The log-likelihood at z = b u - a, with derivatives in a, b and none, one or all of the
  /// shapes.
  std::tuple<OneLikelihood<2>, OneLikelihood<3>, OneLikelihood<5>> likelihood;
  std::array<TileLikelihood, 3> tile_likelihood;

  /// S((z - loc)/scale) for a tile's estimates.
  void (*reliability)(const FamilyState& family, double z, const double* loc, const double* scale,
                      double* out);
  /// These two take whole vectors, and leave NaN for scalar code to fill.
  void (*curve_values)(const FamilyState& family, const Frame& frame, Curve curve,
                       bool exponentiate, const double* x, std::size_t size, double* out);
  void (*quantile_values)(const FamilyState& family, const Frame& frame, bool upper,
                          const double* p, std::size_t size, double* out);

  /// Fills a tile with ordered samples of the standard exponential distribution. Returns its
  /// height.
  std::size_t (*draw_hazards)(const SamplingPlan& plan, const StreamSeeds& seeds, double* tile);
  /// Maps those to the plan's family.
  void (*apply_quantiles)(const SamplingPlan& plan, std::size_t height, double* tile);
  /// Cuts the samples off by a hybrid rule, and counts the values of each up to `time`.
  void (*stop_tile)(double* tile, std::size_t height, std::size_t at_least, double time,
                    double* early);

  /// Adds the errors of one tile's estimates; NaN does not count.
  void (*accumulate)(const double* estimates, double truth, PowerSums& sums);
  /// exp(factor x) for one row.
  void (*exponentiate)(const double* row, double factor, double* out);
  /// Adds to each of `count` sums the inner product of `row` and one of the `others`.
  void (*add_products)(const double* row, const double* others, std::size_t count, double* sums);
  /// A count by height matrix times a tile.
  void (*combine_rows)(const double* weights, std::size_t count, const double* tile,
                       std::size_t height, double* out);
};

/// The kernels of the instruction set now in use.
const Kernels& active_kernels();

}  // namespace censorfit::detail
