#include "moments/order_moments.hpp"

#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <utility>
#include <vector>

#include "data/stages.hpp"
#include "families/frame.hpp"
#include "moments/hazard_chain.hpp"
#include "runtime/require.hpp"

namespace censorfit::detail {

namespace {

/// How fast the square of a value grows with its cumulative hazard.
Growth growth_of_squares(const Standard& standard, const Scheme& scheme, double log_scale) {
  const auto toward = [&](bool upper) {
    const double growth = 2 * growth_of_values(standard, log_scale, upper);
    const double decay = units_beyond(scheme, upper);
    const char* extreme = upper ? "largest" : "smallest";
    if (growth >= decay) {
      reject("the ", extreme, " observed value has no finite variance at this shape; at least ",
             std::floor(growth), " units must ", upper ? "outlast" : "precede",
             " it, and in this scheme ", decay - 1, " do");
    }
    if (!converges_in_range(upper ? decay : 1, growth / (upper ? 1 : decay))) {
      reject("the variance of the ", extreme,
             " observed value is too nearly infinite to compute at this shape; censor one more of "
             "the ",
             extreme, " values");
    }
    return upper ? outward_growth(growth, decay, log_scale) : growth;
  };
  return {toward(false), toward(true), Growth{}.depth + log_scale * (20 + 2 * log_scale)};
}

}  // namespace

double growth_of_values(const Standard& standard, double log_scale, bool upper) {
  const Tail tail = standard.tail(upper);
  if (log_scale != 0) return upper ? log_scale / tail.rate : 0;
  return std::isinf(tail.end) ? 1 / tail.power : 0;
}

double outward_growth(double growth, double units, double log_scale) {
  return max(growth, units * min(0.9, 0.25 * log_scale));
}

OrderMoments order_moments(const Standard& standard, const Scheme& scheme, double log_scale) {
  const std::size_t size = scheme.size();
  const std::int64_t failures = std::accumulate(scheme.skipped().begin(), scheme.skipped().end(),
                                                static_cast<std::int64_t>(size));
  if (failures > OrderMoments::max_failures) {
    reject("order moments reach as far as failure number ", OrderMoments::max_failures,
           ", but the scheme goes on to number ", failures);
  }
  const Growth growth = growth_of_squares(standard, scheme, log_scale);
  const Frame frame{.log_scale = log_scale};
  std::array<double, GaussRule::size> x{};
  double placed = 0;
  const auto update_nodes = [&](const Panel& panel) {
    if (std::exchange(placed, panel.hazard[0]) == panel.hazard[0]) return;
    for (std::size_t i = 0; i != x.size(); ++i) {
      x[i] = frame.from_standard(standard.quantile(tails_at_hazard(panel.hazard[i])));
    }
  };

  OrderMoments moments{std::vector<double>(size), Matrix(size, size)};
  walk_chain(scheme, growth, 1, [&](const Panel& panel, std::size_t j, Matrix& values) {
    update_nodes(panel);
    for (std::size_t i = 0; i != x.size(); ++i)
      moments.mean[j] += panel.weight[i] * values(i, 0) * x[i];
  });
  // Column 1 + k carries the density of a later value times the expected deviation of value k.
  walk_chain(scheme, growth, 1 + size, [&](const Panel& panel, std::size_t j, Matrix& values) {
    update_nodes(panel);
    for (std::size_t i = 0; i != x.size(); ++i) {
      const double deviation = x[i] - moments.mean[j];
      values(i, 1 + j) = values(i, 0) * deviation;
      const double factor = panel.weight[i] * deviation;
      for (std::size_t k = 0; k <= j; ++k) moments.covariance(j, k) += factor * values(i, 1 + k);
    }
  });
  for (std::size_t j = 0; j != size; ++j) {
    const double variance = moments.covariance(j, j);
    if (!std::isnormal(variance) || !(variance > square(1e-9 * moments.mean[j]))) {
      reject("the moments of observed value ", j + 1, " are beyond double precision at this shape");
    }
    for (std::size_t k = 0; k != j; ++k) moments.covariance(k, j) = moments.covariance(j, k);
  }
  return moments;
}

}  // namespace censorfit::detail
