// Moving data into tiles and summing what comes out.
#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>

#include "kernels/terms.hpp"
#include "simd/elementary.hpp"

namespace censorfit::detail::CENSORFIT_ISA {

/// As many lanes as keep the arithmetic units busy without spilling registers.
using Wide = Lanes<4>;

/// Calls `kernel(first_lane)` across a tile and gathers the masks that it returns.
template <class V = Wide, class Kernel>
LaneSet across_tile(Kernel kernel) {
  LaneSet flagged = 0;
  for (std::size_t lane = 0; lane != tile_width; lane += V::size) {
    flagged |= kernel(lane).bits() << lane;
  }
  return flagged;
}

template <std::size_t Half>
struct Interleave {
  static constexpr std::uint64_t get(std::size_t i, std::size_t size) {
    return (Half * size + i) / 2 + i % 2 * size;
  }
};

/// Loads a square block so that each vector is one of its columns.
inline void load_transposed(const double* from, std::size_t stride, Batch (&block)[vector_width]) {
#if defined(__AVX2__) && !defined(__AVX512F__)
  // Loading half vectors saves the shuffles across halves, which are the slow ones.
  for (std::size_t j = 0; j != vector_width; j += 2) {
    const __m256d even = _mm256_loadu2_m128d(from + 2 * stride + j, from + j);
    const __m256d odd = _mm256_loadu2_m128d(from + 3 * stride + j, from + stride + j);
    block[j] = _mm256_unpacklo_pd(even, odd);
    block[j + 1] = _mm256_unpackhi_pd(even, odd);
  }
#else
  for (std::size_t k = 0; k != vector_width; ++k)
    block[k] = Batch::load_unaligned(from + k * stride);
  if constexpr (vector_width < 8) {
    xsimd::transpose(block, block + vector_width);
  } else {
    // xsimd transposes eight vectors through memory, one value at a time.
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
#endif
}

CENSORFIT_FLATTEN inline LaneSet load_tile(const double* rows, std::size_t size, std::size_t count,
                                           double* tile) {
  const bool by_blocks = count == tile_width && size >= vector_width;
  for (std::size_t lane = 0; !by_blocks && lane != tile_width; ++lane) {
    const double* row = rows + (lane < count ? lane : 0) * size;
    for (std::size_t j = 0; j != size; ++j) tile[j * tile_width + lane] = row[j];
  }
  return across_tile<Vector>([&](std::size_t lane) {
    constexpr double lowest = std::numeric_limits<double>::lowest();
    Vector previous = lowest;
    auto sound = previous < 0.0;
    const auto check = [&](const Vector& x) {
      sound = sound && x >= previous;
      previous = x;
    };
    const auto move_block = [&](std::size_t first, auto visit) {
      Batch block[vector_width];
      load_transposed(rows + lane * size + first, size, block);
      for (std::size_t k = 0; k != vector_width; ++k) {
        block[k].store_unaligned(tile + (first + k) * tile_width + lane);
        visit(Vector(block[k]));
      }
    };
    std::size_t j = 0;
    if (by_blocks) {
      for (; j + vector_width <= size; j += vector_width) move_block(j, check);
      // The last block overlaps the one before it rather than read past the row.
      if (j != size) move_block(size - vector_width, [](const Vector&) {});
    }
    for (; j != size; ++j) check(Vector::load(tile + j * tile_width + lane));
    return !(sound && previous < infinity);
  });
}

CENSORFIT_FLATTEN inline LaneSet sort_tile(double* tile, std::size_t size,
                                           const Comparator* network, std::size_t count) {
  const LaneSet unsound = across_tile([&](std::size_t lane) {
    Wide zero = 0.0;
    for (std::size_t j = 0; j != size; ++j)
      zero = zero + 0.0 * Wide::load(tile + j * tile_width + lane);
    return !(zero < 1.0);
  });
  for (const Comparator* step = network; step != network + count; ++step) {
    double* low = tile + step->low * tile_width;
    double* high = tile + step->high * tile_width;
    for (std::size_t lane = 0; lane != tile_width; lane += Wide::size) {
      const Wide x = Wide::load(low + lane);
      const Wide y = Wide::load(high + lane);
      min(x, y).store(low + lane);
      max(x, y).store(high + lane);
    }
  }
  return unsound;
}

CENSORFIT_FLATTEN inline void pick_rows(const double* tile, const std::size_t* rows,
                                        std::size_t count, double* out) {
  for (std::size_t j = 0; j != count; ++j) {
    for (std::size_t lane = 0; lane != tile_width; lane += vector_width) {
      Vector::load(tile + rows[j] * tile_width + lane).store(out + j * tile_width + lane);
    }
  }
}

CENSORFIT_FLATTEN inline LaneSet take_logs(double* tile, std::size_t size, double threshold,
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

CENSORFIT_FLATTEN inline void accumulate(const double* estimates, double truth, PowerSums& sums) {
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

CENSORFIT_FLATTEN inline void exponentiate(const double* row, double factor, double* out) {
  for (std::size_t lane = 0; lane != tile_width; lane += Wide::size) {
    exp(factor * Wide::load(row + lane)).store(out + lane);
  }
}

CENSORFIT_FLATTEN inline void add_products(const double* row, const double* others,
                                           std::size_t count, double* sums) {
  for (std::size_t i = 0; i != count; ++i, others += tile_width) {
    Wide total = Wide::load(row) * Wide::load(others);
    for (std::size_t lane = Wide::size; lane < tile_width; lane += Wide::size) {
      total = total + Wide::load(row + lane) * Wide::load(others + lane);
    }
    sums[i] += total.sum();
  }
}

CENSORFIT_FLATTEN inline void combine_rows(const double* weights, std::size_t count,
                                           const double* tile, std::size_t height, double* out) {
  using Half = Lanes<vector_width == 8 ? 4 : 8>;
  for (std::size_t i = 0; i != count; ++i, weights += height, out += tile_width) {
    for (std::size_t lane = 0; lane != tile_width; lane += Half::size) {
      Half total = 0.0;
      for (std::size_t j = 0; j != height; ++j)
        total = total + weights[j] * Half::load(tile + j * tile_width + lane);
      total.store(out + lane);
    }
  }
}

}  // namespace censorfit::detail::CENSORFIT_ISA
