// An open interval, and a smooth map onto it from the whole line.
#pragma once

#include "math/scalar.hpp"

namespace censorfit::detail {

struct OpenRange {
  double floor = -infinity;
  double ceiling = infinity;

  [[nodiscard]] bool has_floor() const { return floor > -infinity; }
  [[nodiscard]] bool has_ceiling() const { return ceiling < infinity; }

  template <class V>
  [[nodiscard]] V value_at(const V& x) const {
    if (has_floor() && has_ceiling()) return floor + (ceiling - floor) / (1.0 + exp(-x));
    if (has_floor()) return floor + exp(x);
    return has_ceiling() ? ceiling - exp(-x) : x;
  }

  [[nodiscard]] double coordinate_of(double value) const {
    if (!has_floor() && !has_ceiling()) return value;
    return (has_floor() ? log(value - floor) : 0) - (has_ceiling() ? log(ceiling - value) : 0);
  }

  /// d value/d coordinate. It serves the nodes of a formula as well as numbers.
  template <class T>
  [[nodiscard]] T stretch(const T& value) const {
    if (has_floor() && has_ceiling()) {
      return (value - floor) * (ceiling - value) * (1 / (ceiling - floor));
    }
    if (has_floor()) return value - floor;
    return has_ceiling() ? ceiling - value : 0.0 * value + 1.0;
  }

  /// d stretch/d value.
  [[nodiscard]] double stretch_slope(double value) const {
    if (has_floor() && has_ceiling()) return (ceiling + floor - 2 * value) / (ceiling - floor);
    return static_cast<double>(has_floor()) - static_cast<double>(has_ceiling());
  }
};

}  // namespace censorfit::detail
