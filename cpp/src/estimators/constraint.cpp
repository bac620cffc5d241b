#include "estimators/constraint.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>

#include "kernels/contribution.hpp"

namespace censorfit::detail {

namespace {

/// Newton's method in one shape, on ln(-ln tail), which most shapes move in proportion.
bool impose_by_shape(Position& position, std::size_t shape, double z,
                     const LogTails<double>& tails) {
  const Curve curve = tails.cdf < tails.sf ? Curve::log_cdf : Curve::log_sf;
  const double wanted = min(tails.cdf, tails.sf);
  const ShapeRange& range = position.standard.base().search[shape];
  Shapes x = position.standard.coordinates();
  double step = 0;
  double last = infinity;
  for (int iteration = 0; iteration != 100; ++iteration) {
    Shapes next = x;
    next[shape] = std::clamp(x[shape] + step, range.lowest, range.highest);
    const Standard standard = position.standard.at(next);
    const WideCurveJet tail = standard.wide_jet(curve, z);
    const double miss = log(tail.value / wanted);
    if (!(abs(miss) < last)) {
      step /= 2;
      if (abs(step) < 1e-14) break;
      continue;
    }
    x = next;
    last = abs(miss);
    position.standard = standard;
    if (last < 1e-12) break;
    step = std::clamp(-miss * tail.value / tail.first[1 + shape], -4 * range.step, 4 * range.step);
    if (std::isnan(step)) break;
  }
  return last < 1e-9;
}

}  // namespace

std::size_t Constraint::given_up(const Problem& problem, const Position& start) const {
  if (kind == Kind::axis) return axis;
  const auto free = problem.free_axes();
  auto chosen = static_cast<std::size_t>(
      std::find(free.begin() + (by_shape ? 2 : 0), free.end(), true) - free.begin());
  if (chosen < 2 || problem.free_shapes() < 2) return chosen;
  // At some points a shape has no effect at all.
  const auto effect = jet(start).first;
  for (std::size_t i = chosen + 1; i != max_parameters; ++i) {
    if (free[i] && abs(effect[i]) > abs(effect[chosen])) chosen = i;
  }
  return chosen;
}

bool Constraint::impose(Position& position, std::size_t dependent) const {
  auto& [a, b] = position.at;
  if (kind == Kind::axis && axis == 1) {
    b = exp(value);
  } else if (kind == Kind::axis) {
    Shapes x = position.standard.coordinates();
    x[axis - 2] = value;
    position.standard = position.standard.at(x);
  } else if (dependent >= 2) {
    return kind == Kind::probability && dependent != max_parameters &&
           impose_by_shape(position, dependent - 2, b * value - a, tails);
  } else {
    const double z = kind == Kind::location ? 0 : position.standard.quantile(tails);
    if (dependent == 0) a = b * value - z;
    if (dependent == 1) b = (a + z) / value;
  }
  return b > 0 && std::isfinite(a + b);
}

FullJet Constraint::jet(const Position& position) const {
  const double z = position.at.b * value - position.at.a;
  if (kind == Kind::location) return in_parameters(WideCurveJet::variable<0>(z), value);
  return in_parameters(
      position.standard.wide_jet(tails.cdf < tails.sf ? Curve::log_cdf : Curve::log_sf, z), value);
}

}  // namespace censorfit::detail
