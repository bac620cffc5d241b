#include "inference/region.hpp"

#include <cmath>
#include <cstddef>
#include <numbers>
#include <vector>

#include "math/search.hpp"

namespace censorfit::detail {

/// Seeks the most extreme of the slices over one stretch of shapes.
class Region::Sweep {
 public:
  Sweep(const Region& region, const Focus& focus, const ShapeCover::Stretch& stretch, double floor,
        double direction)
      : region_(region),
        focus_(focus),
        stretch_(stretch),
        floor_(floor),
        direction_(direction),
        best_{stretch.low.node.standard, stretch.low.node.at, not_a_number} {}

  void run() {
    const double width = stretch_.high.node.x() - stretch_.low.node.x();
    const double step = stretch_.low.node.standard.search().step;
    const auto panels = static_cast<std::size_t>(min(6 + width / step, 24));
    std::vector<Probe> probes;
    for (std::size_t i = 0; i <= panels; ++i) {
      const double t = static_cast<double>(i) / static_cast<double>(panels);
      probes.push_back({t, score_at(t)});
    }
    if (score == infinity) return;
    for (std::size_t i = 0; i <= panels; ++i) {
      polish(probes[i == 0 ? i : i - 1], probes[i], probes[i == panels ? i : i + 1]);
    }
    if (keeps_going(stretch_.low, 1) || keeps_going(stretch_.high, -1)) {
      score = infinity;
      best_.coordinate = direction_ * infinity;
    }
  }

  [[nodiscard]] const Extreme& best() const { return best_; }

  double score = -infinity;

 private:
  /// Rises with the coordinate, on a scale that suits parabolas and has no plateaus.
  [[nodiscard]] double merit(const Extreme& extreme) const {
    const double z = extreme.coordinate;
    if (focus_.kind() == Focus::Kind::reliability) {
      const LogTails<double> p = extreme.standard.tails_at(z);
      const FamilyState& ends = extreme.standard.state();
      const double beyond = max(z - ends.upper, 0) + min(z - ends.lower, 0);
      return std::atan(std::asinh(p.cdf - p.sf)) + std::atan(std::isnan(beyond) ? 0 : beyond);
    }
    if (focus_.kind() == Focus::Kind::scale) return z;
    return focus_.is_floored() ? log(max(z, 1e-308)) : std::asinh(z);
  }

  double score_of(const PathNode& node) {
    const Extreme extreme = region_.touch(focus_, node.standard, node.at, floor_, direction_);
    const double found = direction_ * merit(extreme);
    if (found > score) {
      score = found;
      best_ = extreme;
    }
    return found;
  }

  /// Slices shrink like a square root toward a closed end, which the cosine makes smooth.
  double score_at(double t) {
    if (t == 0 || t == 1) return score_of((t == 0 ? stretch_.low : stretch_.high).node);
    const double share = (1 - std::cos(std::numbers::pi * t)) / 2;
    const auto node =
        region_.shapes_->at(std::lerp(stretch_.low.node.x(), stretch_.high.node.x(), share));
    return node ? score_of(*node) : -infinity;
  }

  void polish(const Probe& left, Probe middle, const Probe& right) {
    const double relief = middle.f - min(left.f, right.f);
    if (!(middle.f >= max(left.f, right.f) && middle.f + relief >= score && relief > 0)) return;
    if (middle.x == left.x || middle.x == right.x) {
      const double t = middle.x == 0 ? 0.01 * right.x : 1 - 0.01 * (1 - left.x);
      const Probe inward{t, score_at(t)};
      if (inward.f <= middle.f) return;
      middle = inward;
    }
    narrow_peak([this](double t) { return score_at(t); }, left, middle, right,
                1e-6 * min(relief, 0.1));
  }

