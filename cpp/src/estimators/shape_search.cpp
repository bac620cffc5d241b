// The profile likelihood of a shape can have several hills and can rise without end on either
// side, so no single climb is trusted. The search walks the profile outward in both directions
// and refines every hill that it crosses.
#include <optional>

#include "estimators/climb.hpp"
#include "estimators/mle.hpp"
#include "estimators/shape_path.hpp"

namespace censorfit::detail {

namespace {

/// A walk ends once the profile is this far below the best hill and still falling.
constexpr double hopeless_drop = 5;
/// A hill flatter than this cannot be told from a plateau.
constexpr double least_curvature = 1e-7;

class ShapeSearch {
 public:
  ShapeSearch(const Likelihood& likelihood, const Problem& problem)
      : likelihood_(likelihood),
        problem_(problem),
        range_(problem.standard.search()),
        path_(likelihood, problem.freedom, range_.step) {}

  Maximum run() {
    Standard first = problem_.standard;
    Ascent<3> ascent = path_.ascend_afresh(first);
    const Maximum failure{.status = ascent.status, .run_off = ascent.run_off};
    // The profile may exist only at other shapes.
    for (const double steps : {2, -2, 5, -5, 10, -10}) {
      if (ascent.converged()) break;
      first = first.at(range_.start + steps * range_.step);
      if (!is_unbounded(likelihood_, first, problem_.freedom)) ascent = path_.ascend_afresh(first);
    }
    if (!ascent.converged()) return failure;
    const PathNode origin = path_.node_of(first, ascent);
    const double uphill = origin.slope > 0 ? 1 : -1;
    const double ahead = walk(origin, uphill);
    const double behind = walk(origin, -uphill);

    const bool comparable = !has_spikes(likelihood_, first.base(), problem_.freedom);
    const bool turn_back = comparable && behind > ahead;
    const RunOff way = (uphill > 0) != turn_back ? RunOff::shape_up : RunOff::shape_down;
    if (!best_ && !comparable) climb_from(origin);
    if (!best_) return {.status = Status::no_maximum, .run_off = way};
    // Counts in a few cells can be matched exactly by a whole range of shapes.
    if (likelihood_.exact_count() == 0 && abs(max(ahead, behind) - best_->value) <= 1e-6) {
      return {.status = Status::no_maximum, .run_off = RunOff::flat_ridge};
    }
    const bool outdone = comparable && max(ahead, behind) > best_->value + 1e-6;
    return {best_->at, best_->standard.shapes(), outdone ? Status::local_maximum : Status::ok,
            outdone ? way : RunOff::none};
  }

 private:
  /// A walk can stride over a low hill at the foot of a spike.
  void climb_from(const PathNode& origin) {
    Climb climb(problem_, {origin.standard, origin.at});
    for (int count = 0; count != 25 && climb.outcome() == Climb::Outcome::climbing; ++count)
      climb.step(likelihood_);
    if (!climb.is_on_a_hill()) return;
    best_ = origin;
    best_->standard = climb.trial().standard;
    best_->at = climb.trial().at;
    best_->value = climb.height();
  }

  /// Returns the height of the profile where the walk ends.
  double walk(PathNode node, double direction) {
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
      if (const std::optional<PathNode> next = path_.settle(node, x)) {
        examine(direction > 0 ? node : *next, direction > 0 ? *next : node, 0);
        node = *next;
      } else {
        limit = x;
        wall = true;
      }
    }
    const bool cusps =
        has_moving_end(node.standard.base(), problem_.freedom) && likelihood_.exact_count() == 0;
    return cusps && wall ? max(node.value, height_beyond(node.x(), direction)) : node.value;
  }

  /// An end of the support on a bound makes a cusp, where no ascent converges. What one reaches
  /// there is still a height that the likelihood attains.
  [[nodiscard]] double height_beyond(double x, double direction) const {
    const double limit = direction > 0 ? range_.highest : range_.lowest;
    double highest = -infinity;
    for (const double share : {0.03, 0.06, 0.12, 0.25, 0.5, 1.0}) {
      const Standard standard = problem_.standard.at(std::lerp(x, limit, share));
      highest = max(highest, path_.ascend_afresh(standard).jet.value);
    }
    return highest;
  }

  [[nodiscard]] bool is_finished(const PathNode& node, double direction, bool wall) const {
    const bool rising = direction * node.slope > 0;
    const bool level = abs(node.slope) + abs(node.curvature) < 0.1 * least_curvature;
    return level || (rising ? wall && node.curvature > 0
                            : best_ && node.value < best_->value - hopeless_drop);
  }

  /// Looks for hills between two neighbouring nodes.
  void examine(const PathNode& left, const PathNode& right, int depth) {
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
    const auto heads_for_zero = [&](const PathNode& end, double inward) {
      const double distance = -inward * end.slope / end.curvature;
      return distance > 0 && distance < 0.3 * width && abs(end.slope) * width > 1e-3;
    };
    const bool suspect = contrary || (dips && to_zero < 1.5 * width) || heads_for_zero(left, 1) ||
                         heads_for_zero(right, -1);
    // A hill between two points that far down cannot beat the best.
    if (!suspect || (best_ && max(left.value, right.value) < best_->value - 2)) return;
    if (const std::optional<PathNode> middle = path_.settle(left, left.x() + width / 2)) {
      examine(left, *middle, depth + 1);
      examine(*middle, right, depth + 1);
    }
  }

  /// Newton's method on the slope of the profile, kept inside a bracket.
  void refine(const PathNode& left, const PathNode& right) {
    PathNode node = left.slope < -right.slope ? left : right;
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
      const std::optional<PathNode> next = path_.settle(node, x);
      if (!next) return;
      node = *next;
      (node.slope > 0 ? low : high) = x;
    }
  }

  /// A short step proves nothing by itself, because it may come from a false curvature. On a
  /// plateau, what is left unsettled in location and scale is enough to make one.
  [[nodiscard]] bool is_top(const PathNode& node, double dx) const {
    const double units = likelihood_.units();
    const bool settled =
        node.unsettled < min(1e-9, 1e-4 * square(node.curvature) / min(units, 1e3));
    return settled && square(node.slope) < 1e-8 * units &&
           (abs(dx) < 1e-5 || dx * node.slope < 1e-17);
  }

  void record(PathNode node, double dx) {
    if (node.curvature > -least_curvature || (best_ && best_->value >= node.value)) return;
    node.at = {node.at.a + dx * node.tangent.a, node.at.b + dx * node.tangent.b};
    node.standard = node.standard.at(node.x() + dx);
    best_ = node;
  }

  const Likelihood& likelihood_;
  const Problem& problem_;
  ShapeRange range_;
  ShapePath path_;
  std::optional<PathNode> best_;
};

}  // namespace

Maximum search_shape(const Likelihood& likelihood, const Problem& problem) {
  return ShapeSearch(likelihood, problem).run();
}

}  // namespace censorfit::detail
