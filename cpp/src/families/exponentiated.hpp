#pragma once

#include "families/traits.hpp"

namespace censorfit::detail {

/// F = G^shape, where G is the distribution function of Root.
template <class Root>
struct Exponentiated : FamilyDefaults {
  static constexpr ShapeKind shape_kind = ShapeKind::positive;
  /// Shapes from 1e-6 to 1e8. Beyond them the family is all but equal to its limit.
  static constexpr ShapeRange shape_range{
      .lowest = -13.815510557964274, .start = 0.5, .highest = 18.420680743952367, .step = 0.6};
  static constexpr bool bounded = Root::bounded;

  static Tails tails(double shape) {
    Tails raised = Root::tails(shape);
    raised.lower.power *= shape;
    raised.lower.rate *= shape;
    return raised;
  }

  template <class T>
  static T log_pdf(const T& z, const Shape<T>& shape) {
    // ln g + (shape - 1) ln G would cancel in the lower tail when the shape is small.
    return shape.log + log_cdf(z, shape) + Root::log_reversed_hazard(z, shape);
  }

  template <class T>
  static T log_cdf(const T& z, const Shape<T>& shape) {
    return shape.value * Root::log_cdf(z, shape);
  }

  template <class T>
  static T log_sf(const T& z, const Shape<T>& shape) {
    // Far out, S = shape (1 - G) to the last digit, and ln G underflows.
    const T root_sf = Root::log_sf(z, shape);
    const T far = shape.log + root_sf;
    return select(max(far.value, root_sf.value) < negligible_log, far, log1mexp(log_cdf(z, shape)));
  }

  template <class V>
  static V quantile(const LogTails<V>& p, const Shape<V>& shape) {
    const V root_cdf = p.cdf / shape.value;
    const V far = p.sf - shape.log;
    const V root_sf = select(max(far, p.sf) < negligible_log, far, log1mexp(root_cdf));
    return Root::quantile(LogTails<V>{root_cdf, root_sf}, shape);
  }
};

}  // namespace censorfit::detail