  /// Whether the extreme lies at an end of the shapes that is only as far as they can be followed,
  /// and is still on the move there. Toward a limiting family, only parameters are.
  bool keeps_going(const ShapeCover::End& end, double inward) {
    const bool has_limit = !has_spikes(region_.data_, end.node.standard.base(), region_.freedom_);
    if (end.edge != ShapeCover::Edge::open ||
        (has_limit && focus_.kind() == Focus::Kind::reliability) ||
        abs(best_.standard.coordinate() - end.node.x()) > 0.01) {
      return false;
    }
    const double back = min(1, (stretch_.high.node.x() - stretch_.low.node.x()) / 4);
    const auto before = region_.shapes_->at(end.node.x() + inward * back);
    const double outermost = score;
    const double least = has_limit && focus_.kind() == Focus::Kind::quantile ? 0.2 : 1e-3;
    return before && outermost - score_of(*before) > least * back;
  }

  const Region& region_;
  const Focus& focus_;
  const ShapeCover::Stretch& stretch_;
  double floor_;
  double direction_;
  Extreme best_;
};

Region::Region(const Solver& solver, const Distribution& fit, const Likelihood& data)
    : fit_(fit),
      data_(data),
      problem_(solver.model().problem),
      freedom_(problem_.freedom),
      standard_(fit.standard) {
  if (!maximises(solver.method())) {
    const Maximum mle = maximise(data, problem_);
    if (!has_estimate(mle.status)) return;
    standard_ = standard_.with_shapes(mle.shapes);
    summit_ = problem_.has_free_edge() ? off_the_edge(mle.at) : mle.at;
  }
  peak_ = data.at<2>(standard_, summit_.a, summit_.b).value;
  if (problem_.free_shapes() > 1 || meets_edge(data.outline(), problem_)) {
    contour_.emplace(data, problem_, fit, Foothold{{standard_, summit_}, peak_});
  } else if (problem_.free_shapes() == 1 && exists()) {
    shapes_.emplace(data, freedom_, standard_, summit_);
  }
}

Extreme Region::touch(const Focus& focus, const Standard& standard, const Point<double>& summit,
                      double floor, double direction) const {
  const Gauge<double> measure = focus.gauge(fit_, standard);
  if (std::isinf(measure.mark)) return {standard, summit, measure.mark};
  const auto [at, open] = touch_slice(data_, standard, freedom_, summit, floor, measure, direction);
  // As b or a runs off, the z of a given time may well have a limit; so may a quantile.
  const double coordinate = measure.coordinate(at);
  const bool endless = open && (focus.kind() == Focus::Kind::scale || abs(coordinate) > 1e30);
  return {standard, at, endless ? direction * infinity : coordinate};
}

Extreme Region::reach(const Focus& focus, double root) {
  const double direction = root < 0 ? -1 : 1;
  Extreme best{standard_, summit_, direction * infinity};
  if (std::isinf(root)) return best;
  const double floor = peak_ - square(root) / 2;
  if (contour_) return contour_->reach(focus, root);
  if (!shapes_) return touch(focus, standard_, summit_, floor, direction);

  const std::vector<ShapeCover::Stretch> stretches = shapes_->above(floor);
  if (stretches.empty()) return {standard_, summit_, not_a_number};
  if (focus.kind() == Focus::Kind::shape) {
    const auto& [node, edge] = direction > 0 ? stretches.back().high : stretches.front().low;
    return {node.standard, node.at, edge == ShapeCover::Edge::closed ? node.x() : best.coordinate};
  }
  double score = -infinity;
  for (const ShapeCover::Stretch& stretch : stretches) {
    Sweep sweep(*this, focus, stretch, floor, direction);
    sweep.run();
    if (sweep.score <= score) continue;
    score = sweep.score;
    best = sweep.best();
  }
  return best;
}

Interval Region::between(const Focus& focus, const Extreme& first, const Extreme& second) const {
  const auto value = [&](const Extreme& extreme) {
    return focus.kind() == Focus::Kind::reliability ? extreme.standard.sf(extreme.coordinate)
                                                    : focus.value(fit_, extreme.coordinate);
  };
  return focus.is_decreasing() ? Interval{value(second), value(first)}
                               : Interval{value(first), value(second)};
}

}  // namespace censorfit::detail
