// A family from one formula.
#pragma once

#include <cstdint>
#include <limits>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#include "censorfit/expression.hpp"
#include "censorfit/family.hpp"

namespace censorfit {

struct ShapeDefinition {
  std::string name;
  /// The ends of its open range.
  double low = 0;
  double high = std::numeric_limits<double>::infinity();
};

struct FamilyDefinition {
  enum class Form : std::uint8_t { cdf, logcdf, sf, logsf };

  std::string name;
  Form form;
  Expression formula;
  std::vector<ShapeDefinition> shapes{};
  /// The support of z. Ends that move with a shape are found from the formula's logarithms.
  double low = -std::numeric_limits<double>::infinity();
  double high = std::numeric_limits<double>::infinity();
  /// It only saves time: without it, quantiles are found by Newton's method.
  std::optional<Expression> ppf{};
};

/// Throws std::invalid_argument unless the formula is a distribution function whose shapes can be
/// told apart. The family's code, some kilobytes, stays in memory until the program ends.
CENSORFIT_API Family define_family(const FamilyDefinition& definition);

}  // namespace censorfit
