#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "censorfit/export.h"

namespace censorfit {

namespace detail {
struct CatalogEntry;
}

/// A family of distributions. Shape, loc and scale mean what they mean in scipy.stats, so the
/// shape of "gev" is c = -xi. Bad arguments throw std::invalid_argument.
class CENSORFIT_API Family {
 public:
  /// A family that has a shape but is given none can be fitted, not evaluated.
  explicit Family(std::string_view name, std::optional<double> shape = std::nullopt);

  static std::vector<std::string_view> names();

  /// The same family with another shape.
  [[nodiscard]] Family with_shape(double shape) const;

  [[nodiscard]] std::string_view name() const noexcept;
  [[nodiscard]] std::optional<double> shape() const noexcept { return shape_; }
  [[nodiscard]] bool has_shape() const noexcept;
  /// True where ln(x - loc) is what has a location and a scale. There loc is never estimated.
  [[nodiscard]] bool is_logarithmic() const noexcept;

  [[nodiscard]] double pdf(double x, double loc = 0, double scale = 1) const;
  [[nodiscard]] double logpdf(double x, double loc = 0, double scale = 1) const;
  [[nodiscard]] double cdf(double x, double loc = 0, double scale = 1) const;
  [[nodiscard]] double logcdf(double x, double loc = 0, double scale = 1) const;
  [[nodiscard]] double sf(double x, double loc = 0, double scale = 1) const;
  [[nodiscard]] double logsf(double x, double loc = 0, double scale = 1) const;
  [[nodiscard]] double hazard(double x, double loc = 0, double scale = 1) const;
  [[nodiscard]] double ppf(double p, double loc = 0, double scale = 1) const;
  [[nodiscard]] double isf(double p, double loc = 0, double scale = 1) const;

  /// Moments whose integral diverges are +infinity.
  [[nodiscard]] double mean(double loc = 0, double scale = 1) const;
  [[nodiscard]] double var(double loc = 0, double scale = 1) const;
  [[nodiscard]] double mgf(double t, double loc = 0, double scale = 1) const;

  /// For the library's own use.
  [[nodiscard]] const detail::CatalogEntry& entry() const noexcept { return *entry_; }

 private:
  const detail::CatalogEntry* entry_;
  std::optional<double> shape_;
};

}  // namespace censorfit
