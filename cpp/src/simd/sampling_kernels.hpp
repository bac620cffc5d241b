// Ordered samples without sorting: running sums of exponential spacings, then a quantile function.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <numbers>

#include "kernels/xoshiro.hpp"
#include "simd/curve_kernels.hpp"
#include "simd/tile_kernels.hpp"

namespace censorfit::detail::CENSORFIT_ISA {

/// Fills rows of a tile with uniforms. Lane i reads stream i mod 8 on every instruction set.
class Uniforms {
 public:
  explicit Uniforms(const StreamSeeds& seeds) {
    for (std::size_t g = 0; g != generators; ++g) {
      for (std::size_t word = 0; word != 4; ++word) {
        streams_[g].state[word] = Bits::load_unaligned(seeds.word[word] + g * vector_width);
      }
    }
  }

  CENSORFIT_FLATTEN CENSORFIT_NOINLINE void fill(double* out, std::size_t rows) {
    auto streams = streams_;  // A local copy stays in registers.
    for (std::size_t i = 0; i != rows * tile_width; i += StreamSeeds::streams) {
      for (std::size_t g = 0; g != generators; ++g) {
        const Batch one_to_two = xsimd::bitwise_cast<double>(unit_interval_bits(streams[g].next()));
        (one_to_two - below_one).store_unaligned(out + i + g * vector_width);
      }
    }
    streams_ = streams;
  }

