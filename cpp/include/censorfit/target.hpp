#pragma once

#include <cstdint>

namespace censorfit {

/// Something that can be estimated.
enum class Quantity : std::uint8_t { shape, loc, scale, quantile, reliability };

/// A parameter, the quantile at a probability or the reliability at a time. For a shape, `at` is
/// its index among the family's shapes.
struct Target {
  Quantity quantity = Quantity::scale;
  double at = 0;

  friend bool operator==(const Target&, const Target&) = default;
};

}  // namespace censorfit
