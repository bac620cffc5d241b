#include "simulation/sampler.hpp"

#include <algorithm>
#include <map>
#include <utility>

#include "censorfit/simulation.hpp"
#include "data/stages.hpp"
#include "families/frame.hpp"
#include "runtime/aligned.hpp"
#include "runtime/parallel.hpp"
#include "runtime/require.hpp"
#include "simulation/quantile_piece.hpp"
#include "simulation/xoshiro.hpp"

namespace censorfit {

namespace detail {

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

Sampler::Sampler(const Standard& standard, const Scheme& scheme) : family_(standard.state()) {
  if (scheme.size() > max_observed) {
    reject("a simulated scheme may observe at most ", max_observed, " values, got ", scheme.size());
  }
  spacings_.reserve(scheme.size());
  std::map<std::pair<double, double>, std::uint32_t> piece_for;
  double mean = 0;
  double variance = 0;
  for_each_stage(scheme, [&](std::size_t /*j*/, const Stage& stage) {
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

void Sampler::draw_hazards(std::uint64_t key, std::uint64_t tile_index, double* tile) const {
  kernels_->draw_hazards(plan(), seeds_for(key, tile_index), tile);
}

void Sampler::draw(std::uint64_t key, std::uint64_t tile_index, double* tile) const {
  draw_hazards(key, tile_index, tile);
  kernels_->apply_quantiles(plan(), tile);
}

}  // namespace detail

void sample(const Population& population, const Scheme& scheme, std::uint64_t seed,
            std::span<double> rows, const Execution& execution) {
  using namespace detail;
  const Supervisor supervisor(execution);
  const Distribution source(population);
  const Sampler sampler(source.standard, scheme);
  const std::size_t size = scheme.size();
  const std::size_t count = whole_rows(rows.size(), size);
  const std::uint64_t key = key_for(seed, Purpose::samples);
  parallel_for(divide_up(count, tile_width), sampler.nanoseconds_per_tile(), [&]() -> Task {
    return [&, tile = AlignedDoubles(size * tile_width)](std::size_t index) mutable {
      sampler.draw(key, index, tile.data());
      const std::size_t first = index * tile_width;
      const Frame frame = source.frame;
      for (std::size_t lane = 0; lane != std::min(tile_width, count - first); ++lane) {
        for (std::size_t j = 0; j != size; ++j) {
          rows[(first + lane) * size + j] = frame.from_standard(tile[j * tile_width + lane]);
        }
      }
    };
  });
}

}  // namespace censorfit
