#include "sampling/order_sampler.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <map>
#include <span>
#include <utility>

#include "data/stages.hpp"
#include "families/frame.hpp"
#include "kernels/xoshiro.hpp"
#include "runtime/require.hpp"
#include "sampling/quantile_piece.hpp"

namespace censorfit::detail {

namespace {

GammaShape gamma_shape(double shape) {
  const double d = shape - 1.0 / 3;
  return {d, 1 / sqrt(9 * d)};
}

/// The range of ln E that holds all but about one in a thousand values of a cumulative hazard E,
/// which is close to a gamma variate. Only speed depends on this. The ends lie on a coarse grid,
/// so that neighbouring ranks share a polynomial.
std::pair<double, double> usual_range(double mean, double variance) {
  const double shape = mean * mean / variance;
  const auto wilson_hilferty = [&](double z) {
    return 3 * log(max(1 - 1 / (9 * shape) + z / (3 * sqrt(shape)), 1e-9));
  };
  const double power_law = (0.5 * log(6.3 * shape) - 7.5) / shape - 1;
  const double from = log(mean) + max(wilson_hilferty(-3.3), power_law);
  const double to = log(mean) + wilson_hilferty(3.3);
  return {std::floor(16 * from) / 16, std::ceil(16 * to) / 16};
}

}  // namespace

OrderSampler::OrderSampler(const Standard& standard, const Course& course, const Stop& stop)
    : standard_(standard), stop_(stop) {
  if (course.failures > max_observed) {
    reject("a simulated scheme may observe at most ", max_observed, " values, got ",
           course.failures);
  }
  spacings_.reserve(course.failures);
  std::map<std::pair<double, double>, std::uint32_t> piece_for;
  double mean = 0;
  double variance = 0;
  for_each_stage(course, [&](std::size_t /*j*/, const Stage& stage) {
    // The sums of 1/N and 1/N^2 over the failures passed: the last term, and an integral.
    const double low = stage.at_risk() + 0.5;
    const double high = stage.on_test + 0.5;
    mean += 1 / stage.at_risk() + log1p(stage.skipped / low);
    variance += 1 / square(stage.at_risk()) + stage.skipped / (low * high);

    const auto range = usual_range(mean, variance);
    const auto [entry, is_new] = piece_for.try_emplace(range, pieces_.size());
    if (is_new) pieces_.push_back(approximate_quantiles(standard, range.first, range.second));
    const bool walk = stage.skipped <= Spacing::longest_walk;
    spacings_.push_back({stage.on_test,
                         walk ? static_cast<std::uint32_t>(stage.skipped) + 1 : 0,
                         entry->second,
                         {gamma_shape(stage.skipped + 1), gamma_shape(stage.at_risk())}});
  });
}

}  // namespace censorfit::detail
