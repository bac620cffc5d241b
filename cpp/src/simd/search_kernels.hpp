// Searches in (a, b) with one sample in each lane. Each lane moves on its own, so a result does
// not depend on its neighbours. A lane that meets anything unusual is left to careful code.
#pragma once

#include <cstddef>

#include "kernels/gauge.hpp"
#include "simd/likelihood_kernels.hpp"

namespace censorfit::detail::CENSORFIT_ISA {

inline constexpr std::size_t tile_vectors = tile_width / vector_width;

/// Advances the searches of a tile's vectors in turn, so that one need not wait for its own last
/// step. `advance(v)` says whether vector v goes on.
template <class Advance>
void take_turns(LaneSet wanted, int most_rounds, Advance advance) {
  for (int round = 0; round != most_rounds && wanted != 0; ++round) {
    for (std::size_t v = 0; v != tile_vectors; ++v) {
      if (reaches(wanted, v * vector_width) && !advance(v)) {
        wanted &= ~(((LaneSet{1} << vector_width) - 1) << (v * vector_width));
      }
    }
  }
}

/// Newton's method with backtracking, for as long as the likelihood stays concave.
CENSORFIT_FLATTEN inline LaneSet newton(const Terms* terms, const FamilyState& family,
                                        const Freedom& freedom, LaneSet wanted, double* a,
                                        double* b, double* heights) {
  struct Search {
    Point<Vector> at;
    Point<Vector> step;
    Vector height;
    Mask<1> active;
  } searches[tile_vectors];
  for (std::size_t v = 0, lane = 0; v != tile_vectors; ++v, lane += vector_width) {
    searches[v] = {
        {Vector::load(a + lane), Vector::load(b + lane)}, {0.0, 0.0}, -infinity, Vector(0.0) < 1.0};
  }
  const LaneFamily state = on_lanes(family);
  LaneSet converged = 0;
  take_turns(wanted, 24, [&](std::size_t v) {
    auto& [at, step, height, active] = searches[v];
    const Point<Vector> trial{at.a + step.a, at.b + step.b};
    const auto jet = likelihood_by_lane<2>(terms[v], state, trial);
    const NewtonStep<Vector> next = newton_step(jet, freedom);
    const auto accept = active && is_no_lower(jet.value, height) && trial.b > 0.0;
    // A likelihood that levels off toward a limit promises little too, but its steps stay long.
    const auto is_short = abs(next.move.b) + 1e-3 * abs(next.move.a) < 1e-4 * trial.b;
    const auto arrived = accept && next.concave && next.gain < converged_gain && is_short;
    at = {select(accept, trial.a, at.a), select(accept, trial.b, at.b)};
    height = select(accept, jet.value, height);
    step = {select(accept, next.move.a, select(active, 0.3 * step.a, step.a)),
            select(accept, next.move.b, select(active, 0.3 * step.b, step.b))};
    converged |= arrived.bits() << (v * vector_width);
    active = active && height > -infinity && !arrived && (next.concave || !accept);
    return reaches(active.bits() & wanted >> (v * vector_width), 0);
  });
  for (std::size_t v = 0, lane = 0; v != tile_vectors; ++v, lane += vector_width) {
    (searches[v].at.a + searches[v].step.a).store(a + lane);
    (searches[v].at.b + searches[v].step.b).store(b + lane);
    searches[v].height.store(heights + lane);
  }
  return wanted & ~converged;
}

/// Each step goes to where the likelihood's quadratic model has its end (Venzon and Moolgavkar).
CENSORFIT_FLATTEN inline LaneSet touch(const Terms* terms, const FamilyState& family,
                                       const Freedom& freedom, const TileJets& peaks,
                                       GaugeKind kind, const double* marks, double root,
                                       LaneSet wanted, double* coordinates) {
  struct Search {
    Point<Vector> at;
    Point<Vector> step;
    Mask<1> active;
    bool started;
  } searches[tile_vectors];
  for (Search& search : searches) search = {{0.0, 1.0}, {0.0, 0.0}, Vector(0.0) < 1.0, false};
  const LaneFamily state = on_lanes(family);
  LaneSet converged = 0;
  take_turns(wanted, 16, [&](std::size_t v) {
    auto& [at, step, active, started] = searches[v];
    const std::size_t lane = v * vector_width;
    const Gauge<Vector> gauge{kind, Vector::load(marks + lane)};
    const Point<Vector> trial{at.a + step.a, at.b + step.b};
    const auto jet =
        started
            ? likelihood_by_lane<2>(terms[v], state, trial)
            : peaks.jet<2>([lane](const double* column) { return Vector::load(column + lane); });
    started = true;
    const Point<Vector> rise = gauge.rise(trial);
    const NewtonStep<Vector> up = newton_step(jet, freedom);
    const NewtonStep<Vector> out = newton_step(jet, freedom, rise);
    const Vector room =
        2.0 * (jet.value - Vector::load(peaks.part[0] + lane)) + root * root + up.gain;
    const Vector length = (root < 0 ? -1.0 : 1.0) * sqrt(room / out.gain);
    // The square of the step's length in standard errors.
    const Vector size = up.gain + room + 2.0 * length * (rise.a * up.move.a + rise.b * up.move.b);
    const auto accept = active && trial.b > 0.0 && up.concave && size < infinity;
    const auto arrived = accept && size < 1e-8;
    at = {select(accept, trial.a, at.a), select(accept, trial.b, at.b)};
    step = {select(accept, up.move.a + length * out.move.a, select(active, 0.5 * step.a, step.a)),
            select(accept, up.move.b + length * out.move.b, select(active, 0.5 * step.b, step.b))};
    converged |= arrived.bits() << lane;
    active = active && !arrived;
    const bool goes_on = reaches(active.bits() & wanted >> lane, 0);
    if (any(arrived)) gauge.coordinate({at.a + step.a, at.b + step.b}).store(coordinates + lane);
    return goes_on;
  });
  return wanted & ~converged;
}

}  // namespace censorfit::detail::CENSORFIT_ISA
