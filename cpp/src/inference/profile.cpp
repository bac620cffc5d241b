// Profile-likelihood intervals: follow the profile outward from the estimate until the signed root
// of the likelihood ratio reaches the normal quantile.
#include <algorithm>

#include "estimators/ascent.hpp"
#include "families/logistic.hpp"
#include "inference/intervals.hpp"
#include "inference/wald.hpp"
#include "math/normal.hpp"
#include "math/search.hpp"

namespace censorfit::detail {

namespace {

using Kind = Focus::Kind;

LogTails<double> from_log_odds(double v) {
  return {Logistic::log_cdf(Jet<double, 0>::constant(v), {}).value,
          Logistic::log_sf(Jet<double, 0>::constant(v), {}).value};
}

/// The profile of one target. Its variable is the focus's coordinate, except that a reliability
/// uses the log-odds of failure, which has no ends when the support has.
class Profile {
 public:
  Profile(const Model& model, const Focus& focus, const Distribution& fit, const Likelihood& data)
      : model_(model), focus_(focus), fit_(fit), data_(data), free_(model.freedom()) {
    const Maximum mle = maximise(data, *model.base, model.shape, free_);
    if (!has_estimate(mle.status)) return;
    const Standard standard(*model.base, mle.shape);
    summit_ = {mle.at, standard.coordinate()};
    peak_ = data.at<2>(standard, mle.at.a, mle.at.b).value;
  }

  [[nodiscard]] bool exists() const { return std::isfinite(peak_); }

  /// The variable at which the signed root is `root`; infinite if it never gets there.
  double reach(double root, double first_step) {
    const double direction = root < 0 ? -1 : 1;
    const Interval range = variable_range();
    const double limit = direction > 0 ? range.high : range.low;
    const double start = std::clamp(variable_at_summit(), range.low, range.high);
    if (root == 0) return start;
    if (std::isinf(root)) return root;
    inside_ = summit_;
    const auto excess = [&](double v) {
      State state = inside_;
      const double beyond = sqrt(max(2 * (peak_ - height(v, state)), 0)) - abs(root);
      if (beyond < 0) inside_ = state;  // Later climbs continue along the same ridge.
      return beyond;
    };
    Probe near{start, start == variable_at_summit() ? -abs(root) : excess(start)};
    if (near.f >= 0) return -direction * infinity;
    for (double step = first_step * abs(root); near.x != limit; step *= 1.5) {
      const double v = direction > 0 ? min(near.x + step, limit) : max(near.x - step, limit);
      const Probe far{v, excess(v)};
      if (far.f >= 0) {
        const double crossing = find_root(excess, near, far);
        return ends_at_wall(crossing, direction) ? direction * infinity : crossing;
      }
      near = far;
    }
    return direction * infinity;
  }

 private:
  struct State {
    Point<double> at{};
    double shape = 0;  // Its coordinate.
  };

  [[nodiscard]] Standard standard_at(double shape) const {
    return model_.shape ? fit_.standard : Standard::at_coordinate(*model_.base, shape);
  }

  [[nodiscard]] Interval variable_range() const {
    const ShapeRange& shapes = model_.base->shape_range;
    switch (focus_.kind()) {
      case Kind::shape:
        return {shapes.lowest, shapes.highest};
      case Kind::scale:
        return {-100, 100};
      case Kind::reliability:
        return {-700, 700};
      default:
        return {focus_.is_floored() ? 1e-100 : -1e12, 1e12};
    }
  }

  [[nodiscard]] double variable_at_summit() const {
    const auto [a, b] = summit_.at;
    const Standard standard = standard_at(summit_.shape);
    if (focus_.kind() == Kind::shape) return summit_.shape;
    if (focus_.kind() == Kind::scale) return -log(b);
    if (focus_.kind() != Kind::reliability) return (a + focus_.point(standard)) / b;
    const LogTails<double> p = standard.tails_at(b * focus_.coordinate(fit_) - a);
    return p.cdf - p.sf;
  }

  /// Past such a shape the likelihood is infinite, so the data do not bound the shape there.
  [[nodiscard]] bool ends_at_wall(double v, double direction) const {
    return focus_.kind() == Kind::shape &&
           is_unbounded(data_, standard_at(v + 1e-6 * direction), free_);
  }

