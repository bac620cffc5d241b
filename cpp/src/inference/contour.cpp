#include "inference/contour.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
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
  // Toward a limit with a hard end, the scale must stay free to hold that end in place.
  const bool settled = climb.outcome() == Climb::Outcome::summit && climb.shape_error() < 2;
  if (!settled && problem.free_shapes() > 1 && problem.freedom.scale &&
      constraint.kind == Constraint::Kind::probability && !constraint.by_shape) {
    Constraint other = constraint;
    other.by_shape = true;
    if (const Foothold again = climb_once(data, problem, other, start);
        again.height > climb.height())
      return again;
  }
  return {climb.outcome() == Climb::Outcome::summit ? climb.trial() : climb.best(), climb.height()};
}

/// A shape's coordinate past which a family has, to double precision, reached its limit.
constexpr double remote = 25;

/// The target's values as a line t, along which a step of 1 is a long one.
class Track {
 public:
  /// `held` keeps the target as it is at `start`.
  Track(Focus::Kind kind, bool floored, const Constraint& held, const Position& start)
      : kind_(kind), floored_(floored), held_(held) {
    if (kind_ == Focus::Kind::shape) {
      const ShapeRange& range = start.standard.base().search[held.axis - 2];
      limits = {max(range.lowest, -remote), min(range.highest, remote)};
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

  /// Whether a parameter is being carried off by a shape that heads for a limit.
  [[nodiscard]] bool is_carried_off(double t, const Standard& standard) const {
    const bool parameter = kind_ != Focus::Kind::quantile && kind_ != Focus::Kind::reliability;
    return parameter && abs(t - origin) > 4 &&
           std::ranges::any_of(standard.coordinates(), [](double x) { return abs(x) > remote; });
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
  March(const Likelihood& data, const Problem& problem, const Track& track, const Foothold& start,
        double peak, double root)
      : data_(data),
        problem_(problem),
        track_(track),
        summit_(start.position),
        peak_(peak),
        wanted_(abs(root)),
        direction_(root < 0 ? -1 : 1),
        inside_(start),
        t_(track.origin) {}

  [[nodiscard]] const Foothold& foothold() const { return inside_; }
  [[nodiscard]] double t() const { return t_; }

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
        if (direction_ * (limit - t) < 1e-12 || track_.is_carried_off(t, next.position.standard))
          return endless();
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

void Contour::find_outposts(double root) {
  explored_ = root;
  outposts_.clear();
  for (std::size_t i = 0; i != max_shapes; ++i) {
    if (!problem_.free_shape[i]) continue;
    const double x = summit_.position.standard.coordinates()[i];
    Track track(Focus::Kind::shape, false, {Constraint::Kind::axis, 2 + i, x}, summit_.position);
    track.limits = {max(track.limits.floor, x - 8), min(track.limits.ceiling, x + 8)};
    for (const double way : {-root, root}) {
      March march(data_, problem_, track, summit_, summit_.height, way);
      if (std::isinf(march.run().coordinate)) outposts_.push_back(march.foothold());
    }
  }
}

Extreme Contour::reach(const Focus& focus, double root) {
  if (problem_.free_shapes() > 1 && abs(root) > explored_ + 1e-9) find_outposts(abs(root));
  double furthest = -infinity;
  Extreme best{summit_.position.standard, summit_.position.at, not_a_number};
  const auto march_from = [&](const Foothold& start) {
    if (furthest == infinity || 2 * (summit_.height - start.height) > square(root)) return;
    const Track track(focus.kind(), focus.is_floored(), focus.held_at(fit_, start.position),
                      start.position);
    March march(data_, problem_, track, start, summit_.height, root);
    const Extreme found = march.run();
    const double distance =
        (root < 0 ? -1 : 1) * (std::isinf(found.coordinate) ? found.coordinate : march.t());
    if (distance > furthest || std::isnan(best.coordinate)) best = found;
    furthest = max(furthest, distance);
  };
  march_from(summit_);
  for (const Foothold& outpost : outposts_) march_from(outpost);
  return best;
}

}  // namespace censorfit::detail
