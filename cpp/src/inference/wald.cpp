#include "inference/wald.hpp"

#include "inference/intervals.hpp"
#include "math/normal.hpp"

namespace censorfit::detail {

namespace {

/// |d value/d coordinate| at the estimate.
double stretch(const Focus& focus, const Distribution& fit) {
  const double at = focus.coordinate(fit);
  switch (focus.kind()) {
    case Focus::Kind::reliability:
      return exp(fit.standard.value(Curve::log_pdf, at));
    case Focus::Kind::scale:
      return focus.estimate(fit);
    case Focus::Kind::shape:
      return fit.standard.base().shape_kind == ShapeKind::positive ? fit.standard.shape() : 1;
    default:
      return exp(fit.frame.log_stretch(at));
  }
}

}  // namespace

double standard_error(const Focus& focus, const Distribution& fit,
                      const StandardCovariance& covariance) {
  if (focus.kind() == Focus::Kind::scale) return sqrt(covariance[1][1]);
  if (focus.kind() == Focus::Kind::shape) return sqrt(covariance[2][2]);
  const double z = focus.coordinate(fit);
  const bool drifts = focus.kind() != Focus::Kind::location && covariance[2][2] != 0;
  const std::array<double, 3> gradient{1, z, drifts ? fit.standard.quantile_drift(z) : 0};
  double variance = 0;
  for (std::size_t i = 0; i != 3; ++i) {
    for (std::size_t j = 0; j != 3; ++j) variance += gradient[i] * covariance[i][j] * gradient[j];
  }
  return sqrt(variance);
}

IntervalRule wald_rule(const IntervalRequest& request, bool symmetric) {
  const Levels levels = symmetric ? request.levels : request.coordinate_levels();
  const Interval normal{normal_quantile(levels.low), normal_quantile(levels.high)};
  return
      [&request, symmetric, normal](const Distribution& fit, const Likelihood& data) -> Interval {
        const Focus& focus = request.focus;
        const auto covariance = standard_covariance(
            request.model, request.solver, likelihood_at(request.model, fit.standard, data));
        if (!covariance) return {};
        const double error = standard_error(focus, fit, *covariance);
        const auto around = [&](double center, double unit) {
          const auto end = [&](double k) { return std::isinf(k) ? k : center + k * unit; };
          return Interval{end(normal.low), end(normal.high)};
        };
        if (symmetric) return around(focus.estimate(fit), error * stretch(focus, fit));
        const double z = focus.coordinate(fit);
        const bool is_point =
            focus.kind() == Focus::Kind::quantile || focus.kind() == Focus::Kind::reliability;
        if (!is_point || !focus.is_floored()) return focus.values(fit, around(z, error));
        const Interval logs = around(log(z), error / z);
        return focus.values(fit, {exp(logs.low), exp(logs.high)});
      };
}

}  // namespace censorfit::detail
