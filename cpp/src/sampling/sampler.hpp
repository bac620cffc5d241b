#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "censorfit/sampling.hpp"
#include "data/tile.hpp"
#include "sampling/order_sampler.hpp"

namespace censorfit::detail {

/// Runs a plan on units from one distribution. Its tiles hold that distribution's z.
class Sampler {
 public:
  /// With `needs_failure`, it may leave out samples in which nothing fails.
  Sampler(const Distribution& source, Plan plan, bool needs_failure = false);

  void draw(std::uint64_t key, std::uint64_t tile_index, Tile& tile) const;

  /// The most failure times or rows in one sample.
  [[nodiscard]] std::size_t width() const {
    return rule().kind == Rule::Kind::inspection ? rule().size : order_->size();
  }
  /// The z of a hybrid or adaptive plan's time.
  [[nodiscard]] double clock() const { return clock_; }

  /// Writes one sample as the user sees it: in the source's units, and padded to the span.
  void write(const Tile& tile, std::size_t lane, std::span<double> out) const;
  void write(const Tile& tile, std::size_t lane, std::span<CensoredRow> out) const;

 private:
  [[nodiscard]] const Rule& rule() const { return plan_.rule(); }
  void adapt(Tile& tile) const;
  void stop(Tile& tile) const;
  void inspect(std::uint64_t key, std::uint64_t tile_index, Tile& tile) const;
  void censor(std::uint64_t key, std::uint64_t tile_index, Tile& tile) const;

  const Kernels* kernels_ = &active_kernels();
  Distribution source_;
  Plan plan_;
  double clock_;
  double clock_hazard_;
  std::optional<OrderSampler> order_;
  std::optional<OrderSampler> censoring_;
  std::vector<std::array<double, 2>>
      inspections_;  ///< The z of each, and the hazard since the last.
};

/// The most values that a sample is at all likely to have, or its rows.
std::size_t likely_width(const Distribution& source, const Rule& rule);

/// A rough cost of drawing one value.
inline constexpr double nanoseconds_per_draw = 4;

}  // namespace censorfit::detail
