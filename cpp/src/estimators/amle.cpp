// Approximate maximum likelihood: docs/method.md derives these weights.
#include <algorithm>
#include <array>
#include <cstddef>
#include <numeric>
#include <utility>
#include <vector>

#include "estimators/expansion.hpp"
#include "estimators/weights.hpp"

namespace censorfit::detail {

namespace {

double total_of(const std::vector<double>& values) {
  return std::accumulate(values.begin(), values.end(), 0.0);
}

/// The linearised scale equation, less its s: constant + linear . z + z' C z.
struct Equation {
  explicit Equation(std::size_t size) : linear(size), diagonal(size), beside(size) {}

  /// Adds the point terms or the gap terms of one observed value, in the factor form or else in
  /// the product form.
  void add_points(std::size_t j, const Expansion& e, bool factor) {
    const std::array<double, 3> units{e.stage.failed, j == 0 ? e.stage.skipped : 0,
                                      -e.stage.removed};
    for (std::size_t i = 0; i != units.size(); ++i) {
      const Line& line = factor ? e.factor[i] : e.product[i];
      (factor ? linear[j] : constant) += units[i] * line.kappa;
      (factor ? diagonal[j] : linear[j]) += units[i] * line.delta;
    }
  }

  void add_gap(std::size_t j, const Expansion& e, bool factor) {
    const double units = e.stage.skipped;
    if (j == 0 || units == 0) return;
    if (factor) {
      linear[j] += units * e.upper.alpha;
      linear[j - 1] -= units * e.lower.alpha;
      diagonal[j] += units * e.upper.beta;
      diagonal[j - 1] -= units * e.lower.gamma;
      beside[j] += units * (e.upper.gamma - e.lower.beta);
    } else {
      constant += units * e.difference.alpha;
      linear[j] += units * e.difference.beta;
      linear[j - 1] += units * e.difference.gamma;
    }
  }

  [[nodiscard]] std::vector<double> row_sums() const {
    std::vector<double> sums = diagonal;
    for (std::size_t j = 1; j < sums.size(); ++j) {
      sums[j] += beside[j] / 2;
      sums[j - 1] += beside[j] / 2;
    }
    return sums;
  }

  double constant = 0;
  std::vector<double> linear;
  std::vector<double> diagonal;
  std::vector<double> beside;
};

/// Scales weights to a sum of 1. False if that sum is lost to cancellation, either among the
/// weights or among the terms that made them, whose sizes add up to `magnitude`.
bool normalise(std::vector<double>& weights, double magnitude) {
  const double total = total_of(weights);
  for (double& weight : weights) {
    magnitude += abs(weight);
    weight /= total;
  }
  return magnitude < 1e8 * abs(total);
}

/// Whether the scale of an ideal sample stands clear of the rounding in its location, which
/// happens at the size of the middle value.
bool scale_survives(const ClosedForm& form, const std::vector<double>& xi) {
  double leverage = 0;
  for (std::size_t j = 0; j != form.size; ++j) leverage += abs(form.linear[j] * xi[form.size / 2]);
  const double scale = evaluate<double>(form, {}, [&](std::size_t j) { return xi[j]; }).scale;
  return leverage < 1e9 * abs(form.constant) * min(1, abs(scale));
}

std::vector<double> unless_zero(std::vector<double> values) {
  return std::ranges::all_of(values, [](double v) { return v == 0; }) ? std::vector<double>()
                                                                      : std::move(values);
}

}  // namespace

Weights amle_weights(const Standard& standard, const Course& course, Method method,
                     const Fixed& fixed) {
  using enum Method;
  const bool factor_points = method != amle && method != amle_quadratic_gaps;
  const bool factor_gaps = method != amle && method != amle_quadratic_points;
  const std::size_t size = course.points();
  Equation factor(size);
  Equation product(size);
  Equation chosen(size);
  Weights weights;
  std::vector<double> xi(size);
  weights.reliable = expand(standard, course, [&](std::size_t j, const Expansion& e) {
    xi[j] = e.xi;
    const auto add = [&](Equation& equation, bool points, bool gaps) {
      equation.add_points(j, e, points);
      equation.add_gap(j, e, gaps);
    };
    add(factor, true, true);
    add(product, false, false);
    add(chosen, factor_points, factor_gaps);
  });

  const auto s = static_cast<double>(course.failures);
  if (!fixed.has_loc) {
    // The location equation is a0 + b0 . z = 0.
    const double a0 = total_of(factor.linear);
    weights.center = factor.row_sums();
    double magnitude = 0;
    if (method == amle_joint || fixed.has_scale) {
      weights.shift = a0 / total_of(weights.center);
      // Without curvature, as for the exponential, the equation does not involve the location.
      weights.reliable = weights.reliable && abs(weights.shift) < 1e12;
    } else {
      // Eliminate sigma with the product form of the scale equation.
      for (std::size_t j = 0; j != size; ++j) {
        weights.center[j] = (s + product.constant) * weights.center[j] - a0 * product.linear[j];
        magnitude += abs(a0 * product.linear[j]);
      }
    }
    weights.reliable = normalise(weights.center, magnitude) && weights.reliable;
  }
  weights.constant = s + chosen.constant;
  weights.linear = std::move(chosen.linear);
  weights.beside = unless_zero(std::move(chosen.beside));
  weights.diagonal = unless_zero(std::move(chosen.diagonal));
  if (!fixed.has_loc && !fixed.has_scale) {
    weights.reliable = weights.reliable && scale_survives(weights.view(standard.state()), xi);
  }
  return weights;
}

}  // namespace censorfit::detail
