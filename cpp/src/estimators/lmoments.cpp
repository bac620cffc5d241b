#include "estimators/lmoments.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <numbers>

#include "runtime/parallel.hpp"

namespace censorfit::detail {

namespace {

/// Adds x times the polynomials that weight it, at t in [-1, 1]. They are the discrete Legendre
/// polynomials of n points, and Legendre's own for an infinite n.
void add_weighted(SmallVector& sums, std::size_t count, double x, double t, double n) {
  double before = 0;
  double current = 1;
  for (std::size_t r = 0; r != count; ++r) {
    sums[r] += x * current;
    const auto k = static_cast<double>(r);
    const double next = ((2 * k + 1) * (1 - 1 / n) * t * current - k * (1 + k / n) * before) /
                        ((k + 1) * (1 - (k + 1) / n));
    before = current;
    current = next;
  }
}

/// The equations that are left for the shapes, once loc and scale are eliminated.
class ShapeEquations {
 public:
  ShapeEquations(const Problem& problem, const SmallVector& observed)
      : problem_(problem),
        observed_(observed),
        unit_(problem.freedom.loc ? 1 : 0),
        first_(unit_ + (problem.freedom.scale ? 1 : 0)) {
    for (std::size_t i = 0; i != max_shapes; ++i) {
      if (problem.free_shape[i]) shapes_[size_++] = i;
    }
  }

  [[nodiscard]] double scale(const SmallVector& lambda) const {
    return problem_.freedom.scale ? observed_[unit_] / lambda[unit_] : 1;
  }

  /// Gauss-Newton steps, halved until they help.
  bool solve(Standard& standard, SmallVector& lambda) const {
    for (int iteration = 0; iteration != 100; ++iteration) {
      const SmallVector miss = misses(lambda);
      const double error = dot(miss, miss, size_);
      if (error < 1e-24) return true;
      const SmallVector step = step_from(standard, miss);
      double share = 1;
      for (std::size_t i = 0; i != size_; ++i)
        share = min(share, 3 * standard.base().search[shapes_[i]].step / abs(step[i]));
      for (int halving = 0;; ++halving, share /= 2) {
        if (halving == 12) return error < 1e-18;
        const Standard trial = moved(standard, step, share);
        const SmallVector next = population_lmoments(trial);
        if (const SmallVector left = misses(next); !(dot(left, left, size_) < error)) continue;
        standard = trial;
        lambda = next;
        break;
      }
    }
    return false;
  }

 private:
  [[nodiscard]] SmallVector misses(const SmallVector& lambda) const {
    const double unit = abs(observed_[problem_.freedom.scale ? unit_ : first_]);
    SmallVector miss{};
    for (std::size_t i = 0; i != size_; ++i)
      miss[i] = (scale(lambda) * lambda[first_ + i] - observed_[first_ + i]) / unit;
    return miss;
  }

  [[nodiscard]] Standard moved(const Standard& standard, const SmallVector& step,
                               double share) const {
    Shapes x = standard.coordinates();
    for (std::size_t i = 0; i != size_; ++i) {
      const ShapeRange& range = standard.base().search[shapes_[i]];
      x[shapes_[i]] = std::clamp(x[shapes_[i]] + share * step[i], range.lowest, range.highest);
    }
    return standard.at(x);
  }

  [[nodiscard]] SmallVector step_from(const Standard& standard, const SmallVector& miss) const {
    constexpr double nudge = 1e-6;
    SmallMatrix slopes{};
    SmallMatrix normal{};
    SmallVector downhill{};
    for (std::size_t i = 0; i != size_; ++i) {
      SmallVector way{};
      way[i] = 1;
      const SmallVector there = misses(population_lmoments(moved(standard, way, nudge)));
      for (std::size_t r = 0; r != size_; ++r) slopes[i][r] = (there[r] - miss[r]) / nudge;
      for (std::size_t j = 0; j <= i; ++j) normal[i][j] = dot(slopes[i], slopes[j], size_);
      downhill[i] = -dot(slopes[i], miss, size_);
    }
    const Factored factored(normal, size_);
    return factored.is_positive() ? factored.solve(downhill) : SmallVector{};
  }

