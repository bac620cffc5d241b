#include "inference/focus.hpp"

#include <algorithm>
#include <cstddef>

#include "runtime/require.hpp"

namespace censorfit::detail {

Focus::Focus(const Model& model, const Target& target)
    : entry_(&model.family.entry()), floored_(model.has_known_floor()), time_(target.at) {
  if (target.quantity == Quantity::quantile) {
    require_probability("p", target.at);
    kind_ = Kind::quantile;
    probability_ = tails_of(target.at);
  } else if (target.quantity == Quantity::reliability) {
    require_finite("t", target.at);
    kind_ = Kind::reliability;
    decreasing_ = true;
  } else if (std::ranges::count(model.parameters,
                                Target{target.quantity,
                                       target.quantity == Quantity::shape ? target.at : 0}) == 0) {
    reject("that parameter is not estimated here");
  } else if (target.quantity == Quantity::shape) {
    kind_ = model.logarithmic() ? Kind::scale : Kind::shape;
    decreasing_ = entry_->log_power < 0;
    shape_ = static_cast<std::size_t>(target.at);
  } else if (target.quantity == Quantity::scale && !model.logarithmic()) {
    kind_ = Kind::scale;
  }
}

Gauge<double> Focus::gauge(const Distribution& fit, const Standard& standard) const {
  if (kind_ == Kind::reliability) return {GaugeKind::time, coordinate(fit)};
  return {kind_ == Kind::scale ? GaugeKind::scale : GaugeKind::point, point(standard)};
}

Constraint Focus::held_at(const Distribution& fit, const Position& position) const {
  using enum Constraint::Kind;
  if (kind_ == Kind::shape) return {axis, 2 + shape_, position.standard.coordinates()[shape_]};
  if (kind_ == Kind::scale) return {axis, 1, log(position.at.b)};
  const double there = gauge(fit, position.standard).coordinate(position.at);
  if (kind_ == Kind::reliability)
    return {probability, 0, coordinate(fit), position.standard.tails_at(there)};
  return {kind_ == Kind::location ? location : probability, 0, there, probability_};
}

double Focus::coordinate(const Distribution& fit) const {
  switch (kind_) {
    case Kind::reliability:
      return fit.frame.to_standard(time_);
    case Kind::shape:
      return fit.standard.coordinates()[shape_];
    default:
      return point(fit.standard);
  }
}

double Focus::value(const Distribution& fit, double coordinate) const {
  const Frame& frame = fit.frame;
  switch (kind_) {
    case Kind::location:
      return Frame{frame.logarithmic() ? 0 : frame.loc, frame.scale, frame.log_scale}.from_standard(
          coordinate);
    case Kind::quantile:
      return frame.from_standard(floored_ ? max(coordinate, 0) : coordinate);
    case Kind::reliability:
      return fit.standard.sf(coordinate);
    case Kind::scale:
      return frame.logarithmic() ? entry_->swap_shape_and_scale(frame.log_scale * exp(coordinate))
                                 : frame.scale * exp(coordinate);
    default:
      return fit.standard.base().range[shape_].value_at(coordinate);
  }
}

bool Focus::is_certain(const Distribution& fit) const {
  return kind_ == Kind::reliability && (floored_ || fit.frame.logarithmic()) &&
         time_ <= fit.frame.loc;
}

Interval Focus::values(const Distribution& fit, const Interval& coordinates) const {
  const double first = value(fit, coordinates.low);
  const double second = value(fit, coordinates.high);
  return decreasing_ ? Interval{second, first} : Interval{first, second};
}

}  // namespace censorfit::detail
