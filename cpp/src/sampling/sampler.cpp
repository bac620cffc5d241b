#include "sampling/sampler.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>

#include "runtime/require.hpp"
#include "sampling/stream.hpp"

namespace censorfit::detail {

std::size_t likely_width(const Distribution& source, const Rule& rule) {
  if (rule.kind != Rule::Kind::hybrid) return rule.size;
  const double expected = rule.n * -std::expm1(-source.hazard_at(rule.time));
  // More failures than this have a chance below 1e-17.
  const double most =
      max(expected + 9 * sqrt(expected) + 40, static_cast<double>(rule.at_least + 1));
  return most < static_cast<double>(rule.size) ? static_cast<std::size_t>(most) : rule.size;
}

Sampler::Sampler(const Distribution& source, Plan plan, bool needs_failure)
    : source_(source),
      plan_(std::move(plan)),
      clock_(source.frame.to_standard(rule().time)),
      clock_hazard_(rule().has_clock() ? source.standard.hazard_at(clock_) : infinity) {
  using enum Rule::Kind;
  if (rule().kind == unplanned || rule().kind == gaps)
    reject("samples need a scheme or a plan to follow");
  if (rule().kind == inspection) {
    double before = 0;
    for (const double time : rule().times) {
      const double z = source.frame.to_standard(time);
      const double reached = min(source.standard.hazard_at(z), 1e3);
      inspections_.push_back({z, max(reached - std::exchange(before, reached), 0)});
    }
    return;
  }
  Course course = rule().ranked;
  OrderSampler::Stop stop{rule().size, infinity, 0};
  if (!rule().is_ranked()) {
    course.n = rule().n;
    course.failures = likely_width(source, rule());
    course.progressive = true;
  }
  if (rule().kind == hybrid) {
    if (rule().at_least == 0 && !(clock_hazard_ > 0))
      reject("no unit of this population can fail by the plan's time, ", rule().time);
    // The margin keeps the last row past the clock, whatever the quantile's rounding.
    stop = {rule().at_least, clock_hazard_ * (1 + 1e-6),
            needs_failure && rule().at_least == 0 ? exp(-rule().n * clock_hazard_) : 0};
  }
  order_.emplace(source.standard, course, stop);
  if (rule().censoring) censoring_.emplace(rule().censoring->standard, course);
}

void Sampler::draw(std::uint64_t key, std::uint64_t tile_index, Tile& tile) const {
  using enum Rule::Kind;
  tile.lanes = ~LaneSet{0};
  tile.shape(rule(), width());
  if (rule().kind == inspection) {
    inspect(key, tile_index, tile);
  } else if (rule().kind == random) {
    censor(key, tile_index, tile);
  } else {
    tile.height = order_->draw_hazards(key, tile_index, tile.row(0));
    if (rule().kind == adaptive) adapt(tile);
    order_->apply_quantiles(tile.height, tile.row(0));
    if (!rule().is_ranked()) stop(tile);
  }
}

/// Units that stay on test after all shorten the waits between later failures.
void Sampler::adapt(Tile& tile) const {
  Column<double> planned{};
  Column<double> withdrawn{};
  for (std::size_t j = 0; j != tile.height; ++j) {
    const double running = rule().n - static_cast<double>(j);
    for (std::size_t lane = 0; lane != tile_width; ++lane) {
      const double previous = j == 0 ? 0 : tile.row(j - 1)[lane];
      double& hazard = tile.row(j)[lane];
      const double wait = hazard - std::exchange(planned[lane], hazard);
      if (previous <= clock_hazard_) withdrawn[lane] = rule().withdrawn_by[j];
      hazard = previous + wait * (running - rule().withdrawn_by[j]) / (running - withdrawn[lane]);
    }
  }
}

void Sampler::stop(Tile& tile) const {
  Column<double> early{};
  kernels_->stop_tile(tile.row(0), tile.height, rule().at_least, clock_, early.data());
  const std::size_t most = tile.height < rule().size ? tile.height - 1 : tile.height;
  for (std::size_t lane = 0; lane != tile_width; ++lane)
    tile.early[lane] = std::min(static_cast<std::size_t>(early[lane]), most);
}

void Sampler::inspect(std::uint64_t key, std::uint64_t tile_index, Tile& tile) const {
  Stream stream(key, tile_index);
  for (std::size_t lane = 0; lane != tile_width; ++lane) {
    CensoredRow* row = tile.rows_of(lane).data();
    double running = rule().n;
    double before = -infinity;
    for (std::size_t i = 0; i != inspections_.size(); ++i) {
      const auto [z, hazard] = inspections_[i];
      const double failed = stream.failures(running, hazard);
      const double withdrawn = rule().withdrawn_at(i, running - failed);
      *row++ = {std::exchange(before, z), z, failed};
      *row++ = {z, infinity, withdrawn};
      running -= failed + withdrawn;
    }
  }
}

/// Ordered lifetimes meet ordered times of leaving in a random pairing.
void Sampler::censor(std::uint64_t key, std::uint64_t tile_index, Tile& tile) const {
  const std::size_t n = tile.height;
  tile.points.resize(2 * n * tile_width);
  order_->apply_quantiles(order_->draw_hazards(key, tile_index, tile.row(0)), tile.row(0));
  censoring_->apply_quantiles(
      censoring_->draw_hazards(splitmix(key, ~0ULL), tile_index, tile.row(n)), tile.row(n));
  Stream stream(splitmix(key, ~1ULL), tile_index);
  for (std::size_t lane = 0; lane != tile_width; ++lane) {
    const std::span<CensoredRow> rows = tile.rows_of(lane);
    for (std::size_t j = 0; j != n; ++j) {
      const auto other =
          j + static_cast<std::size_t>(stream.uniform() * static_cast<double>(n - j));
      double& drawn = tile.row(n + std::min(other, n - 1))[lane];
      const double leaves = source_.frame.to_standard(rule().censoring->frame.from_standard(drawn));
      const double fails = tile.row(j)[lane];
      rows[j] = fails <= leaves ? CensoredRow{fails, fails} : CensoredRow{leaves, infinity};
      // `write` needs the time of leaving itself, which may have no z.
      std::swap(drawn, tile.row(n + j)[lane]);
    }
  }
}

void Sampler::write(const Tile& tile, std::size_t lane, std::span<double> out) const {
  const Frame frame = source_.frame;
  const bool ranked = rule().is_ranked();
  const std::size_t failures = ranked ? out.size() : rule().course(tile.early[lane]).failures;
  const double* column = tile.row(0) + lane;
  for (std::size_t j = 0; j != failures; ++j) out[j] = frame.from_standard(column[j * tile_width]);
  if (ranked) return;
  // Rounding must not carry a failure across the clock.
  for (std::size_t j = 0; j != failures; ++j) {
    out[j] = j < tile.early[lane] ? min(out[j], rule().time)
                                  : max(out[j], std::nextafter(rule().time, infinity));
  }
  std::ranges::fill(out.subspan(failures), not_a_number);
}

void Sampler::write(const Tile& tile, std::size_t lane, std::span<CensoredRow> out) const {
  const std::span<const CensoredRow> rows = tile.sample(lane).rows;
  for (std::size_t j = 0; j != rows.size(); ++j) {
    const double count = rows[j].count;
    if (rule().kind == Rule::Kind::inspection) {
      const double time = rule().times[j / 2];
      out[j] = j % 2 == 1 ? CensoredRow{time, infinity, count}
                          : CensoredRow{j == 0 ? -infinity : rule().times[j / 2 - 1], time, count};
    } else if (rows[j].upper == infinity) {
      out[j] = {rule().censoring->frame.from_standard(tile.row(rows.size() + j)[lane]), infinity};
    } else {
      const double x = source_.frame.from_standard(rows[j].lower);
      out[j] = {x, x};
    }
  }
  // In the order of their lifetimes, the rows would give away how long a survivor went on.
  if (rule().kind == Rule::Kind::random) std::ranges::sort(out, {}, &CensoredRow::lower);
}

}  // namespace censorfit::detail
