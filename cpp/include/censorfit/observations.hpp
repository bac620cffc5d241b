#pragma once

#include <cstddef>
#include <limits>
#include <span>

namespace censorfit {

/// `count` units that failed between `lower` and `upper`. Equal ends are an exact value; an
/// infinite end is left- or right-censoring.
struct CensoredRow {
  double lower = 0;
  double upper = 0;
  double count = 1;
  /// The age at which they came under observation. Had they failed before, nobody would know.
  double entry = -std::numeric_limits<double>::infinity();
};

/// A view of `count` samples that lie one after another in memory, `width` items each. The plan
/// says which kind of item it takes.
struct Observations {
  /// Failure times. Where their number can vary, NaN pads a sample at its end.
  std::span<const double> values{};
  /// A row with a count of 0 pads a sample.
  std::span<const CensoredRow> rows{};
  std::size_t width = 0;
  std::size_t count = 1;

  static Observations one(std::span<const double> x) { return {x, {}, x.size()}; }
  static Observations one(std::span<const CensoredRow> x) { return {{}, x, x.size()}; }

  /// Sample number i alone.
  [[nodiscard]] Observations operator[](std::size_t i) const {
    return rows.empty() ? one(values.subspan(i * width, width))
                        : one(rows.subspan(i * width, width));
  }
};

}  // namespace censorfit
