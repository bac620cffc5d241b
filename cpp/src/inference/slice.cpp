#include "inference/slice.hpp"

#include <algorithm>

#include "math/search.hpp"

namespace censorfit::detail {

namespace {

/// What is left of `freedom` if the gauge's coordinate must stay as it is at `at`.
Freedom holding(const Gauge<double>& gauge, const Point<double>& at, const Freedom& freedom) {
  if (!freedom.loc || !freedom.scale) return {false, false};
  return gauge.kind == GaugeKind::scale ? Freedom{true, false}
                                        : Freedom{false, true, gauge.pivot(at)};
}

/// Follows the ridge of the constrained maxima outward. It moves only from one possible point to
/// another, so neither a far tail nor an end of the support can make it lose its way.
class Ridge {
 public:
  Ridge(const Likelihood& data, const Standard& standard, const Freedom& freedom,
        const Gauge<double>& gauge, double direction)
      : data_(data), standard_(standard), freedom_(freedom), gauge_(gauge), direction_(direction) {}

  [[nodiscard]] Touch follow(const Point<double>& summit, double floor) const {
    Ascent<2> inside = ascend<2>(data_, standard_, {false, false}, summit);
    const double peak = inside.jet.value;
    if (!(peak > floor) || (!freedom_.loc && !freedom_.scale)) return {summit, false};
    const double close = 1e-10 * sqrt(peak - floor) + 1e-14 * abs(floor);
    for (int count = 0; count != 400; ++count) {
      const Ascent<2> next = advance(inside, floor);
      if (next.jet.value == -infinity) return {inside.at, false};  // Against an end of the support.
      if (abs(next.jet.value - floor) < close) return {next.at, false};
      if (next.jet.value < floor) return {cross(inside, next, peak, floor), false};
      inside = next;
      const double growth = inside.at.b / summit.b;
      if (growth < 1e-60 || growth > 1e60 || abs(inside.at.a) > 1e60) return {inside.at, true};
    }
    return {inside.at, false};
  }

 private:
  [[nodiscard]] Ascent<2> settle(const Point<double>& at) const {
    if (!is_possible(data_, standard_, at))
      return {.at = at, .jet = Jet<double, 2>::constant(-infinity)};
    return ascend<2>(data_, standard_, holding(gauge_, at, freedom_), at);
  }

  /// The direction of the ridge: conjugate to the line on which the coordinate is constant.
  [[nodiscard]] Point<double> heading(const Ascent<2>& from) const {
    const Point<double> rise = gauge_.rise(from.at);
    const auto sign = [&](double slope) { return slope < 0 ? -direction_ : direction_; };
    if (!freedom_.scale) return {sign(rise.a), 0};
    if (!freedom_.loc) return {0, sign(rise.b) * from.at.b};
    const Jet<double, 2>& jet = from.jet;
    Point<double> way{jet(1, 0) * rise.b - jet(1, 1) * rise.a,
                      jet(1, 0) * rise.a - jet(0, 0) * rise.b};
    if (!(way.a * rise.a + way.b * rise.b > 0)) way = rise;
    const double unit = direction_ / (abs(way.a) / (1 + abs(from.at.a)) + abs(way.b) / from.at.b);
    return {unit * way.a, unit * way.b};
  }

  /// Steps to where the quadratic model meets the floor, or as far toward it as is possible.
  [[nodiscard]] Ascent<2> advance(const Ascent<2>& from, double floor) const {
    const Point<double> way = heading(from);
    const Jet<double, 2>& jet = from.jet;
    const double fall = -(jet.first[0] * way.a + jet.first[1] * way.b);
    const double bend =
        max(0, -(way.a * (way.a * jet(0, 0) + 2 * way.b * jet(1, 0)) + way.b * way.b * jet(1, 1)));
    const double room = jet.value - floor;
    double length = min(8, 2 * room / (fall + sqrt(square(fall) + 2 * bend * room)));
    if (!(length > 0)) length = 1;
    if (way.b < 0) length = min(length, -0.9 * from.at.b / way.b);
    Ascent<2> next = settle({from.at.a + length * way.a, from.at.b + length * way.b});
    while (next.jet.value == -infinity && length > 1e-15) {
      length /= 2;
      next = settle({from.at.a + length * way.a, from.at.b + length * way.b});
    }
    return next;
  }

  /// The possible points form a convex set, so the whole chord between two of them is possible.
  [[nodiscard]] Point<double> cross(const Ascent<2>& inside, const Ascent<2>& outside, double peak,
                                    double floor) const {
    const auto excess = [&](const Ascent<2>& point) {
      return sqrt(max(peak - point.jet.value, 0)) - sqrt(peak - floor);
    };
    Ascent<2> last = inside;
    find_root(
        [&](double t) {
          last = settle({inside.at.a + t * (outside.at.a - inside.at.a),
                         inside.at.b + t * (outside.at.b - inside.at.b)});
          return excess(last);
        },
        {0, excess(inside)}, {1, excess(outside)});
    return last.at;
  }

  const Likelihood& data_;
  const Standard& standard_;
  Freedom freedom_;
  Gauge<double> gauge_;
  double direction_;
};

}  // namespace

Touch touch_slice(const Likelihood& data, const Standard& standard, const Freedom& freedom,
                  const Point<double>& summit, double floor, const Gauge<double>& gauge,
                  double direction) {
  return Ridge(data, standard, freedom, gauge, direction).follow(summit, floor);
}

}  // namespace censorfit::detail
