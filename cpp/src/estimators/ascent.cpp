#include "estimators/ascent.hpp"

#include <cmath>
#include <cstddef>

namespace censorfit::detail {

namespace {

using Anchor = Outline::Anchor;

bool can_move(double end, const Freedom& freedom) {
  return std::isfinite(end) && (freedom.loc || (freedom.scale && (end != 0 || freedom.pivot != 0)));
}

/// Calls test(upper, end, anchor) for each end of the support that can move onto an exact value.
template <class Test>
bool at_either_end(const Likelihood& likelihood, const Standard& standard, const Freedom& freedom,
                   Test test) {
  const auto holds = [&](bool upper, double end, const Anchor& anchor) {
    return can_move(end, freedom) && anchor.exact > 0 && test(upper, end, anchor);
  };
  return holds(false, standard.ends().floor, likelihood.low()) ||
         holds(true, standard.ends().ceiling, likelihood.high());
}

/// A step for where the likelihood is not concave: Newton's, with the signs of the curvatures
/// made negative and their sizes large enough to bound the step.
template <std::size_t P>
NewtonStep<double> uphill_step(const Jet<double, P>& jet, const Freedom& freedom,
                               const Point<double>& at) {
  const double unit_a = sqrt(max(abs(jet(0, 0)), abs(jet.first[0]) / (1 + abs(at.a))) + 1e-300);
  const double unit_b = sqrt(max(abs(jet(1, 1)), abs(jet.first[1]) / at.b) + 1e-300);
  const double aa = jet(0, 0) / square(unit_a);
  const double ab = jet(1, 0) / unit_a / unit_b;
  const double bb = jet(1, 1) / square(unit_b);
  // The square root of M^2 + ridge^2, by the closed form for a 2 x 2 matrix.
  const double ridge = 1e-12 + (min(abs(aa), abs(bb)) < 1e-3 ? 1 : 0);
  const double trace = aa * aa + 2 * ab * ab + bb * bb;
  const double root = sqrt(square(aa * bb - ab * ab) + ridge * (trace + ridge));
  const double scale = -1 / sqrt(trace + 2 * ridge + 2 * root);
  Jet<double, P> model = jet;
  model(0, 0) = scale * (aa * aa + ab * ab + ridge + root) * square(unit_a);
  model(1, 0) = scale * ab * (aa + bb) * unit_a * unit_b;
  model(1, 1) = scale * (ab * ab + bb * bb + ridge + root) * square(unit_b);
  NewtonStep<double> step = newton_step(model, freedom);
  step.concave = false;
  return step;
}

template <std::size_t P>
class Climber {
 public:
  Climber(const Likelihood& likelihood, const Standard& standard, const Freedom& freedom)
      : likelihood_(likelihood), standard_(standard), freedom_(freedom) {}

  Ascent<P> run(const Point<double>& start, double shape_step) {
    constexpr int most_steps = 300;
    state_.jet.value = -infinity;
    if (!find_foothold(start)) {
      state_.status = Status::invalid_data;
      return state_;
    }
    const Point<double> origin = state_.at;
    for (int count = 0; count < most_steps && !at_edge() && !has_fled(origin); ++count) {
      state_.step = newton_step(state_.jet, freedom_);
      if (!state_.step.concave || !std::isfinite(state_.step.gain)) {
        if (is_on_knife_edge()) count += most_steps / 6;
        state_.step = uphill_step(state_.jet, freedom_, state_.at);
      } else if (has_arrived(shape_step)) {
        state_.status = Status::ok;
        return state_;
      }
      if (!advance()) break;
    }
    explain_failure(origin);
    return state_;
  }

 private:
  [[nodiscard]] double z_at(const Point<double>& at, const Anchor& anchor) const {
    return at.b * anchor.at - at.a;
  }

