// One sample, in the form that everything after parsing takes.
#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "data/rule.hpp"
#include "runtime/require.hpp"

namespace censorfit::detail {

/// Censored rows, or their compact form: rising points and the course of the test.
struct Sample {
  Course course{};
  const double* points = nullptr;
  std::size_t stride = 1;
  std::span<const CensoredRow> rows{};

  [[nodiscard]] double operator()(std::size_t j) const { return points[j * stride]; }
  /// The same call, in a form that is cheap to copy.
  [[nodiscard]] auto values() const {
    return [first = points, step = stride](std::size_t j) { return first[j * step]; };
  }
};

/// Calls add(row) for every group of units, with `map` applied to the bounds.
template <class Map, class Add>
void for_each_row(const Sample& sample, const Map& map, Add add) {
  for (const CensoredRow& row : sample.rows) {
    if (row.count == 0) continue;
    const auto bound = [&](double x) { return std::isinf(x) ? x : map(x); };
    const double lower = bound(row.lower);
    const double entry = bound(row.entry);
    add(CensoredRow{max(lower, entry), row.upper == row.lower ? lower : bound(row.upper), row.count,
                    entry});
  }
  const Course course = sample.course;
  const double* const points = sample.points;
  const std::size_t stride = sample.stride;
  double previous = -infinity;
  for (std::size_t j = 0; j != course.points(); ++j) {
    const double value = map(points[j * stride]);
    if (j < course.failures) add(CensoredRow{value, value});
    if (const double units = course.skipped(j); units != 0)
      add(CensoredRow{previous, value, units});
    if (const double units = course.removed(j); units != 0)
      add(CensoredRow{value, infinity, units});
    previous = value;
  }
}

/// Those rows, as they are.
std::vector<CensoredRow> rows_in(const Sample& sample);

/// The smallest upper bound, a typical value, and the largest lower bound.
struct Extent {
  double low;
  double middle;  ///< NaN if no bound says anything.
  double high;
};

/// A bound at or below `floor` is no typical value.
Extent extent_of(const Sample& sample, double floor = -infinity);

/// Throws unless the batch has the kind and number of items that the plan takes.
void require_form(const Rule& rule, const Observations& batch);
/// The same, for what must be one sample.
void require_one(const Rule& rule, const Observations& sample);

enum class OnFault : std::uint8_t { give_up, explain };

/// Gives false, or throws with the reason.
template <class... Pieces>
bool report_fault(OnFault on_fault, const Pieces&... pieces) {
  if (on_fault == OnFault::explain) reject(pieces...);
  return false;
}

/// Checks one sample against its plan, and puts it in order, in `spare` if need be. If the plan
/// could not have produced it, this gives nothing, or throws with the reason.
std::optional<Sample> read_sample(const Rule& rule, const Observations& one,
                                  std::vector<double>& spare, OnFault on_fault);

}  // namespace censorfit::detail
