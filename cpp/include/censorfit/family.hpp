#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <span>
#include <stdexcept>
#include <string>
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
  static constexpr std::size_t max_shapes = 3;

  /// A family that has a shape but is given none can be fitted, not evaluated.
  explicit Family(std::string_view name, std::optional<double> shape = std::nullopt);
  static std::vector<std::string_view> names();

  /// The same family with another first shape.
  [[nodiscard]] Family with_shape(double shape) const { return with_shape(0, shape); }
  /// The same family with shape number `index` given, or left to be estimated.
  [[nodiscard]] Family with_shape(std::size_t index, std::optional<double> shape) const;

  [[nodiscard]] std::string_view name() const noexcept;
  [[nodiscard]] std::optional<double> shape() const noexcept { return shapes_[0]; }
  [[nodiscard]] std::optional<double> shape_at(std::size_t index) const {
    return shapes_.at(index);
  }
  [[nodiscard]] std::span<const std::string> shape_names() const noexcept;
  [[nodiscard]] bool has_shape() const noexcept { return !shape_names().empty(); }
  /// True where ln(x - loc) is what has a location and a scale.
  [[nodiscard]] bool is_logarithmic() const noexcept;
  /// True where loc is a threshold that a fit takes as 0, unless it is told otherwise.
  [[nodiscard]] bool has_threshold() const noexcept;

  [[nodiscard]] double pdf(double x, double loc = 0, double scale = 1) const;
  [[nodiscard]] double logpdf(double x, double loc = 0, double scale = 1) const;
  [[nodiscard]] double cdf(double x, double loc = 0, double scale = 1) const;
  [[nodiscard]] double logcdf(double x, double loc = 0, double scale = 1) const;
  [[nodiscard]] double sf(double x, double loc = 0, double scale = 1) const;
  [[nodiscard]] double logsf(double x, double loc = 0, double scale = 1) const;
  [[nodiscard]] double hazard(double x, double loc = 0, double scale = 1) const;
  [[nodiscard]] double ppf(double p, double loc = 0, double scale = 1) const;
  [[nodiscard]] double isf(double p, double loc = 0, double scale = 1) const;

  /// Moments whose integral diverges are +infinity, or NaN for a mean with two heavy tails.
  [[nodiscard]] double mean(double loc = 0, double scale = 1) const;
  [[nodiscard]] double var(double loc = 0, double scale = 1) const;
  [[nodiscard]] double mgf(double t, double loc = 0, double scale = 1) const;

  /// For the library's own use.
  explicit Family(const detail::CatalogEntry& entry) : entry_(&entry) {}
  [[nodiscard]] const detail::CatalogEntry& entry() const noexcept { return *entry_; }

 private:
  const detail::CatalogEntry* entry_;
  std::array<std::optional<double>, max_shapes> shapes_{};
};

/// The distribution that samples come from. The family needs its shapes, if it has any.
struct Population {
  Family family;
  double loc = 0;
  double scale = 1;
};

}  // namespace censorfit