  /// The highest log-likelihood with the variable at v. `state` goes in as a start.
  double height(double v, State& state) const {
    if (focus_.kind() == Kind::shape) state.shape = v;
    if (focus_.kind() == Kind::shape || model_.shape) return height_at_shape(v, state);
    State best = state;
    double highest = -infinity;
    const auto at_shape = [&](double shape) {
      State trial{best.at, shape};
      const double value = height_at_shape(v, trial);
      if (value > highest) {
        highest = value;
        best = trial;
      }
      return value;
    };
    const ShapeRange& range = model_.base->shape_range;
    climb(at_shape, state.shape, 0.1 * range.step, range.lowest, range.highest);
    state = best;
    return highest;
  }

  double height_at_shape(double v, State& state) const {
    const Standard standard = standard_at(state.shape);
    if (!model_.shape && is_unbounded(data_, standard, free_)) return -infinity;
    Freedom freedom = free_;
    Point<double> start = state.at;
    if (focus_.kind() == Kind::scale) {
      freedom.scale = false;
      start.b = exp(-v);
    } else if (focus_.kind() != Kind::shape) {
      // The constraint is that u maps to z.
      const bool timed = focus_.kind() == Kind::reliability;
      const double u = timed ? focus_.coordinate(fit_) : v;
      const double z = timed ? standard.quantile(from_log_odds(v)) : focus_.point(standard);
      freedom = {false, free_.loc && free_.scale, u};
      // Far from the data, keep the location and let the scale reach the point.
      const double reaching = (start.a + z) / u;
      if (!free_.loc || (free_.scale && abs(u) > 3 && reaching > 0)) start.b = reaching;
      if (free_.loc) start.a = start.b * u - z;
    }
    const Ascent<2> ascent = ascend<2>(data_, standard, freedom, start);
    if (ascent.jet.value > -infinity) state.at = ascent.at;
    return ascent.jet.value;
  }

  const Model& model_;
  const Focus& focus_;
  const Distribution& fit_;
  const Likelihood& data_;
  Freedom free_;
  State summit_;
  State inside_;
  double peak_ = not_a_number;
};

Interval profile_interval(const Model& model, const Focus& focus, const Levels& levels,
                          const Distribution& fit, const Likelihood& data) {
  Profile profile(model, focus, fit, data);
  if (!profile.exists()) return {};
  const auto covariance =
      standard_covariance(model, nullptr, likelihood_at(model, fit.standard, data));
  const double error = covariance ? standard_error(focus, fit, *covariance) : not_a_number;
  const double step = error > 0 ? min(0.6 * error, 0.3) : 0.1;
  return {profile.reach(normal_quantile(levels.low), step),
          profile.reach(normal_quantile(levels.high), step)};
}

/// With location and scale known, a quantile or reliability is a monotone function of the shape.
Interval through_shape(const IntervalRequest& request, const Distribution& fit,
                       const Likelihood& data) {
  const Focus& focus = request.focus;
  const double z = focus.coordinate(fit);
  const bool reversed = fit.standard.quantile_drift(z) < 0;
  const Interval shapes =
      profile_interval(request.model, Focus(request.model, {Quantity::shape}),
                       reversed ? request.levels.reflected() : request.levels, fit, data);
  const auto value = [&](double shape, double open_end) {
    if (!std::isfinite(shape)) {
      return std::isnan(shape) ? shape
                               : focus.value(fit, focus.is_decreasing() ? -open_end : open_end);
    }
    return focus.estimate(fit.moved(fit.standard.base().shape_at(shape), 0, 1));
  };
  return {value(reversed ? shapes.high : shapes.low, -infinity),
          value(reversed ? shapes.low : shapes.high, infinity)};
}

}  // namespace

IntervalRule profile_rule(const IntervalRequest& request) {
  return [&request](const Distribution& fit, const Likelihood& data) -> Interval {
    const Focus& focus = request.focus;
    const Fixed& fixed = request.model.fixed;
    if (fixed.has_loc && fixed.has_scale && focus.kind() != Kind::shape) {
      return through_shape(request, fit, data);
    }
    const Interval ends =
        profile_interval(request.model, focus, request.coordinate_levels(), fit, data);
    if (focus.kind() != Kind::reliability) return focus.values(fit, ends);
    return {exp(from_log_odds(ends.high).sf), exp(from_log_odds(ends.low).sf)};
  };
}

}  // namespace censorfit::detail