 private:
  static constexpr std::size_t generators = StreamSeeds::streams / vector_width;
  std::array<Xoshiro<Bits>, generators> streams_;
};

/// Two independent normal variates from two uniforms (Box and Muller).
template <class V>
std::array<V, 2> normal_pair(const V& u, const V& v) {
  // A quarter of the angle is small enough for Taylor's series; it is then doubled twice.
  const V x = (v - 0.5) * (std::numbers::pi / 2);
  const V sine = x * horner(x * x, 1.0, -1 / 6., 1 / 120., -1 / 5040., 1 / 362880., -1 / 39916800.,
                            1 / 6227020800., -1 / 1307674368000.);
  const V half_sine = 2.0 * sine * sqrt(1.0 - square(sine));
  const V half_cosine = 1.0 - 2.0 * square(sine);
  const V radius = sqrt(-2.0 * log_of_normal(u));
  return {radius * 2.0 * half_sine * half_cosine, radius * (1.0 - 2.0 * square(half_sine))};
}

/// One round of Marsaglia and Tsang's gamma sampler. Rejected lanes are 0.
template <class V>
V propose_gamma(const GammaShape& shape, const V& normal, const V& uniform) {
  const V y = shape.c * normal;
  const V root = 1.0 + y;
  // This bound on the test below leaves almost nothing to it when the shape is large.
  auto accept = (1.0 - uniform) * min(root, V(1.0)) > 0.75 * shape.d * square(square(y));
  if (!all(accept)) {
    const V log_odds = 3 * shape.d * (log1p(y) - y * horner(y, 1.0, -1 / 2., 1 / 3.));
    accept = accept || (root > 0.0 && log_of_normal(uniform) < log_odds);
  }
  return select(accept, shape.d * root * square(root), V(0.0));
}

/// The hazard that a long run of failures adds: -ln of a beta variate, from two gamma variates.
CENSORFIT_FLATTEN CENSORFIT_NOINLINE inline void draw_leap(const Spacing& spacing,
                                                           Uniforms& uniforms,
                                                           const double* previous, double* row) {
  using V = Lanes<2>;
  double random[4 * tile_width];
  double gamma[2][tile_width] = {};
  for (bool incomplete = true; incomplete;) {
    uniforms.fill(random, 4);
    incomplete = false;
    for (std::size_t lane = 0; lane != tile_width; lane += V::size) {
      const auto u = [&](std::size_t k) { return V::load(random + k * tile_width + lane); };
      const std::array<V, 2> normal = normal_pair(u(0), u(1));
      for (std::size_t k = 0; k != 2; ++k) {
        const V held = V::load(gamma[k] + lane);
        const V next =
            select(held > 0.0, held, propose_gamma(spacing.gamma[k], normal[k], u(2 + k)));
        next.store(gamma[k] + lane);
        incomplete = incomplete || !all(next > 0.0);
      }
    }
  }
  for (std::size_t lane = 0; lane != tile_width; lane += V::size) {
    const V leap = log1p(V::load(gamma[0] + lane) / V::load(gamma[1] + lane));
    (V::load(previous + lane) + leap).store(row + lane);
  }
}

/// Adds the waiting time to the next failure among `on_test` units.
inline void add_spacing(const double* uniform, double on_test, const double* previous,
                        double* row) {
  const double mean = 1 / on_test;
  for (std::size_t lane = 0; lane != tile_width; lane += Wide::size) {
    const Wide log_uniform = log_of_normal(Wide::load(uniform + lane));
    (Wide::load(previous + lane) - mean * log_uniform).store(row + lane);
  }
}

CENSORFIT_FLATTEN inline std::size_t draw_hazards(const SamplingPlan& plan,
                                                  const StreamSeeds& seeds, double* tile) {
  static constexpr double origin[tile_width] = {};
  Uniforms uniforms(seeds);
  double random[(Spacing::longest_walk + 1) * tile_width];
  const double* previous = origin;
  for (std::size_t j = 0; j != plan.size; ++j) {
    const Spacing& spacing = plan.spacings[j];
    double* row = tile + j * tile_width;
    if (spacing.steps == 0) draw_leap(spacing, uniforms, previous, row);
    uniforms.fill(random, spacing.steps);
    for (std::size_t lane = 0; j == 0 && plan.first_floor != 0 && lane != tile_width; ++lane) {
      random[lane] = plan.first_floor + (1 - plan.first_floor) * random[lane];
    }
    for (std::size_t k = 0; k != spacing.steps; ++k) {
      add_spacing(random + k * tile_width, spacing.on_test - static_cast<double>(k), previous, row);
      previous = row;
    }
    previous = row;
    const auto running = [&](std::size_t lane) { return Wide::load(row + lane) <= plan.limit; };
    if (j + 1 >= plan.least && across_tile(running) == 0) return j + 1;
  }
  return plan.size;
}

/// Replaces the lanes that the polynomial does not cover by the exact function.
CENSORFIT_FLATTEN CENSORFIT_NOINLINE inline void patch_quantiles(const SamplingPlan& plan,
                                                                 const double* hazards,
                                                                 const double* positions,
                                                                 double* out) {
  for (std::size_t lane = 0; lane != Wide::size; lane += vector_width) {
    const auto covered = abs(Vector::load(positions + lane)) <= 1.0;
    if (all(covered)) continue;
    const LogTails<Vector> p = tails_at_hazard(Vector::load(hazards + lane));
    Vector z;
    quantile_run(plan.family, &p, 1, &z);
    z = select(covered, Vector::load(out + lane), z);
    z.store(out + lane);
    for (std::size_t k = 0; k != vector_width && !all(z >= -infinity); ++k) {
      double log_cdf[vector_width];
      p.cdf.store(log_cdf);
      if (std::isnan(out[lane + k]))
        out[lane + k] = plan.quantile(plan.family, {log_cdf[k], -hazards[lane + k]});
    }
  }
}

CENSORFIT_FLATTEN inline void apply_quantiles(const SamplingPlan& plan, std::size_t height,
                                              double* tile) {
  for (std::size_t j = 0; j != height; ++j) {
    const QuantilePiece& piece = plan.pieces[plan.spacings[j].piece];
    double* row = tile + j * tile_width;
    double positions[tile_width];
    for (std::size_t lane = 0; lane != tile_width; lane += Wide::size) {
      const auto log = [](const Wide& hazard) { return log_of_normal(hazard); };
      piece.position(Wide::load(row + lane), log).store(positions + lane);
    }
    for (std::size_t lane = 0; lane != tile_width; lane += Wide::size) {
      const Wide position = Wide::load(positions + lane);
      Wide z = piece.at(position);
      if (!all(abs(position) <= 1.0)) {
        double patched[Wide::size];
        z.store(patched);
        patch_quantiles(plan, row + lane, positions + lane, patched);
        z = Wide::load(patched);
      }
      // Neighbouring ranks use different polynomials, whose errors could swap a near tie.
      if (j != 0) z = max(z, Wide::load(row - tile_width + lane));
      z.store(row + lane);
    }
  }
}

/// Stops each sample at max(X_at_least, min(X_m, time)): later points become that one.
CENSORFIT_FLATTEN inline void stop_tile(double* tile, std::size_t height, std::size_t at_least,
                                        double time, double* early) {
  for (std::size_t lane = 0; lane != tile_width; lane += vector_width) {
    const Vector stop = at_least == 0
                            ? Vector(time)
                            : max(Vector::load(tile + (at_least - 1) * tile_width + lane), time);
    Vector count = 0.0;
    for (std::size_t j = 0; j != height; ++j) {
      const Vector x = Vector::load(tile + j * tile_width + lane);
      count = count + select(x <= time, Vector(1.0), 0.0);
      min(x, stop).store(tile + j * tile_width + lane);
    }
    count.store(early + lane);
  }
}

}  // namespace censorfit::detail::CENSORFIT_ISA
