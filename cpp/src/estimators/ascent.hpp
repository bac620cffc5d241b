// Safeguarded Newton ascent in location and scale, for one sample at one shape.
#pragma once

#include <cstddef>

#include "censorfit/estimator.hpp"
#include "kernels/newton_step.hpp"
#include "likelihood/likelihood.hpp"

namespace censorfit::detail {

template <std::size_t P>
struct Ascent {
  Point<double> at{};  ///< The last point evaluated. `step` leads from it to the maximum.
  Jet<double, P> jet{};
  NewtonStep<double> step{};
  Status status = Status::numerical_failure;
  RunOff run_off = RunOff::none;

  [[nodiscard]] bool converged() const { return status == Status::ok; }
  [[nodiscard]] Point<double> summit() const { return {at.a + step.move.a, at.b + step.move.b}; }
};

/// The slope in the shape's coordinate that remains once `step` is taken.
inline double shape_slope(const Jet<double, 3>& jet, const NewtonStep<double>& step) {
  return jet.first[2] + jet(2, 0) * step.move.a + jet(2, 1) * step.move.b;
}

/// Climbs from `start`, or from the nearest point with a finite likelihood. With P = 3 and a
/// positive `shape_step` it stops early, as soon as the sign of the shape's slope is certain.
template <std::size_t P>
Ascent<P> ascend(const Likelihood& likelihood, const Standard& standard, const Freedom& freedom,
                 Point<double> start, double shape_step = 0);

/// Whether the support reaches every observation.
bool is_possible(const Likelihood& likelihood, const Standard& standard, const Point<double>& at);

/// The point that puts the sample's two anchors at z_low and z_high.
Point<double> through_anchors(const Outline& outline, double z_low, double z_high);

/// A start that matches the extreme observations to their quantiles, and so lies in the support.
Point<double> robust_start(const Outline& outline, const Standard& standard,
                           const Freedom& freedom);

template <std::size_t P>
Ascent<P> ascend_afresh(const Likelihood& likelihood, const Standard& standard,
                        const Freedom& freedom, double shape_step = 0) {
  return ascend<P>(likelihood, standard, freedom,
                   robust_start(likelihood.outline(), standard, freedom), shape_step);
}

/// Whether moving an end of the support onto an exact value makes the likelihood infinite.
bool is_unbounded(const Likelihood& likelihood, const Standard& standard, const Freedom& freedom);

/// Whether some shapes may do that. Such a spike says nothing about the hills between them.
bool has_spikes(const Likelihood& likelihood, const Base& base, const Freedom& freedom);
/// Whether an end of the support moves with what is free.
bool has_moving_end(const Base& base, const Freedom& freedom);

}  // namespace censorfit::detail
