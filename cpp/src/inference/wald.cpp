// Intervals by the delta method.

#include <array>
#include <cmath>
#include <cstddef>

#include "inference/information.hpp"
#include "inference/intervals.hpp"
#include "math/search.hpp"

namespace censorfit::detail {

namespace {

/// Ends of intervals for one fit, k standard errors from the estimate.
class Delta {
 public:
  Delta(const Focus& focus, const Distribution& fit, const StandardCovariance& covariance)
      : focus_(focus), fit_(fit), covariance_(covariance), at_(focus.coordinate(fit)) {}

  [[nodiscard]] double value(double k) const {
    return std::isinf(k) ? k : focus_.estimate(fit_) + k * error(at_) * stretch();
  }

  [[nodiscard]] double coordinate(double k) const {
    if (std::isinf(k) || std::isinf(covariance_[0][0])) return k * infinity;
    const bool rises = !has_free_shape() && square(k) * covariance_[1][1] < 1;
    return focus_.kind() == Focus::Kind::reliability && !rises ? envelope(k) : end(at_, k);
  }

 private:
  [[nodiscard]] bool has_free_shape() const {
    return covariance_[2][2] + covariance_[3][3] + covariance_[4][4] != 0;
  }

  /// |d value/d coordinate| at the estimate.
  [[nodiscard]] double stretch() const {
    const Standard& standard = fit_.standard;
    switch (focus_.kind()) {
      case Focus::Kind::reliability:
        return exp(standard.value(Curve::log_pdf, at_));
      case Focus::Kind::scale:
        return focus_.estimate(fit_);
      case Focus::Kind::shape:
        return standard.base().range[focus_.shape()].stretch(standard.shapes()[focus_.shape()]);
      default:
        return exp(fit_.frame.log_stretch(at_));
    }
  }

  /// The z in one tail past which derivatives of the tail can no longer be resolved.
  [[nodiscard]] double furthest(bool upper) const {
    const Tail tail = fit_.standard.tail(upper);
    const double depth = std::isfinite(tail.end) && tail.end != 0 ? 25 : 250;
    const LogTails<double> p = tails_at_hazard(min(depth * tail.power, 500));
    return fit_.standard.quantile(upper ? p : p.reflected());
  }

  /// The standard error of the coordinate, if its estimate is z.
  [[nodiscard]] double error(double z) const {
    if (std::isinf(covariance_[0][0])) return infinity;
    if (focus_.kind() == Focus::Kind::scale) return sqrt(covariance_[1][1]);
    if (focus_.kind() == Focus::Kind::shape)
      return sqrt(covariance_[2 + focus_.shape()][2 + focus_.shape()]);
    SmallVector gradient{1, z};
    std::size_t size = 2;
    if (focus_.kind() != Focus::Kind::location && has_free_shape()) {
      std::ranges::copy(fit_.standard.quantile_drift(min(max(z, furthest(false)), furthest(true))),
                        gradient.begin() + 2);
      size += fit_.standard.base().shapes;
    }
    double variance = 0;
    for (std::size_t i = 0; i != size; ++i)
      variance += gradient[i] * dot(covariance_[i], gradient, size);
    return sqrt(variance);
  }

  [[nodiscard]] double end(double z, double k) const {
    const bool is_point =
        focus_.kind() == Focus::Kind::quantile || focus_.kind() == Focus::Kind::reliability;
    return is_point && focus_.is_floored() ? z * exp(k * error(z) / z) : z + k * error(z);
  }

  /// Far from the data the error can outgrow z, and a bound would turn back. But a reliability
  /// cannot rise with time, so the bound stays at the furthest that it came from the median.
  [[nodiscard]] double envelope(double k) const {
    const Standard& standard = fit_.standard;
    const double median = standard.quantile(tails_of(0.5));
    const double way = at_ < median ? -1 : 1;
    const auto reach = [&](double z) { return way * end(z, k); };
    Probe behind{median, reach(median)};
    Probe here = behind;
    double best = max(reach(at_), here.f);
    for (int step = 1; step != 30 && way * behind.x < way * at_; ++step) {
      const LogTails<double> p = tails_at_hazard(0.7 * exp(0.25 * step));
      const double z = standard.quantile(way > 0 ? p : p.reflected());
      const Probe ahead{z, reach(z)};
      if (here.f >= behind.f && here.f > ahead.f) {
        const Probe peak = way > 0 ? narrow_peak(reach, behind, here, ahead, 1e-12)
                                   : narrow_peak(reach, ahead, here, behind, 1e-12);
        if (way * peak.x < way * at_) best = max(best, peak.f);
      }
      behind = here;
      here = ahead;
    }
    return way * best;
  }

  const Focus& focus_;
  const Distribution& fit_;
  const StandardCovariance& covariance_;
  double at_;
};

}  // namespace

IntervalRule wald_rule(const IntervalRequest& request, bool symmetric) {
  const Levels levels = symmetric ? request.levels : request.coordinate_levels();
  const Interval k = levels.normal_quantiles();
  return [&request, symmetric, k, covariances = Covariances(request.solver)](
             const Distribution& fit, const Likelihood& data) -> Interval {
    const auto covariance = covariances(fit, data);
    if (!covariance) return {};
    const Delta delta(request.focus, fit, *covariance);
    if (symmetric) return {delta.value(k.low), delta.value(k.high)};
    return request.focus.values(fit, {delta.coordinate(k.low), delta.coordinate(k.high)});
  };
}

}  // namespace censorfit::detail