  const Problem& problem_;
  SmallVector observed_;
  std::size_t unit_;   ///< The L-moment that gives the scale.
  std::size_t first_;  ///< The first one that is left for the shapes.
  std::array<std::size_t, max_shapes> shapes_{};
  std::size_t size_ = 0;
};

}  // namespace

SmallVector population_lmoments(const Standard& standard) {
  struct Abscissa {
    LogTails<double> p;
    double t;
    double weight;
  };
  // The tanh-sinh rule, which is at home with the singular ends of a quantile function.
  static const auto rule = [] {
    constexpr double step = 0.2;
    std::array<Abscissa, 61> nodes{};
    for (std::size_t i = 0; i != nodes.size(); ++i) {
      const double s = step * (static_cast<double>(i) - 30);
      const double logit = std::numbers::pi * std::sinh(s);
      const LogTails<double> p = tails_at_logit(logit);
      nodes[i] = {p, std::tanh(logit / 2),
                  step * std::numbers::pi * std::cosh(s) * exp(p.cdf + p.sf)};
    }
    return nodes;
  }();
  SmallVector sums{};
  bool converged = true;
  // From the middle outward, until the terms stop mattering.
  for (const bool upper : {false, true}) {
    bool done = false;
    for (std::size_t k = upper ? 1 : 0; k <= 30 && !done; ++k) {
      const Abscissa& node = rule[upper ? 30 + k : 30 - k];
      const double term = node.weight * standard.quantile(node.p);
      add_weighted(sums, max_parameters, term, node.t, infinity);
      done = k > 12 && abs(term) < (k == 30 ? 1e-8 : 1e-15) * abs(sums[1]);
    }
    converged = converged && done;
  }
  checkpoint(3000);
  if (!converged) sums.fill(not_a_number);
  return sums;
}

Solution match_lmoments(const Sample& sample, const Problem& problem, const Fixed& fixed,
                        const SmallVector& at_start) {
  const std::size_t size = sample.course.failures;
  const auto n = static_cast<double>(size);
  const double origin = fixed.has_loc ? fixed.loc : sample(size / 2);
  SmallVector observed{};
  for (std::size_t j = 0; j != size; ++j) {
    const double t = size == 1 ? 0 : 2 * static_cast<double>(j) / (n - 1) - 1;
    add_weighted(observed, problem.unknowns(), (sample(j) - origin) / (fixed.scale * n), t, n);
  }
  const ShapeEquations equations(problem, observed);
  Standard standard = problem.standard;
  SmallVector lambda = at_start;
  // A mean may exist only at larger shapes.
  for (int attempt = 0; attempt != 4 && std::isnan(lambda[0]) && problem.free_shapes() != 0;
       ++attempt) {
    Shapes x = standard.coordinates();
    for (std::size_t i = 0; i != max_shapes; ++i)
      x[i] += problem.free_shape[i] ? standard.base().search[i].step : 0;
    standard = standard.at(x);
    lambda = population_lmoments(standard);
  }
  if (!equations.solve(standard, lambda)) return {.status = Status::no_root};
  const double scale = fixed.scale * equations.scale(lambda);
  const LocScale<double> found{
      fixed.has_loc ? origin : origin + fixed.scale * observed[0] - scale * lambda[0], scale};
  if (!is_usable(found)) return {.status = Status::no_root};
  const auto holds = [&](double x) {
    return standard.contains((x - found.loc) / scale) || (problem.edge && x == found.loc);
  };
  return {standard.shapes(), found.loc, scale,
          holds(sample(0)) && holds(sample(size - 1)) ? Status::ok : Status::outside_support};
}

}  // namespace censorfit::detail
