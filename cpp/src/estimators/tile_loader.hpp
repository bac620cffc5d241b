#pragma once

#include <cstddef>
#include <vector>

#include "data/tile.hpp"
#include "dispatch/kernels.hpp"

namespace censorfit::detail {

/// Brings the user's samples into tiles, checked and in order.
class TileLoader {
 public:
  TileLoader(const Rule& rule, const Observations& batch, const Kernels& kernels)
      : rule_(rule), batch_(batch), kernels_(kernels) {}

  /// Loads `count` samples from number `first` on. Those that are not valid stay out of its lanes.
  void load(std::size_t first, std::size_t count, Tile& tile);

 private:
  void load_ranked(std::size_t first, std::size_t count, Tile& tile);

  const Rule& rule_;
  Observations batch_;
  const Kernels& kernels_;
  std::vector<double> spare_;
  std::vector<Comparator> network_;
};

}  // namespace censorfit::detail
