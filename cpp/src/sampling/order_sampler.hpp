#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "data/stages.hpp"
#include "dispatch/kernels.hpp"
#include "kernels/xoshiro.hpp"

namespace censorfit::detail {

/// Draws tiles of ordered samples from a standard distribution, along one course.
class OrderSampler {
 public:
  /// A tile of the longest course takes 256 MB on each thread.
  static constexpr std::size_t max_observed = 1'000'000;

  /// When drawing may end, as in SamplingPlan.
  struct Stop {
    std::size_t least;
    double limit;
    double first_floor;
  };

  OrderSampler(const Standard& standard, const Course& course,
               const Stop& stop = {max_observed, infinity, 0});

  /// Fills rows with cumulative hazards, and returns how many.
  std::size_t draw_hazards(std::uint64_t key, std::uint64_t tile_index, double* tile) const {
    return kernels_->draw_hazards(plan(), seeds_for(key, tile_index), tile);
  }
  void apply_quantiles(std::size_t height, double* tile) const {
    kernels_->apply_quantiles(plan(), height, tile);
  }

  [[nodiscard]] std::size_t size() const { return spacings_.size(); }

 private:
  [[nodiscard]] SamplingPlan plan() const {
    return {standard_.state(),         size(),      spacings_.data(), pieces_.data(),
            standard_.base().quantile, stop_.least, stop_.limit,      stop_.first_floor};
  }

  const Kernels* kernels_ = &active_kernels();
  Standard standard_;
  Stop stop_;
  std::vector<Spacing> spacings_;
  std::vector<QuantilePiece> pieces_;
};

}  // namespace censorfit::detail
