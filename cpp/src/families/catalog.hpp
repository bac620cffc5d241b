// The families that users name, each a view of a base family.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string_view>

#include "censorfit/family.hpp"
#include "families/standard.hpp"

namespace censorfit::detail {

struct CatalogEntry {
  std::string_view name;
  std::size_t base;
  /// Not 0 where ln(x - loc) follows the base family. Its scale is then shape^log_power.
  int log_power = 0;
  /// Set where the entry is the base family at one shape.
  std::optional<double> base_shape{};

  /// Turns the user's shape into the scale of the logarithms, and back.
  [[nodiscard]] double swap_shape_and_scale(double value) const {
    return log_power > 0 ? value : 1 / value;
  }
};

std::span<const CatalogEntry> catalog();

/// The shape of the base family: 0 if it has none, and nothing if it is not known.
std::optional<double> base_shape(const Family& family);

/// The base family at its shape. Throws if the family was given none.
Standard standard_of(const Family& family);

}  // namespace censorfit::detail
