// Samples for the user.
#include <algorithm>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <span>

#include "runtime/parallel.hpp"
#include "runtime/require.hpp"
#include "sampling/sampler.hpp"

namespace censorfit {

namespace {

using namespace detail;

/// Calls visit(i, tile, lane) for samples 0 to count - 1, from several threads.
template <class Visit>
void for_each_drawn(const Sampler& sampler, std::uint64_t seed, std::size_t count, Visit visit) {
  const std::uint64_t key = key_for(seed, Purpose::samples);
  parallel_for(divide_up(count, tile_width),
               nanoseconds_per_draw * static_cast<double>(tile_width * sampler.width()),
               [&]() -> Task {
                 return [&, tile = Tile()](std::size_t index) mutable {
                   sampler.draw(key, index, tile);
                   const std::size_t first = index * tile_width;
                   for (std::size_t lane = 0; lane != std::min(tile_width, count - first); ++lane)
                     visit(first + lane, tile, lane);
                 };
               });
}

template <class Item>
void fill_with_samples(const Sampler& sampler, std::uint64_t seed, std::size_t count,
                       std::size_t width, std::span<Item> out) {
  for_each_drawn(sampler, seed, count, [&](std::size_t i, const Tile& tile, std::size_t lane) {
    sampler.write(tile, lane, out.subspan(i * width, width));
  });
}

std::size_t longest_sample(const Sampler& sampler, std::uint64_t seed, std::size_t count) {
  std::atomic<std::size_t> longest = 1;
  for_each_drawn(sampler, seed, count, [&](std::size_t /*i*/, const Tile& tile, std::size_t lane) {
    const std::size_t failures = tile.sample(lane).course.failures;
    std::size_t known = longest;
    while (known < failures && !longest.compare_exchange_weak(known, failures)) {
    }
  });
  return longest;
}

}  // namespace

void sample(const Population& population, const Scheme& scheme, std::uint64_t seed,
            std::span<double> rows, const Execution& execution) {
  const Supervisor supervisor(execution);
  const Sampler sampler(Distribution(population), scheme);
  fill_with_samples(sampler, seed, whole_rows(rows.size(), scheme.size()), scheme.size(), rows);
}

Samples sample(const Population& population, const Plan& plan, std::uint64_t seed,
               std::size_t count, const Execution& execution) {
  const Supervisor supervisor(execution);
  const Sampler sampler(Distribution(population), plan);
  const bool trimmed = plan.rule().kind == Rule::Kind::hybrid && plan.size() > 1000;
  constexpr double most_items = 0x1p40;
  if (static_cast<double>(count) * static_cast<double>(sampler.width()) > most_items) {
    reject("size must give at most ", most_items, " values in all, got ", count, " samples of ",
           sampler.width());
  }
  Samples samples{{}, {}, trimmed ? longest_sample(sampler, seed, count) : plan.size(), count};
  if (plan.takes_rows()) {
    samples.rows.resize(count * samples.width);
    fill_with_samples(sampler, seed, count, samples.width, std::span(samples.rows));
  } else {
    samples.values.resize(count * samples.width);
    fill_with_samples(sampler, seed, count, samples.width, std::span(samples.values));
  }
  return samples;
}

}  // namespace censorfit
