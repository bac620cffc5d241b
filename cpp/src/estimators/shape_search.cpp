// The profile likelihood of a shape can have several hills and can rise without end on either
// side, so no single climb is trusted. The search walks the profile outward in both directions
// and refines every hill that it crosses.
#include <array>
#include <optional>

#include "estimators/ascent.hpp"
#include "estimators/mle.hpp"

namespace censorfit::detail {

namespace {

/// A walk ends once the profile is this far below the best hill and still falling.
constexpr double hopeless_drop = 5;
/// A hill flatter than this cannot be told from a plateau.
constexpr double least_curvature = 1e-7;

/// A point of the profile, with its first two derivatives.
struct Node {
  Standard standard;
  Point<double> at;
  Point<double> tangent;  // How `at` moves with the shape's coordinate.
  double value;
  double slope;
  double curvature;
  double unsettled;  // The gain still open in location and scale.

  [[nodiscard]] double x() const { return standard.coordinate(); }
};

class ShapeSearch {
 public:
  ShapeSearch(const Likelihood& likelihood, const Base& base, const Freedom& freedom)
      : likelihood_(likelihood),
        base_(base),
        range_(base.shape_range),
        freedom_(freedom),
        deepest_tail_(-8 - log(likelihood.units())) {}

  Maximum run() {
    const Standard first = Standard::at_coordinate(base_, range_.start);
    const Ascent<3> ascent = ascend_afresh(first);
    if (!ascent.converged()) return {.status = ascent.status, .run_off = ascent.run_off};
    const Node origin = node_of(first, ascent);
    const double uphill = origin.slope > 0 ? 1 : -1;
    const double ahead = walk(origin, uphill);
    const double behind = walk(origin, -uphill);

    // With a bounded support the likelihood is often infinite at both extremes, and comparing
    // with them says nothing.
    const bool turn_back = !base_.bounded && behind > ahead;
    const RunOff way = (uphill > 0) != turn_back ? RunOff::shape_up : RunOff::shape_down;
    if (!best_) return {.status = Status::no_maximum, .run_off = way};
    const bool outdone = !base_.bounded && max(ahead, behind) > best_->value + 1e-6;
    return {best_->at, best_->standard.shape(), outdone ? Status::local_maximum : Status::ok,
            outdone ? way : RunOff::none};
  }

 private:
  [[nodiscard]] Ascent<3> ascend_afresh(const Standard& standard) const {
    return ascend<3>(likelihood_, standard, freedom_, robust_start(likelihood_, standard, freedom_),
                     range_.step);
  }

  [[nodiscard]] Node node_of(const Standard& standard, const Ascent<3>& ascent) const {
    const Jet<double, 3>& jet = ascent.jet;
    const NewtonStep<double> follow = newton_step(jet, freedom_, {jet(2, 0), jet(2, 1)});
    return {standard,
            ascent.summit(),
            follow.move,
            jet.value + ascent.step.gain / 2,
            shape_slope(jet, ascent.step),
            jet(2, 2) + follow.gain + bend(standard, ascent),
            ascent.step.gain};
  }

  /// A lower end of the support moves on a curve as the shape changes. Close to it, the slope
  /// that an ascent leaves open in the location turns that curve into a large false curvature.
  [[nodiscard]] double bend(const Standard& standard, const Ascent<3>& ascent) const {
    const bool close = abs(ascent.jet(2, 2)) > 100 * likelihood_.units();
    if (!close || !freedom_.loc || std::isinf(standard.state().lower)) return 0;
    const CurveJet p =
        standard.jet(Curve::log_cdf, ascent.at.b * likelihood_.low().at - ascent.at.a);
    const double drift = -p.first[1] / p.first[0];
    const double turn = (p(1, 1) + drift * (2 * p(1, 0) + drift * p(0, 0))) / p.first[0];
    return std::isfinite(turn) ? ascent.jet.first[0] * turn : 0;
  }

  /// Where an anchor will lie at another shape. Its tail probability changes far more slowly with
  /// the shape than its z does, and following that cannot leave the support.
  [[nodiscard]] double follow_anchor(const Node& from, const Standard& to, double u,
                                     Curve tail) const {
    const CurveJet now = from.standard.jet(tail, from.at.b * u - from.at.a);
    const double rate = now.first[0] * (from.tangent.b * u - from.tangent.a) + now.first[1];
    const double change = (to.coordinate() - from.x()) * rate / now.value;
    // An outlier's probability is no guide, and a start that is too wide does no harm.
    const double later =
        max(now.value * (change > 0 ? 1 + min(change, 3) : 1 / (1 - change)), deepest_tail_);
    const LogTails<double> p{later, log1mexp(later)};
    return to.quantile(tail == Curve::log_cdf ? p : p.reflected());
  }

  [[nodiscard]] Point<double> predict(const Node& from, const Standard& to) const {
    const double dx = to.coordinate() - from.x();
    const double growth = dx * from.tangent.b / from.at.b;
    if (freedom_.loc && freedom_.scale && abs(dx) > 0.1 * range_.step) {
      const Point<double> at = through_anchors(
          likelihood_, follow_anchor(from, to, likelihood_.low().at, Curve::log_cdf),
          follow_anchor(from, to, likelihood_.high().at, Curve::log_sf));
      if (at.b > 0 && std::isfinite(at.a + at.b)) return at;
    }
    return {from.at.a + dx * from.tangent.a, from.at.b * max(1 + growth, 0.2)};
  }

