#include "estimators/tile_loader.hpp"

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

namespace censorfit::detail {

namespace {

/// Batcher's merge exchange (Knuth's Algorithm 5.2.2M).
std::vector<Comparator> sorting_network(std::size_t size) {
  std::vector<Comparator> network;
  const std::size_t top = std::bit_ceil(size) / 2;
  for (std::size_t p = top; p != 0; p /= 2) {
    for (std::size_t q = top, r = 0, d = p; d != 0; d = q - p, q /= 2, r = p) {
      for (std::size_t i = 0; i + d < size; ++i) {
        if ((i & p) == r)
          network.push_back({static_cast<std::uint16_t>(i), static_cast<std::uint16_t>(i + d)});
      }
    }
  }
  return network;
}

}  // namespace

void TileLoader::load_ranked(std::size_t first, std::size_t count, Tile& tile) {
  const std::size_t size = batch_.width;
  tile.shape(rule_, size);
  LaneSet unsound = kernels_.load_tile(&batch_.values[first * size], size, count, tile.row(0));
  if (unsound != 0 && !rule_.needs_order()) {
    if (network_.empty()) network_ = sorting_network(size);
    unsound = kernels_.sort_tile(tile.row(0), size, network_.data(), network_.size());
  }
  tile.lanes = first_lanes(count) & ~unsound;
}

void TileLoader::load(std::size_t first, std::size_t count, Tile& tile) {
  if (rule_.is_ranked()) {
    load_ranked(first, count, tile);
    return;
  }
  tile.shape(rule_, rule_.takes_rows() ? batch_.width : batch_.width + 1);
  tile.lanes = 0;
  Column<std::size_t> points{};
  for (std::size_t lane = 0; lane != count; ++lane) {
    const std::optional<Sample> sample =
        read_sample(rule_, batch_[first + lane], spare_, OnFault::give_up);
    if (!sample || (sample->rows.empty() && sample->course.points() == 0)) continue;
    tile.lanes |= only(lane);
    if (rule_.takes_rows()) std::ranges::copy(sample->rows, tile.rows_of(lane).begin());
    points[lane] = sample->course.points();
    tile.early[lane] = 0;
    for (std::size_t j = 0; j != points[lane]; ++j) {
      tile.row(j)[lane] = (*sample)(j);
      if (j < sample->course.failures && (*sample)(j) <= rule_.time) ++tile.early[lane];
    }
  }
  if (rule_.takes_rows()) return;
  tile.height = std::max<std::size_t>(std::ranges::max(points), 1);
  for (std::size_t lane = 0; lane != tile_width; ++lane) {
    const double last = points[lane] == 0 ? 1 : tile.row(points[lane] - 1)[lane];
    for (std::size_t j = points[lane]; j != tile.height; ++j) tile.row(j)[lane] = last;
  }
}

}  // namespace censorfit::detail
