#include "estimators/climb.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>

#include "estimators/ascent.hpp"

namespace censorfit::detail {

namespace {

FullJet in_log_b(FullJet jet, double b) {
  jet.first[1] *= b;
  for (std::size_t i = 0; i != max_parameters; ++i) jet(i, 1) *= b;
  jet(1, 1) = jet(1, 1) * b + jet.first[1];
  return jet;
}

/// The jet along the surface on which `bound` is constant and parameter e follows the others.
FullJet along(const FullJet& jet, const FullJet& bound, std::size_t e) {
  const FullJet lagrangian = jet - (jet.first[e] / bound.first[e]) * bound;
  FullJet out = lagrangian;
  for (std::size_t i = 0; i != max_parameters; ++i) {
    const double follows = -bound.first[i] / bound.first[e];
    for (std::size_t j = 0; j <= i; ++j) {
      out(i, j) += follows * lagrangian(e, j) - bound.first[j] / bound.first[e] *
                                                    (lagrangian(i, e) + follows * lagrangian(e, e));
    }
  }
  return out;
}

}  // namespace

Climb::Climb(const Problem& problem, const Position& start, const Constraint* constraint,
             double tolerance)
    : problem_(&problem),
      constraint_(constraint),
      dependent_(constraint == nullptr ? max_parameters : constraint->given_up(problem, start)),
      tolerance_(tolerance),
      best_(start),
      trial_(start) {
  if (constraint != nullptr && !constraint->impose(trial_, dependent_)) outcome_ = Outcome::stuck;
}

void Climb::feed(const FullJet& jet) {
  const bool sound =
      std::isfinite(jet.value + jet(0, 0) + jet(1, 1) + jet(2, 2) + jet(3, 3) + jet(4, 4));
  if (sound && is_no_lower(jet.value, height_)) {
    idle_ = jet.value - height_ < 1e-9 ? idle_ + 1 : 0;
    if (length_ >= radius_) radius_ = min(2 * radius_, 8);
    best_ = trial_;
    height_ = jet.value;
    choose_step(jet);
  } else if (height_ == -infinity || radius_ < 1e-13) {
    outcome_ = Outcome::stuck;
  } else if (sound && correct(jet)) {
    return;
  } else {
    radius_ = 0.3 * min(radius_, length_);
  }
  if (outcome_ == Outcome::climbing || outcome_ == Outcome::summit) propose();
}

/// A step along a curved ridge lands beside it. One more in a and b alone often gets back on.
bool Climb::correct(const FullJet& jet) {
  if (corrected_ || (constraint_ != nullptr && dependent_ < 2)) return false;
  if (constraint_ != nullptr && constraint_->kind != Constraint::Kind::axis) return false;
  const NewtonStep<double> step = newton_step(jet, problem_->freedom);
  corrected_ = step.concave && jet.value + step.gain > height_ && step.move.b > -0.9 * trial_.at.b;
  if (corrected_) trial_.at = {trial_.at.a + step.move.a, trial_.at.b + step.move.b};
  return corrected_;
}

void Climb::choose_step(const FullJet& raw) {
  FullJet jet = in_log_b(raw, best_.at.b);
  if (constraint_ != nullptr && constraint_->kind != Constraint::Kind::axis) {
    jet = along(jet, in_log_b(constraint_->jet(best_), best_.at.b), dependent_);
  }
  const auto& search = best_.standard.base().search;
  const auto free = problem_->free_axes();
  SmallVector slope{};
  SmallVector unit{};
  bool held = false;
  size_ = 0;
  for (std::size_t i = 0; i != max_parameters; ++i) {
    if (!free[i] || i == dependent_) continue;
    if (i >= 2) {
      const double x = best_.standard.coordinates()[i - 2];
      const bool at_limit =
          jet.first[i] > 0 ? x >= search[i - 2].highest : x <= search[i - 2].lowest;
      held = held || at_limit;
      if (at_limit) continue;
    }
    axes_[size_] = i;
    slope[size_] = jet.first[i];
    unit[size_] = i == 0 ? 2 + abs(best_.at.a) : i == 1 ? 1.5 : 1.5 * search[i - 2].step;
    for (std::size_t j = 0; j <= size_; ++j) curvature_[size_][j] = -jet(i, axes_[j]);
    ++size_;
  }

  Factored factored(curvature_, size_, 1e-14);
  concave_ = factored.is_positive();
  // Twice the least damping that makes it concave keeps the step from being wild.
  for (int power = -24; !factored.is_positive() && power <= 8; ++power) {
    const auto damped = [&](double damping) {
      SmallMatrix matrix = curvature_;
      for (std::size_t i = 0; i != size_; ++i)
        matrix[i][i] += damping * (abs(matrix[i][i]) + abs(slope[i]) / unit[i] + 1e-200);
      return Factored(matrix, size_);
    };
    if (damped(std::ldexp(1, 2 * power)).is_positive()) factored = damped(std::ldexp(2, 2 * power));
  }
  step_ = factored.solve(slope);
  gain_ = dot(step_, slope, size_);
  length_ = 0;
  for (std::size_t i = 0; i != size_; ++i) length_ = max(length_, abs(step_[i]) / unit[i]);

  if (!factored.is_positive() || !std::isfinite(gain_)) {
    outcome_ = Outcome::stuck;
  } else if (concave_ && gain_ < tolerance_ + 1e-26 * square(height_) &&
             length_ < 30 * sqrt(tolerance_)) {
    outcome_ = held ? Outcome::plateau : Outcome::summit;
    radius_ = 1;
  } else if (idle_ >= 4) {
    outcome_ = gain_ < 1e-4 ? Outcome::plateau : Outcome::stuck;
  }
}

void Climb::propose() {
  corrected_ = false;
  for (; radius_ >= 1e-13; radius_ = 0.3 * min(radius_, length_)) {
    const double share = length_ > radius_ ? radius_ / length_ : 1;
    Shapes x = best_.standard.coordinates();
    trial_.at = best_.at;
    for (std::size_t i = 0; i != size_; ++i) {
      const double move = share * step_[i];
      if (axes_[i] == 0) trial_.at.a += move;
      if (axes_[i] == 1) trial_.at.b *= exp(move);
      if (axes_[i] < 2) continue;
      const ShapeRange& range = best_.standard.base().search[axes_[i] - 2];
      x[axes_[i] - 2] = std::clamp(x[axes_[i] - 2] + move, range.lowest, range.highest);
    }
    trial_.standard = best_.standard.at(x);
    if (constraint_ == nullptr || constraint_->impose(trial_, dependent_)) return;
  }
  outcome_ = Outcome::stuck;
}

void Climb::step(const Likelihood& likelihood) {
  const bool possible = is_possible(likelihood, trial_.standard, trial_.at);
  feed(possible ? likelihood.full(trial_.standard, trial_.at, problem_->free_shapes())
                : FullJet::constant(-infinity));
}

void Climb::finish(const Likelihood& likelihood) {
  for (int count = 0; outcome_ == Outcome::climbing; ++count) {
    step(likelihood);
    if (count == 500) outcome_ = Outcome::stuck;
  }
}

double Climb::shape_error() const {
  if (!concave_) return infinity;
  const Factored factored(curvature_, size_);
  double largest = 0;
  for (std::size_t i = 0; i != size_; ++i) {
    if (axes_[i] >= 2) {
      largest = max(largest, factored.inverse_row(i)[i] /
                                 square(best_.standard.base().search[axes_[i] - 2].step));
    }
  }
  return sqrt(largest);
}

RunOff Climb::heading() const {
  double furthest = 0;
  for (std::size_t i = 0; i != max_shapes; ++i) {
    const double way = best_.standard.coordinates()[i] - problem_->standard.coordinates()[i];
    if (abs(way) > abs(furthest)) furthest = way;
  }
  return furthest > 0 ? RunOff::shape_up : RunOff::shape_down;
}

}  // namespace censorfit::detail
