// The families that users name, each a view of a base family.
#pragma once

#include <array>
#include <cstddef>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "censorfit/family.hpp"
#include "families/standard.hpp"
#include "math/small_matrix.hpp"

namespace censorfit::detail {

struct CatalogEntry {
  std::string name;
  /// A function, because a tape is compiled when it is first needed.
  std::function<const Base&()> base;
  std::vector<std::string> shape_names{};
  bool has_threshold = false;
  /// Not 0 where ln(x - loc) follows the base family. Its scale is then shape^log_power.
  int log_power = 0;
  /// For those: the same family with no logarithms.
  const CatalogEntry* plain = nullptr;
  /// Set where the entry is the base family at one shape.
  std::optional<double> base_shape{};
  /// For a user's family: Gram matrices of the slopes of F in loc, scale and the shapes.
  std::vector<SmallMatrix> overlaps{};

  /// Turns the user's shape into the scale of the logarithms, and back.
  [[nodiscard]] double swap_shape_and_scale(double value) const {
    return log_power > 0 ? value : 1 / value;
  }
};

std::span<const CatalogEntry> catalog();

/// The shape of the base family that has this index, if it is known.
std::optional<double> base_shape(const Family& family, std::size_t index);

/// The base family at its shapes. Throws if the family was not given them all.
Standard standard_of(const Family& family);

/// The same family and shapes with no logarithms.
Family plain_form(const Family& family);

/// Throws if some of the chosen parameters (loc, scale, then the shapes) have one joint effect.
void require_distinct(const CatalogEntry& entry, const std::array<bool, max_parameters>& chosen);

}  // namespace censorfit::detail
