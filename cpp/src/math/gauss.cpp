#include "math/gauss.hpp"

#include <numbers>

#include "math/scalar.hpp"

namespace censorfit::detail {

namespace {

GaussRule make_rule() {
  constexpr int n = GaussRule::size;
  GaussRule rule{};
  for (std::size_t i = 0; i != GaussRule::size; ++i) {
    double x = -std::cos(std::numbers::pi * (static_cast<double>(i) + 0.75) / (n + 0.5));
    double slope = 0;
    for (int iteration = 0; iteration != 6; ++iteration) {
      double previous = 1;
      double legendre = x;
      for (int k = 2; k <= n; ++k) {
        const double next = ((2 * k - 1) * x * legendre - (k - 1) * previous) / k;
        previous = legendre;
        legendre = next;
      }
      slope = n * (previous - x * legendre) / (1 - x * x);
      x -= legendre / slope;
    }
    rule.node[i] = x;
    rule.weight[i] = 2 / ((1 - x * x) * slope * slope);
  }
  return rule;
}

using Integrand = std::function<double(double)>;

double panel(const Integrand& f, double from, double to) {
  const GaussRule& rule = gauss_rule();
  const double half = (to - from) / 2;
  double sum = 0;
  for (std::size_t i = 0; i != GaussRule::size; ++i) {
    sum += rule.weight[i] * f(from + half * (1 + rule.node[i]));
  }
  return half * sum;
}

/// Halves a panel until that stops mattering beside `so_far`.
double refine(const Integrand& f, double from, double to, double coarse, double so_far, int depth) {
  const double middle = (from + to) / 2;
  const double left = panel(f, from, middle);
  const double right = panel(f, middle, to);
  const double fine = left + right;
  if (depth == 0 || !(abs(fine - coarse) > 1e-13 * (abs(fine) + so_far))) return fine;
  return refine(f, from, middle, left, so_far + abs(right), depth - 1) +
         refine(f, middle, to, right, so_far + abs(left), depth - 1);
}

}  // namespace

const GaussRule& gauss_rule() {
  static const GaussRule rule = make_rule();
  return rule;
}

double integrate_tail(const Integrand& f, double from) {
  // An integrand that has underflowed so far may still have its peak ahead.
  constexpr double always_reach = 1024;
  double sum = 0;
  while (from < 1e300 && std::isfinite(sum)) {
    const double part = refine(f, from, 2 * from, panel(f, from, 2 * from), abs(sum), 8);
    sum += part;
    from *= 2;
    if (from > always_reach && abs(part) <= 1e-17 * abs(sum)) break;
  }
  return sum;
}

}  // namespace censorfit::detail
