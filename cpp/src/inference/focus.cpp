#include "inference/focus.hpp"

#include <algorithm>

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
  } else if (std::ranges::find(model.parameters, target.quantity) == model.parameters.end()) {
    reject("that parameter is not estimated here");
  } else if (target.quantity == Quantity::shape) {
    kind_ = model.logarithmic() ? Kind::scale : Kind::shape;
    decreasing_ = entry_->log_power < 0;
  } else if (target.quantity == Quantity::scale && !model.logarithmic()) {
    kind_ = Kind::scale;
  }
}

double Focus::coordinate(const Distribution& fit) const {
  switch (kind_) {
    case Kind::reliability:
      return fit.frame.to_standard(time_);
    case Kind::shape:
      return fit.standard.coordinate();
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
      return fit.standard.base().shape_at(coordinate);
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
