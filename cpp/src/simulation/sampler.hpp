#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "censorfit/scheme.hpp"
#include "families/standard.hpp"
#include "simd/kernels.hpp"
#include "simulation/plan.hpp"

namespace censorfit::detail {

/// Draws tiles of ordered samples from a standard distribution under a scheme.
class Sampler {
 public:
  /// A tile of the largest scheme takes 256 MB on each thread.
  static constexpr std::size_t max_observed = 1'000'000;

  static constexpr double nanoseconds_per_value = 4;

  Sampler(const Standard& standard, const Scheme& scheme);

  void draw(std::uint64_t key, std::uint64_t tile_index, double* tile) const;
  /// The same draws before the quantile function: cumulative hazards.
  void draw_hazards(std::uint64_t key, std::uint64_t tile_index, double* tile) const;

  [[nodiscard]] std::size_t size() const { return spacings_.size(); }
  [[nodiscard]] double nanoseconds_per_tile() const {
    return nanoseconds_per_value * static_cast<double>(tile_width * size());
  }

 private:
  [[nodiscard]] SamplingPlan plan() const {
    return {family_, size(), spacings_.data(), pieces_.data()};
  }

  const Kernels* kernels_ = &active_kernels();
  FamilyState family_;
  std::vector<Spacing> spacings_;
  std::vector<QuantilePiece> pieces_;
};

}  // namespace censorfit::detail
