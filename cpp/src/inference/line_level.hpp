#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace censorfit::detail {

/// The k-th lowest of many rising lines, at any x. Over a short range of x few lines can be the
/// k-th, so a large batch of queries costs little more than one.
class LineLevel {
 public:
  struct Line {
    double intercept;
    double slope;
  };

  /// `expected` are queries like those to come, in rising order.
  LineLevel(std::vector<Line> lines, std::size_t rank, std::span<const double> expected);

  [[nodiscard]] double at(double x) const;

 private:
  struct Range {
    double from;
    double to;
    std::vector<Line> candidates;
    std::size_t rank;

    [[nodiscard]] double at(double x) const;
  };

  void divide(const Range& parent, std::span<const double> expected, double from, double to);

  Range everywhere_;
  std::vector<Range> ranges_;
};

}  // namespace censorfit::detail
