#include "inference/line_level.hpp"

#include <algorithm>

#include "math/scalar.hpp"
#include "runtime/parallel.hpp"

namespace censorfit::detail {

double LineLevel::Range::at(double x) const {
  std::vector<double> heights;
  heights.reserve(candidates.size());
  for (const Line& line : candidates) heights.push_back(line.intercept + line.slope * x);
  const auto nth = heights.begin() + static_cast<std::ptrdiff_t>(rank);
  std::ranges::nth_element(heights, nth);
  checkpoint(10 * static_cast<double>(heights.size()));
  return *nth;
}

LineLevel::LineLevel(std::vector<Line> lines, std::size_t rank, std::span<const double> expected)
    : everywhere_{-infinity, infinity, std::move(lines), rank} {
  if (expected.size() > 8) divide(everywhere_, expected, expected.front(), expected.back());
}

void LineLevel::divide(const Range& parent, std::span<const double> expected, double from,
                       double to) {
  // The level rises with x, so lines that stay below its start or above its end never hold it.
  const double lowest = parent.at(from);
  const double highest = parent.at(to);
  Range range{from, to, {}, parent.rank};
  for (const Line& line : parent.candidates) {
    if (line.intercept + line.slope * to < lowest) {
      --range.rank;
    } else if (line.intercept + line.slope * from <= highest) {
      range.candidates.push_back(line);
    }
  }
  if (expected.size() <= 8 || range.candidates.size() <= 64 || from == to) {
    ranges_.push_back(std::move(range));
    return;
  }
  const std::size_t half = expected.size() / 2;
  divide(range, expected.first(half), from, expected[half]);
  divide(range, expected.subspan(half), expected[half], to);
}

double LineLevel::at(double x) const {
  const auto range = std::ranges::lower_bound(ranges_, x, {}, &Range::to);
  return range != ranges_.end() && range->from <= x ? range->at(x) : everywhere_.at(x);
}

}  // namespace censorfit::detail
