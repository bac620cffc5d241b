#include "estimators/shape_path.hpp"

#include <cmath>
#include <optional>

namespace censorfit::detail {

ShapePath::ShapePath(const Likelihood& likelihood, const Freedom& freedom, double shape_step)
    : likelihood_(likelihood),
      freedom_(freedom),
      shape_step_(shape_step),
      deepest_tail_(-8 - log(likelihood.units())) {}

Ascent<3> ShapePath::ascend_afresh(const Standard& standard) const {
  return detail::ascend_afresh<3>(likelihood_, standard, freedom_, shape_step_);
}

PathNode ShapePath::node_of(const Standard& standard, const Ascent<3>& ascent) const {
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

/// A lower end of the support moves on a curve as the shape changes. Close to it, the slope that
/// an ascent leaves open in the location turns that curve into a large false curvature.
double ShapePath::bend(const Standard& standard, const Ascent<3>& ascent) const {
  const bool close = abs(ascent.jet(2, 2)) > 100 * likelihood_.units();
  if (!close || !freedom_.loc || std::isinf(standard.state().lower)) return 0;
  const CurveJet p = standard.jet(Curve::log_cdf, ascent.at.b * likelihood_.low().at - ascent.at.a);
  const double drift = -p.first[1] / p.first[0];
  const double turn = (p(1, 1) + drift * (2 * p(1, 0) + drift * p(0, 0))) / p.first[0];
  return std::isfinite(turn) ? ascent.jet.first[0] * turn : 0;
}

/// Where an anchor will lie at another shape. Its tail probability changes far more slowly with
/// the shape than its z does, and following that cannot leave the support.
double ShapePath::follow_anchor(const PathNode& from, const Standard& to, double u,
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

Point<double> ShapePath::predict(const PathNode& from, const Standard& to) const {
  const double dx = to.coordinate() - from.x();
  const double growth = dx * from.tangent.b / from.at.b;
  if (freedom_.loc && freedom_.scale && abs(dx) > 0.1 * to.search().step) {
    const Point<double> at = through_anchors(
        likelihood_.outline(), follow_anchor(from, to, likelihood_.low().at, Curve::log_cdf),
        follow_anchor(from, to, likelihood_.high().at, Curve::log_sf));
    if (at.b > 0 && std::isfinite(at.a + at.b)) return at;
  }
  // From a known floor, few failures among many units move the scale by orders of magnitude.
  if (!freedom_.loc && abs(growth) > 1) return robust_start(likelihood_.outline(), to, freedom_);
  return {from.at.a + dx * from.tangent.a, from.at.b * max(1 + growth, 0.2)};
}

std::optional<PathNode> ShapePath::settle(const PathNode& from, double x) const {
  const Standard standard = from.standard.at(x);
  if (is_unbounded(likelihood_, standard, freedom_)) return std::nullopt;
  Ascent<3> ascent =
      ascend<3>(likelihood_, standard, freedom_, predict(from, standard), shape_step_);
  if (!ascent.converged()) ascent = ascend_afresh(standard);
  if (!ascent.converged()) return std::nullopt;
  const PathNode node = node_of(standard, ascent);
  // With an end of the support against a value, the profile's derivatives are small differences
  // of huge terms, and rounding alone would make hills.
  const bool resolved = abs(ascent.jet(2, 2)) < 1e13 + 1e10 * likelihood_.units();
  if (!resolved || !std::isfinite(node.slope + node.curvature)) return std::nullopt;
  return node;
}

}  // namespace censorfit::detail
