#include "inference/contour.hpp"

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

#include "estimators/ascent.hpp"
#include "estimators/mle.hpp"
#include "estimators/starts.hpp"
#include "math/search.hpp"

namespace censorfit::detail {

namespace {

Foothold climb_once(const Likelihood& data, const Problem& problem, const Constraint& constraint,
                    const Position& start) {
  Climb climb(problem, start, &constraint);
  climb.finish(data);
  return {climb.outcome() == Climb::Outcome::summit ? climb.trial() : climb.best(), climb.height()};
}

/// The target's values as a line t, along which a step of 1 is a long one.
class Track {
 public:
  Track(const Distribution& fit, const Focus& focus, const Position& summit)
      : kind_(focus.kind()), floored_(focus.is_floored()), held_(focus.held_at(fit, summit)) {
    if (kind_ == Focus::Kind::shape) {
      const ShapeRange& range = summit.standard.base().search[focus.shape()];
      limits = {range.lowest, range.highest};
      origin = held_.value;
    } else if (kind_ == Focus::Kind::reliability) {
      limits = {-7.2, 7.2};
      origin = std::asinh(held_.tails.cdf - held_.tails.sf);
    } else {
      origin = kind_ == Focus::Kind::scale ? -held_.value
               : floored_                  ? log(held_.value)
                                           : std::asinh(held_.value);
      limits = {origin - 200, origin + 200};
    }
  }

  [[nodiscard]] Constraint at(double t) const {
    Constraint constraint = held_;
    if (kind_ == Focus::Kind::reliability) {
      constraint.tails = tails_at_logit(std::sinh(t));
    } else {
      constraint.value = kind_ == Focus::Kind::scale ? -t : unbent(t);
    }
    return constraint;
  }

  [[nodiscard]] double coordinate(double t, const Standard& standard) const {
    return kind_ == Focus::Kind::reliability ? standard.quantile(at(t).tails) : unbent(t);
  }

  double origin = 0;
  OpenRange limits;

 private:
  [[nodiscard]] double unbent(double t) const {
    if (kind_ == Focus::Kind::scale || kind_ == Focus::Kind::shape) return t;
    return floored_ ? exp(t) : std::sinh(t);
  }

  Focus::Kind kind_;
  bool floored_;
  Constraint held_;
};

class March {
 public:
  March(const Likelihood& data, const Problem& problem, const Track& track, const Position& summit,
        double peak, double root)
      : data_(data),
        problem_(problem),
        track_(track),
        summit_(summit),
        peak_(peak),
        wanted_(abs(root)),
        direction_(root < 0 ? -1 : 1),
        inside_{summit, peak},
        t_(track.origin) {}

  Extreme run() {
    const double limit = direction_ > 0 ? track_.limits.ceiling : track_.limits.floor;
    if (direction_ * (limit - t_) <= 0) return endless();
    // A time outside the fitted support starts infinitely far behind.
    if (const double near = std::clamp(t_, track_.limits.floor, track_.limits.ceiling);
        near != t_) {
      const Foothold first = best_anywhere(near, best_at(near));
      if (excess(first) > 0) return {summit_.standard, summit_.at, -direction_ * infinity};
      inside_ = first;
      t_ = near;
    }
    double step = 0.3 / sqrt(data_.units());
    for (int count = 0; count != 600 && step > 1e-13; ++count) {
      const double t = t_ + direction_ * min(step, direction_ * (limit - t_));
      const Foothold next = best_at(t);
      const double before = excess(inside_);
      // After a long step, a climb that ends far down has more likely lost the ridge.
      if (next.height == -infinity || (excess(next) > 1 + wanted_ && step > 1e-6)) {
        step /= 3;
      } else if (excess(next) > 0) {
        if (settle({t, excess(next)})) break;
      } else {
        inside_ = next;
        t_ = t;
        if (direction_ * (limit - t) < 1e-12) return endless();
        const double rise = excess(next) - before;
        step *= rise > 0 ? std::clamp(-1.2 * excess(next) / rise, 0.1, 2.5) : 2.5;
        step = min(step, 2 + 0.3 * abs(t - track_.origin));
      }
    }
    return {inside_.position.standard, inside_.position.at,
            track_.coordinate(t_, inside_.position.standard)};
  }

 private:
  [[nodiscard]] Extreme endless() const {
    return {inside_.position.standard, inside_.position.at, direction_ * infinity};
  }
  [[nodiscard]] double excess(const Foothold& at) const {
    return sqrt(2 * max(peak_ - at.height, 0)) - wanted_;
  }
  [[nodiscard]] Foothold best_at(double t) const {
    return climb_under(data_, problem_, track_.at(t), inside_.position);
  }

  /// The ridge that was followed need not be the highest.
  [[nodiscard]] Foothold best_anywhere(double t, Foothold best) const {
    const Constraint constraint = track_.at(t);
    const auto try_from = [&](const Position& start) {
      const Foothold other = climb_under(data_, problem_, constraint, start);
      if (other.height > best.height) best = other;
    };
    try_from(summit_);
    if (problem_.free_shapes() == 0 ||
        has_spikes(data_, problem_.standard.base(), problem_.freedom))
      return best;
    const std::vector<Standard> starts = shape_starts(problem_);
    for (const Standard& standard : std::span(starts).last(far_starts(problem_))) {
      try_from({standard, robust_start(data_.outline(), standard, problem_.freedom)});
    }
    return best;
  }

  /// Moves to where the ridge crosses the floor. False if another ridge goes on from there.
  bool settle(const Probe& outside) {
    Foothold last = inside_;
    const Probe inner{t_, excess(inside_)};
    t_ = find_root(
        [&](double t) {
          last = best_at(t);
          if (excess(last) <= 0) inside_ = last;
          return excess(last);
        },
        inner, outside);
    if (last.height > -infinity) inside_ = last;
    const Foothold best = best_anywhere(t_, inside_);
    if (!(excess(best) < -1e-6 && best.height > inside_.height + 1e-6)) return true;
    inside_ = best;
    return false;
  }

  const Likelihood& data_;
  const Problem& problem_;
  const Track& track_;
  const Position& summit_;
  double peak_;
  double wanted_;
  double direction_;
  Foothold inside_;
  double t_;
};

}  // namespace

Foothold climb_under(const Likelihood& data, const Problem& problem, const Constraint& constraint,
                     const Position& start) {
  if (!meets_edge(data.outline(), problem) || constraint.kind == Constraint::Kind::location) {
    return climb_once(data, problem, constraint, start);
  }
  const double origin = data.low().at;
  Constraint shifted = constraint;
  if (constraint.kind == Constraint::Kind::probability) shifted.value -= origin;
  Foothold resting = climb_once(Likelihood(data, origin), problem.with_loc_known(), shifted,
                                {start.standard, {0, start.at.b}});
  resting.position.at =
      off_the_edge({resting.position.at.b * (origin - just_inside), resting.position.at.b});
  // The edge may rather lie a little below the value.
  Position near = resting.height > -infinity ? resting.position : start;
  if (constraint.kind == Constraint::Kind::probability && resting.height > -infinity)
    near.at.b *= 1 - 1e-7;
  const Foothold free = climb_once(data, problem, constraint, near);
  return free.height > resting.height ? free : resting;
}

Extreme follow_profile(const Likelihood& data, const Problem& problem, const Distribution& fit,
                       const Focus& focus, const Position& summit, double peak, double root) {
  const Track track(fit, focus, summit);
  return March(data, problem, track, summit, peak, root).run();
}

}  // namespace censorfit::detail