  /// Moves to `trial` if the likelihood is finite there and `acceptable`.
  template <class Acceptable>
  bool try_point(const Point<double>& trial, Acceptable acceptable) {
    if (!is_possible(likelihood_, standard_, trial)) return false;
    const Jet<double, P> jet = likelihood_.at<P>(standard_, trial.a, trial.b);
    if (!std::isfinite(jet.value + jet(0, 0) + jet(1, 1)) || !acceptable(jet.value)) return false;
    state_.at = trial;
    state_.jet = jet;
    return true;
  }

  bool find_foothold(const Point<double>& start) {
    const auto stand = [&](double shift, double factor) {
      const double b = start.b * factor;
      return try_point({start.a + shift + freedom_.pivot * (b - start.b), b},
                       [](double) { return true; });
    };
    if (stand(0, 1)) return true;
    // NOLINTNEXTLINE(bugprone-float-loop-counter): the reach grows by factors.
    for (double reach = 0.1; reach < 1e200; reach *= 2 + (reach > 1e3 ? reach : 0)) {
      if (freedom_.scale && (stand(0, 1 / (1 + reach)) || stand(0, 1 + reach))) return true;
      if (freedom_.loc && (stand(reach, 1) || stand(-reach, 1))) return true;
    }
    return false;
  }

  [[nodiscard]] double relative_length(const Point<double>& move) const {
    const Point<double>& at = state_.at;
    return abs(move.a) / (1 + abs(at.a) + at.b) + abs(move.b) / at.b;
  }

  [[nodiscard]] bool has_arrived(double shape_step) const {
    const NewtonStep<double>& step = state_.step;
    // A likelihood that levels off toward a limit promises little too, but its steps stay long.
    const double longest = relative_length(step.move);
    const double noise = 1e-26 * square(state_.jet.value);
    if (step.gain < converged_gain + noise && longest < 1e-4) return true;
    if constexpr (P == 3) {
      const double decisive = 0.3 * shape_step * abs(shape_slope(state_.jet, step));
      return step.gain < min(0.1, decisive) && longest < 0.2;
    }
    return false;
  }

  /// Takes the step, or the part of it that goes uphill.
  bool advance() {
    const Point<double> from = state_.at;
    const NewtonStep<double> step = state_.step;
    const double height = state_.jet.value;
    const auto along = [&](double t) {
      return Point<double>{from.a + t * step.move.a, from.b + t * step.move.b};
    };
    const bool within_rounding = step.concave && step.gain < 1e-7;
    const auto uphill = [&](double value) {
      return step.concave ? within_rounding || is_no_lower(value, height) : value > height;
    };
    // Where the likelihood is all but straight, the step can be too long by any factor.
    const double length = relative_length(step.move);
    double t = 1;
    while (!try_point(along(t), uphill)) {
      t *= t > 1e-3 ? 0.4 : 0.03;
      if (!(t * length > 1e-20)) return false;
    }
    // Far out on an exponential or logarithmic slope, Newton's steps are much too short.
    if (t == 1 && step.gain > 1 && state_.jet.value - height > 0.6 * step.gain) {
      const auto higher = [&](double value) { return value > state_.jet.value; };
      while (t < 1e6 && try_point(along(2 * t), higher)) t *= 2;
    }
    return state_.at.a != from.a || state_.at.b != from.b;
  }

  /// Whether one value, pressed against an end of the support, has swamped all other curvature.
  /// A climb that stays there gets nowhere.
  [[nodiscard]] bool is_on_knife_edge() const {
    const Jet<double, P>& jet = state_.jet;
    return freedom_.loc && freedom_.scale && jet(0, 0) < 0 && at_edge(1e-5) &&
           abs(1 - jet(1, 0) / jet(0, 0) * jet(1, 0) / jet(1, 1)) < 1e-12;
  }

  [[nodiscard]] bool at_edge(double closeness = 1e-12) const {
    const Point<double>& at = state_.at;
    return at_either_end(
        likelihood_, standard_, freedom_, [&](bool /*upper*/, double end, const Anchor& x) {
          return abs(z_at(at, x) - end) < closeness * (abs(at.a) + abs(at.b * x.at) + abs(end));
        });
  }

