#include "censorfit/family.hpp"

#include <cmath>
#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "families/catalog.hpp"
#include "families/frame.hpp"
#include "runtime/require.hpp"

namespace censorfit {

using detail::Curve;
using detail::Distribution;
using detail::infinity;

namespace {

/// ln f at the end of a support, where F goes as distance^power.
double log_density_at_end(double power, double at_power_one) {
  if (power == 1) return at_power_one;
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

Family Family::with_shape(std::size_t index, std::optional<double> shape) const {
  if (shape && index >= shape_names().size()) {
    detail::reject("the ", name(), " family has no ", index == 0 ? "" : "such ", "shape, got ",
                   *shape);
  }
  if (shape) {
    const detail::OpenRange range =
        is_logarithmic() ? detail::OpenRange{0} : entry_->base().range[index];
    const std::string& label = shape_names()[index];
    if (range.floor == 0 && !range.has_ceiling()) detail::require_positive(label, *shape);
    detail::require_finite(label, *shape);
    if (!(*shape > range.floor && *shape < range.ceiling)) {
      detail::reject(label, " must lie strictly between ", range.floor, " and ", range.ceiling,
                     ", got ", *shape);
    }
  }
  Family shaped = *this;
  shaped.shapes_.at(index) = shape;
  return shaped;
}

std::vector<std::string_view> Family::names() { return detail::names_in(detail::catalog()); }

std::string_view Family::name() const noexcept { return entry_->name; }

bool Family::is_logarithmic() const noexcept { return entry_->log_power != 0; }

bool Family::has_threshold() const noexcept { return entry_->has_threshold; }
std::span<const std::string> Family::shape_names() const noexcept { return entry_->shape_names; }

double Family::logpdf(double x, double loc, double scale) const {
  const Distribution d(*this, loc, scale);
  if (d.frame.logarithmic() && x == loc) {
    return log_density_at_end(d.standard.lower_tail().rate / d.frame.log_scale, 0) -
           std::log(scale);
  }
  const double z = d.frame.to_standard(x);
  if (std::isinf(z)) return -infinity;
  if (const bool upper = z == d.standard.ends().ceiling; upper || z == d.standard.ends().floor) {
    const double inside = z + (upper ? -1 : 1) * (1e-300 + 3e-16 * std::abs(z));
    return log_density_at_end(d.standard.tail(upper).power,
                              d.standard.value(Curve::log_pdf, inside)) -
           std::log(scale);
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
  if (z <= d.standard.ends().floor) return pdf(x, loc, scale);
  return std::exp(d.standard.log_hazard(z) - d.frame.log_stretch(z));
}

double Family::ppf(double p, double loc, double scale) const {
  return quantile({*this, loc, scale}, p, false);
}

double Family::isf(double p, double loc, double scale) const {
  return quantile({*this, loc, scale}, p, true);
}

}  // namespace censorfit
