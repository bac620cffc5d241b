// Moving data into tiles and summing what comes out.
#pragma once

#include "simd/elementary.hpp"
#include "simd/kernels.hpp"

namespace censorfit::detail::CENSORFIT_ISA {

/// As many lanes as keep the arithmetic units busy without spilling registers.
using Wide = Lanes<4>;

/// Calls `kernel(first_lane)` across a tile and gathers the masks that it returns.
template <class Kernel>
LaneSet across_tile(Kernel kernel) {
  LaneSet flagged = 0;
  for (std::size_t lane = 0; lane != tile_width; lane += Wide::size) {
    flagged |= kernel(lane).bits() << lane;
  }
  return flagged;
}

/// The address may lie past the end of the array, so it is not formed as a pointer into it.
inline void prefetch(const double* from, std::size_t ahead) {
  const std::uintptr_t address = reinterpret_cast<std::uintptr_t>(from) + ahead * sizeof(double);
  // NOLINTNEXTLINE(performance-no-int-to-ptr)
  __builtin_prefetch(reinterpret_cast<const void*>(address), 0, 2);
}

template <std::size_t Half>
struct Interleave {
  static constexpr std::uint64_t get(std::size_t i, std::size_t size) {
    return (Half * size + i) / 2 + i % 2 * size;
  }
};

/// xsimd transposes eight vectors through memory, one value at a time.
inline void transpose(Batch (&block)[vector_width]) {
  if constexpr (vector_width < 8) {
    xsimd::transpose(block, block + vector_width);
  } else {
    constexpr auto low = xsimd::make_batch_constant<std::uint64_t, Interleave<0>, CENSORFIT_ARCH>();
    constexpr auto high =
        xsimd::make_batch_constant<std::uint64_t, Interleave<1>, CENSORFIT_ARCH>();
    for (std::size_t round = 1; round != vector_width; round *= 2) {
      Batch mixed[vector_width];
      for (std::size_t k = 0; k != vector_width / 2; ++k) {
        mixed[2 * k] = xsimd::shuffle(block[k], block[k + vector_width / 2], low);
        mixed[2 * k + 1] = xsimd::shuffle(block[k], block[k + vector_width / 2], high);
      }
      for (std::size_t k = 0; k != vector_width; ++k) block[k] = mixed[k];
    }
  }
}

inline void transpose_full_tile(const double* rows, std::size_t size, double* tile) {
  const std::size_t ahead = 2 * size * tile_width;
  for (std::size_t lane = 0; lane != tile_width; lane += vector_width) {
    for (std::size_t next = 0; next < size; next += vector_width) {
      // The last block overlaps the one before it rather than read past the row.
      const std::size_t j = next + vector_width <= size ? next : size - vector_width;
      Batch block[vector_width];
      for (std::size_t k = 0; k != vector_width; ++k) {
        const double* from = rows + (lane + k) * size + j;
        block[k] = Batch::load_unaligned(from);
        prefetch(from, ahead);
      }
      transpose(block);
      for (std::size_t k = 0; k != vector_width; ++k) {
        block[k].store_unaligned(tile + (j + k) * tile_width + lane);
      }
    }
  }
}

[[gnu::flatten]] inline LaneSet load_tile(const double* rows, std::size_t size, std::size_t count,
                                          double* tile) {
  if (count == tile_width && size >= vector_width) {
    transpose_full_tile(rows, size, tile);
  } else {
    for (std::size_t lane = 0; lane != tile_width; ++lane) {
      const double* row = rows + (lane < count ? lane : 0) * size;
      for (std::size_t j = 0; j != size; ++j) tile[j * tile_width + lane] = row[j];
    }
  }
  return across_tile([&](std::size_t lane) {
    Wide previous = Wide::load(tile + lane);
    auto sound = previous > -infinity;
    for (std::size_t j = 1; j < size; ++j) {
      const Wide x = Wide::load(tile + j * tile_width + lane);
      sound = sound && x >= previous;
      previous = x;
    }
    return !(sound && previous < infinity);
  });
}

[[gnu::flatten]] inline void pick_rows(const double* tile, const std::size_t* rows,
                                       std::size_t count, double* out) {
  for (std::size_t j = 0; j != count; ++j) {
    for (std::size_t lane = 0; lane != tile_width; lane += vector_width) {
      Vector::load(tile + rows[j] * tile_width + lane).store(out + j * tile_width + lane);
    }
  }
}

[[gnu::flatten]] inline LaneSet take_logs(double* tile, std::size_t size, double threshold,
                                          const double* reference) {
  return across_tile([&](std::size_t lane) {
    const Wide unit = Wide::load(reference + lane);
    Wide magnitude = 0.0;
    for (std::size_t j = 0; j != size; ++j) {
      double* cell = tile + j * tile_width + lane;
      const Wide y = log((Wide::load(cell) - threshold) / unit);
      y.store(cell);
      magnitude = magnitude + abs(y);
    }
    return !(magnitude < infinity && unit > 0.0);
  });
}

[[gnu::flatten]] inline void accumulate(const double* estimates, double truth, PowerSums& sums) {
  for (std::size_t first = 0; first != PowerSums::lanes; first += vector_width) {
    Vector total[4];
    for (std::size_t k = 0; k != 4; ++k) total[k] = Vector::load(sums.sum[k] + first);
    for (std::size_t lane = first; lane < tile_width; lane += PowerSums::lanes) {
      const Vector estimate = Vector::load(estimates + lane);
      const auto counts = estimate >= -infinity;
      const Vector error = select(counts, estimate - truth, 0.0);
      total[0] = total[0] + select(counts, Vector(1.0), 0.0);
      total[1] = total[1] + error;
      total[2] = total[2] + square(error);
      total[3] = total[3] + square(square(error));
    }
    for (std::size_t k = 0; k != 4; ++k) total[k].store(sums.sum[k] + first);
  }
}

}  // namespace censorfit::detail::CENSORFIT_ISA
