// Means, variances and moment generating functions, by quadrature over the quantile function.
#include <cmath>
#include <functional>
#include <numbers>

#include "censorfit/family.hpp"
#include "families/frame.hpp"
#include "math/gauss.hpp"

namespace censorfit {

namespace {

using namespace detail;

/// E g(Z). `weighted(z, u)` is g(z) e^-u, which lets a large g and a small weight meet as logs.
template <class Weighted>
double expectation(const Standard& standard, Weighted weighted) {
  double sum = 0;
  for (const bool upper : {false, true}) {
    sum += integrate_tail(
        [&](double u) {
          const LogTails<double> p = tails_at_hazard(u);
          return weighted(standard.quantile(upper ? p : p.reflected()), u);
        },
        std::numbers::ln2);
  }
  return sum;
}

/// E (g(Z) - center)^power, for a g that grows more slowly than the tails fall.
template <class Function>
double plain_moment(const Standard& standard, Function g, double center, int power) {
  return expectation(standard, [&](double z, double u) {
    return u > 740 ? 0 : std::pow((g(z) - center) * exp(-u / power), power);
  });
}

/// E exp(exponent(Z)).
template <class Function>
double exponential_moment(const Standard& standard, Function exponent) {
  return expectation(standard, [&](double z, double u) { return exp(exponent(z) - u); });
}

/// E exp(offset + t Z).
double standard_mgf(const Standard& standard, double t, double offset) {
  if (t == 0) return exp(offset);
  const Tail& tail = standard.tail(t > 0);
  if (abs(t) >= tail.rate) return infinity;
  return exponential_moment(standard, [&](double z) { return offset + t * z; });
}

bool has_moment(const Tail& tail, int order) {
  return std::isfinite(tail.end) || tail.power > order;
}

double standard_mean(const Standard& standard) {
  const bool below = has_moment(standard.lower_tail(), 1);
  if (!has_moment(standard.upper_tail(), 1)) return below ? infinity : not_a_number;
  if (!below) return -infinity;
  const double closed = standard.base().mean(standard.shape());
  return std::isnan(closed) ? plain_moment(standard, std::identity{}, 0, 1) : closed;
}

double standard_variance(const Standard& standard) {
  if (!has_moment(standard.lower_tail(), 2) || !has_moment(standard.upper_tail(), 2))
    return infinity;
  const double closed = standard.base().variance(standard.shape());
  if (!std::isnan(closed)) return closed;
  return plain_moment(standard, std::identity{}, standard_mean(standard), 2);
}

/// Var exp(t Z).
double exponential_variance(const Standard& standard, double t) {
  if (t > 0.2) {
    const double second = standard_mgf(standard, 2 * t, 0);
    return std::isinf(second) ? second : second - square(standard_mgf(standard, t, 0));
  }
  // The difference above cancels for small t.
  const auto growth = [t](double z) { return std::expm1(t * z); };
  return plain_moment(standard, growth, plain_moment(standard, growth, 0, 1), 2);
}

/// E exp(offset + t exp(log_scale Z)).
double logarithmic_mgf(const Standard& standard, double log_scale, double t, double offset) {
  if (t > 0) {
    if (standard.upper_tail().rate < infinity) return infinity;
    // Finite only if the cumulative hazard outgrows t x. Far out, their ratio shows its trend.
    const auto hazard_per_x = [&](double z) {
      return log(-standard.value(Curve::log_sf, z)) - log_scale * z;
    };
    const double trend = hazard_per_x(600) - hazard_per_x(300);
    const bool grows_like_power = standard.value(Curve::log_sf, 600) < -1e100;
    if (!grows_like_power || trend < -1e-12 || (trend < 1e-12 && t >= 1)) return infinity;
  }
  return exponential_moment(standard, [&](double z) { return offset + t * exp(log_scale * z); });
}

}  // namespace

double Family::mean(double loc, double scale) const {
  const Distribution d(*this, loc, scale);
  return loc + scale * (is_logarithmic() ? standard_mgf(d.standard, d.frame.log_scale, 0)
                                         : standard_mean(d.standard));
}

double Family::var(double loc, double scale) const {
  const Distribution d(*this, loc, scale);
  return square(scale) * (is_logarithmic() ? exponential_variance(d.standard, d.frame.log_scale)
                                           : standard_variance(d.standard));
}

double Family::mgf(double t, double loc, double scale) const {
  const Distribution d(*this, loc, scale);
  if (!std::isfinite(t + loc + scale)) return not_a_number;
  if (t == 0) return 1;
  return is_logarithmic() ? logarithmic_mgf(d.standard, d.frame.log_scale, t * scale, t * loc)
                          : standard_mgf(d.standard, t * scale, t * loc);
}

}  // namespace censorfit