  [[nodiscard]] std::optional<Node> settle(const Node& from, double x) const {
    const Standard standard = Standard::at_coordinate(base_, x);
    if (is_unbounded(likelihood_, standard, freedom_)) return std::nullopt;
    Ascent<3> ascent =
        ascend<3>(likelihood_, standard, freedom_, predict(from, standard), range_.step);
    if (!ascent.converged()) ascent = ascend_afresh(standard);
    if (!ascent.converged()) return std::nullopt;
    const Node node = node_of(standard, ascent);
    // With an end of the support against a value, the profile's derivatives are small differences
    // of huge terms, and rounding alone would make hills.
    const bool resolved = abs(ascent.jet(2, 2)) < 1e13 + 1e10 * likelihood_.units();
    if (!resolved || !std::isfinite(node.slope + node.curvature)) return std::nullopt;
    return node;
  }

  /// Returns the height of the profile where the walk ends.
  double walk(Node node, double direction) {
    double limit = direction > 0 ? range_.highest : range_.lowest;
    bool wall = false;  // Whether the profile is known not to exist at `limit`.
    while (!is_finished(node, direction, wall)) {
      const double room = direction * (limit - node.x());
      if (room <= (wall ? 0.004 * range_.step : 1e-9)) break;
      // Only a hill that beats the best matters, and the lower the profile, the wider that must be.
      const double depth =
          best_ && direction * node.slope < 0 ? max(best_->value - node.value, 0) : 0;
      const double stride =
          range_.step * (1 + 0.5 * abs(node.x() - range_.start)) * (1 + min(depth, 2));
      const double x = node.x() + direction * min(stride, wall ? 0.55 * room : room);
      if (const std::optional<Node> next = settle(node, x)) {
        examine(direction > 0 ? node : *next, direction > 0 ? *next : node, 0);
        node = *next;
      } else {
        limit = x;
        wall = true;
      }
    }
    return node.value;
  }

  [[nodiscard]] bool is_finished(const Node& node, double direction, bool wall) const {
    const bool rising = direction * node.slope > 0;
    const bool level = abs(node.slope) + abs(node.curvature) < 0.1 * least_curvature;
    return level || (rising ? wall && node.curvature > 0
                            : best_ && node.value < best_->value - hopeless_drop);
  }

  /// Looks for hills between two neighbouring nodes.
  void examine(const Node& left, const Node& right, int depth) {
    if (left.slope > 0 && right.slope <= 0) {
      refine(left, right);
      return;
    }
    if (depth == 6 || (left.slope > 0) != (right.slope > 0)) return;
    // The slope has one sign at both ends, but it may have dipped through zero between them.
    const double sign = left.slope > 0 ? 1 : -1;
    const double width = right.x() - left.x();
    const bool dips = sign * left.curvature < 0 && sign * right.curvature > 0;
    const double to_zero = right.slope / right.curvature - left.slope / left.curvature;
    const bool contrary =
        sign * (right.value - left.value) < -1e-9 - left.unsettled - right.unsettled;
    const auto heads_for_zero = [&](const Node& end, double inward) {
      const double distance = -inward * end.slope / end.curvature;
      return distance > 0 && distance < 0.3 * width && abs(end.slope) * width > 1e-3;
    };
    const bool suspect = contrary || (dips && to_zero < 1.5 * width) || heads_for_zero(left, 1) ||
                         heads_for_zero(right, -1);
    // A hill between two points that far down cannot beat the best.
    if (!suspect || (best_ && max(left.value, right.value) < best_->value - 2)) return;
    if (const std::optional<Node> middle = settle(left, left.x() + width / 2)) {
      examine(left, *middle, depth + 1);
      examine(*middle, right, depth + 1);
    }
  }

  /// Newton's method on the slope of the profile, kept inside a bracket.
  void refine(const Node& left, const Node& right) {
    Node node = left.slope < -right.slope ? left : right;
    double low = left.x();
    double high = right.x();
    for (int iteration = 0; iteration != 60; ++iteration) {
      const double dx = -node.slope / node.curvature;
      const bool concave = node.curvature < 0;
      if (concave && is_top(node, dx)) {
        record(node, dx);
        return;
      }
      double x = node.x() + dx;
      // A short step may leave the bracket, whose ends were settled only roughly.
      const bool trusted = concave && ((x > low && x < high) || abs(dx) < 0.02 * range_.step);
      if (!trusted) x = (low + high) / 2;
      const std::optional<Node> next = settle(node, x);
      if (!next) return;
      node = *next;
      (node.slope > 0 ? low : high) = x;
    }
  }

  /// A short step proves nothing by itself, because it may come from a false curvature. On a
  /// plateau, what is left unsettled in location and scale is enough to make one.
  [[nodiscard]] bool is_top(const Node& node, double dx) const {
    const double units = likelihood_.units();
    const bool settled =
        node.unsettled < min(1e-9, 1e-4 * square(node.curvature) / min(units, 1e3));
    return settled && square(node.slope) < 1e-8 * units &&
           (abs(dx) < 1e-5 || dx * node.slope < 1e-17);
  }

  void record(Node node, double dx) {
    if (node.curvature > -least_curvature || (best_ && best_->value >= node.value)) return;
    node.at = {node.at.a + dx * node.tangent.a, node.at.b + dx * node.tangent.b};
    node.standard = Standard::at_coordinate(base_, node.x() + dx);
    best_ = node;
  }

  const Likelihood& likelihood_;
  const Base& base_;
  ShapeRange range_;
  Freedom freedom_;
  double deepest_tail_;
  std::optional<Node> best_;
};

}  // namespace

Maximum search_shape(const Likelihood& likelihood, const Base& base, const Freedom& freedom) {
  return ShapeSearch(likelihood, base, freedom).run();
}

}  // namespace censorfit::detail