  [[nodiscard]] bool has_fled(const Point<double>& origin) const {
    return state_.at.b > 1e87 * origin.b || state_.at.b < 1e-87 * origin.b;
  }

  void explain_failure(const Point<double>& origin) {
    const double growth = log(state_.at.b / origin.b);
    const bool can_level_off = likelihood_.can_level_off();
    if (at_edge() || is_unbounded(likelihood_, standard_, freedom_)) {
      state_.run_off = RunOff::support_edge;
    } else if (freedom_.scale && (can_level_off || abs(growth) > 15)) {
      state_.run_off = growth > 0 ? RunOff::scale_down : RunOff::scale_up;
    } else if (freedom_.loc && can_level_off) {
      state_.run_off = state_.at.a > origin.a ? RunOff::loc_up : RunOff::loc_down;
    }
    if (state_.run_off != RunOff::none) state_.status = Status::no_maximum;
  }

  const Likelihood& likelihood_;
  const Standard& standard_;
  Freedom freedom_;
  Ascent<P> state_;
};

}  // namespace

template <std::size_t P>
Ascent<P> ascend(const Likelihood& likelihood, const Standard& standard, const Freedom& freedom,
                 Point<double> start, double shape_step) {
  return Climber<P>(likelihood, standard, freedom).run(start, shape_step);
}

template Ascent<2> ascend(const Likelihood&, const Standard&, const Freedom&, Point<double>,
                          double);
template Ascent<3> ascend(const Likelihood&, const Standard&, const Freedom&, Point<double>,
                          double);

bool is_possible(const Likelihood& likelihood, const Standard& standard, const Point<double>& at) {
  return at.b > 0 && at.b * likelihood.low().at - at.a > standard.state().lower &&
         at.b * likelihood.high().at - at.a < standard.state().upper;
}

Point<double> through_anchors(const Outline& outline, double z_low, double z_high) {
  const double b = (z_high - z_low) / (outline.high.at - outline.low.at);
  return {b * outline.low.at - z_low, b};
}

Point<double> robust_start(const Outline& outline, const Standard& standard,
                           const Freedom& freedom) {
  const Anchor& low = outline.low;
  const Anchor& high = outline.high;
  const double units = outline.units + 1;
  const double z_low = standard.quantile(tails_of(low.units / units));
  const double z_high = standard.quantile(tails_of(high.units / units).reflected());
  if (freedom.loc && freedom.scale) return through_anchors(outline, z_low, z_high);
  if (freedom.loc) {
    // The other extreme then falls in the heavier tail, where it does less harm.
    const Tails tails{standard.lower_tail(), standard.upper_tail()};
    const bool light_below = std::isfinite(tails.lower.end) ||
                             (std::isinf(tails.upper.end) && tails.lower.rate > tails.upper.rate);
    const bool use_low = std::isinf(high.at) || (std::isfinite(low.at) && light_below);
    return {use_low ? low.at - z_low : high.at - z_high, 1};
  }
  if (!freedom.scale) return {0, 1};
  const bool floored = standard.state().lower == 0 && z_high > 0 && high.at > 0;
  return {0, floored ? z_high / high.at : max(max(abs(z_low), abs(z_high)), 0.1)};
}

bool is_unbounded(const Likelihood& likelihood, const Standard& standard, const Freedom& freedom) {
  // At a distance d from the end, each unit there contributes d^power, or d^(power - 1) if exact.
  return at_either_end(
      likelihood, standard, freedom, [&](bool upper, double end, const Anchor& anchor) {
        const double excess = anchor.units * standard.tail(upper).power - anchor.exact;
        return excess < 0 || (excess == 0 && (upper || end != 0));
      });
}

bool has_moving_end(const Base& base, const Freedom& freedom) {
  return base.moving_ends || can_move(base.support.floor, freedom) ||
         can_move(base.support.ceiling, freedom);
}

bool has_spikes(const Likelihood& likelihood, const Base& base, const Freedom& freedom) {
  return likelihood.exact_count() > 0 && has_moving_end(base, freedom);
}

}  // namespace censorfit::detail
