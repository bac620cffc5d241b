// A few samples side by side: the unit of work of every batch and study.
#pragma once

#include <array>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "data/sample.hpp"
#include "runtime/aligned.hpp"

namespace censorfit::detail {

inline constexpr std::size_t tile_width = 32;

/// One bit for each sample of a tile.
using LaneSet = std::uint32_t;

template <class T>
using Column = std::array<T, tile_width>;

inline constexpr Column<double> column_of_ones = [] {
  Column<double> ones{};
  ones.fill(1);
  return ones;
}();

constexpr LaneSet first_lanes(std::size_t count) {
  return count < tile_width ? (LaneSet{1} << count) - 1 : ~LaneSet{0};
}

constexpr LaneSet only(std::size_t lane) { return LaneSet{1} << lane; }

template <class Visit>
void for_each_lane(LaneSet lanes, Visit visit) {
  for (; lanes != 0; lanes &= lanes - 1) visit(static_cast<std::size_t>(std::countr_zero(lanes)));
}

struct Tile {
  [[nodiscard]] double* row(std::size_t j) { return &points[j * tile_width]; }
  [[nodiscard]] const double* row(std::size_t j) const { return &points[j * tile_width]; }
  [[nodiscard]] std::span<CensoredRow> rows_of(std::size_t lane) {
    return std::span(rows).subspan(lane * height, height);
  }

  /// Makes room for samples of a plan with so many points or rows. Points already there stay.
  void shape(const Rule& plan, std::size_t items) {
    rule = &plan;
    height = items;
    if (plan.takes_rows()) {
      rows.resize(items * tile_width);
    } else if (points.size() < items * tile_width) {
      points.resize(items * tile_width);
    }
  }

  [[nodiscard]] Sample sample(std::size_t lane) const {
    if (rule->takes_rows()) return {.rows = std::span(rows).subspan(lane * height, height)};
    return {rule->course(early[lane]), &points[lane], tile_width};
  }

  /// Replaces every finite value or bound x by map(x, lane).
  template <class Map>
  void transform(Map map) {
    for (std::size_t lane = 0; lane != tile_width; ++lane) {
      const auto change = [&](double& x) { x = std::isinf(x) ? x : map(x, lane); };
      if (!rule->takes_rows()) {
        for (std::size_t j = 0; j != height; ++j) change(row(j)[lane]);
        continue;
      }
      for (CensoredRow& bounds : rows_of(lane)) {
        if (bounds.count == 0) continue;
        const bool exact = bounds.lower == bounds.upper;
        change(bounds.lower);
        change(bounds.entry);
        if (exact) bounds.upper = bounds.lower;
        if (!exact) change(bounds.upper);
      }
    }
  }

  const Rule* rule = nullptr;
  LaneSet lanes = 0;  ///< Those that hold a sample.
  std::size_t height = 0;
  /// Point j of sample i is at j * tile_width + i. A short sample repeats its last point.
  AlignedDoubles points;
  Column<std::size_t> early{};  ///< What gives each sample's course.
  std::vector<CensoredRow> rows;
};

}  // namespace censorfit::detail
