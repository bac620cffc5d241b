#include "censorfit/family.hpp"

#include "families/catalog.hpp"
#include "families/frame.hpp"
#include "runtime/require.hpp"

namespace censorfit {

using detail::Curve;
using detail::Distribution;
using detail::infinity;

namespace {

/// ln f at the end of a support, where F goes as distance^power with a coefficient of 1.
double log_density_at_end(double power) {
  if (power == 1) return 0;
  return power > 1 ? -infinity : infinity;
}

double log_tail(Curve curve, const Distribution& d, double x) {
  return d.standard.value(curve, d.frame.to_standard(x));
}

double quantile(const Distribution& d, double p, bool upper) {
  if (p < 0 || p > 1) detail::reject("a probability must lie in [0, 1], got ", p);
  const detail::LogTails<double> tails = detail::tails_of(p);
  return d.frame.from_standard(d.standard.quantile(upper ? tails.reflected() : tails));
}

}  // namespace

Family::Family(std::string_view name, std::optional<double> shape)
    : entry_(&detail::find_named("family", name, detail::catalog())) {
  if (shape) *this = with_shape(*shape);
}

Family Family::with_shape(double shape) const {
  if (!has_shape()) detail::reject("the ", name(), " family has no shape, got ", shape);
  if (detail::base_family(entry_->base).shape_kind == detail::ShapeKind::real) {
    detail::require_finite("shape", shape);
  } else {
    detail::require_positive("shape", shape);
  }
  Family shaped = *this;
  shaped.shape_ = shape;
  return shaped;
}

std::vector<std::string_view> Family::names() { return detail::names_in(detail::catalog()); }

std::string_view Family::name() const noexcept { return entry_->name; }

bool Family::is_logarithmic() const noexcept { return entry_->log_power != 0; }

bool Family::has_shape() const noexcept {
  return is_logarithmic() || (detail::base_family(entry_->base).has_shape() && !entry_->base_shape);
}

double Family::logpdf(double x, double loc, double scale) const {
  const Distribution d(*this, loc, scale);
  const detail::Tails& tails = d.standard.tails();
  if (d.frame.logarithmic() && x == loc) {
    return log_density_at_end(tails.lower.rate / d.frame.log_scale) - std::log(scale);
  }
  const double z = d.frame.to_standard(x);
  if (std::isinf(z)) return -infinity;
  for (const detail::Tail& tail : {tails.lower, tails.upper}) {
    if (z == tail.end) return log_density_at_end(tail.power) - std::log(scale);
  }
  return d.standard.value(Curve::log_pdf, z) - d.frame.log_stretch(z);
}

double Family::logcdf(double x, double loc, double scale) const {
  return log_tail(Curve::log_cdf, {*this, loc, scale}, x);
}

double Family::logsf(double x, double loc, double scale) const {
  return log_tail(Curve::log_sf, {*this, loc, scale}, x);
}

double Family::pdf(double x, double loc, double scale) const {
  return std::exp(logpdf(x, loc, scale));
}

double Family::cdf(double x, double loc, double scale) const {
  return std::exp(logcdf(x, loc, scale));
}

double Family::sf(double x, double loc, double scale) const {
  return std::exp(logsf(x, loc, scale));
}

double Family::hazard(double x, double loc, double scale) const {
  const Distribution d(*this, loc, scale);
  const double z = d.frame.to_standard(x);
  if (z <= d.standard.tails().lower.end) return pdf(x, loc, scale);
  return std::exp(d.standard.log_hazard(z) - d.frame.log_stretch(z));
}

double Family::ppf(double p, double loc, double scale) const {
  return quantile({*this, loc, scale}, p, false);
}

double Family::isf(double p, double loc, double scale) const {
  return quantile({*this, loc, scale}, p, true);
}

}  // namespace censorfit
