// The boundary between ordinary code and code built for one instruction set. Only plain data
// crosses it, so that no inline function is shared that an older CPU could not run.
#pragma once

#include <cstddef>
#include <cstdint>

#include "estimators/closed_form.hpp"
#include "families/evaluator.hpp"
#include "likelihood/terms.hpp"
#include "math/jet.hpp"
#include "simulation/plan.hpp"

namespace censorfit::detail {

/// A tile holds this many samples side by side: value j of sample i is at j * tile_width + i.
inline constexpr std::size_t tile_width = 32;

/// One bit for each sample of a tile.
using LaneSet = std::uint32_t;

/// Running sums of 1, e, e^2 and e^4 over errors e, kept lane by lane.
struct PowerSums {
  static constexpr std::size_t lanes = 8;
  double sum[4][lanes];
};

struct Kernels {
  std::size_t vector_width;

  /// Transposes up to tile_width rows. Returns the samples that are not finite and in order.
  LaneSet (*load_tile)(const double* rows, std::size_t size, std::size_t count, double* tile);
  void (*pick_rows)(const double* tile, const std::size_t* rows, std::size_t count, double* out);
  /// x becomes ln((x - threshold)/reference). Returns the samples where that is not finite.
  LaneSet (*take_logs)(double* tile, std::size_t size, double threshold, const double* reference);

  /// Returns the samples whose estimate is missing or excludes an observed value. Meanwhile it
  /// brings a tile's worth of rows at `upcoming` into the cache, unless that is null.
  LaneSet (*closed_form)(const ClosedForm& form, const Fixed& fixed, const double* tile,
                         const double* upcoming, double* loc, double* scale);
  /// Improves the first `count` estimates to maxima. Returns the samples it gave up on.
  LaneSet (*newton)(const RankTerms& terms, const FamilyState& family, const Fixed& fixed,
                    const double* tile, std::size_t count, double* loc, double* scale,
                    double* scratch);

  /// S((z - loc)/scale) for a tile's estimates.
  void (*reliability)(const FamilyState& family, double z, const double* loc, const double* scale,
                      double* out);

  /// The log-likelihood of one sample at z = b u - a, with derivatives in a, b and the shape.
  Jet<double, 2> (*likelihood)(const Terms& terms, const FamilyState& family, double a, double b);
  Jet<double, 3> (*shape_likelihood)(const Terms& terms, const FamilyState& family, double a,
                                     double b);

  /// Fills a tile with ordered samples of the standard exponential distribution.
  void (*draw_hazards)(const SamplingPlan& plan, const StreamSeeds& seeds, double* tile);
  /// Maps those to the plan's family.
  void (*apply_quantiles)(const SamplingPlan& plan, double* tile);
  /// Adds the errors of one tile's estimates; NaN does not count.
  void (*accumulate)(const double* estimates, double truth, PowerSums& sums);
};

/// The kernels of the instruction set now in use.
const Kernels& active_kernels();

}  // namespace censorfit::detail
