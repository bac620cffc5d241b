#include "data/sample.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <functional>
#include <iterator>
#include <optional>
#include <span>
#include <vector>

#include "runtime/require.hpp"

namespace censorfit::detail {

namespace {

/// Times that went through a file or a change of units still match the plan's.
bool is_close(double a, double b) { return abs(a - b) <= 1e-9 * abs(b); }

class Reader {
 public:
  Reader(const Rule& rule, OnFault on_fault) : rule_(rule), on_fault_(on_fault) {}

  [[nodiscard]] std::optional<Sample> rows(std::span<const CensoredRow> rows) const {
    double units = 0;
    for (std::size_t i = 0; i != rows.size(); ++i) {
      if (!is_sound(rows[i], i)) return std::nullopt;
      units += rows[i].count;
    }
    if (rule_.kind == Rule::Kind::unplanned) return Sample{.rows = rows};
    if (units != rule_.n)
      return fault("the plan has ", rule_.n, " units, but the data hold ", units);
    if (rule_.kind == Rule::Kind::inspection && !follows_inspections(rows)) return std::nullopt;
    return Sample{.rows = rows};
  }

  [[nodiscard]] std::optional<Sample> values(std::span<const double> x,
                                             std::vector<double>& spare) const {
    if (rule_.kind == Rule::Kind::gaps) {
      spare.clear();
      std::ranges::copy_if(x, std::back_inserter(spare), [](double v) { return !std::isnan(v); });
      x = spare;
    }
    while (rule_.has_clock() && !x.empty() && std::isnan(x.back())) x = x.first(x.size() - 1);
    // Values that rise between finite ends are all finite.
    const bool sorted =
        x.empty() || (std::isfinite(x.front()) && std::isfinite(x.back()) &&
                      std::ranges::adjacent_find(x, std::not_fn(std::less_equal{})) == x.end());
    for (std::size_t j = 0; !sorted && j != x.size(); ++j) {
      if (!std::isfinite(x[j])) {
        return fault("x must be finite, got ", x[j], " at index ", j,
                     rule_.has_clock() ? "; NaN may only pad a sample at its end" : "");
      }
      if (j != 0 && x[j] < x[j - 1] && rule_.needs_order()) {
        return fault("x must be non-decreasing, because each removal belongs to one failure; got ",
                     x[j], " after ", x[j - 1], " at index ", j);
      }
    }
    if (sorted && rule_.is_ranked()) return Sample{rule_.ranked, x.data()};
    if (rule_.kind != Rule::Kind::gaps) spare.assign(x.begin(), x.end());
    if (!sorted) std::ranges::sort(spare);
    return rule_.is_ranked() ? Sample{rule_.ranked, spare.data()} : timed(spare);
  }

 private:
  template <class... Pieces>
  [[nodiscard]] std::optional<Sample> fault(const Pieces&... pieces) const {
    report_fault(on_fault_, pieces...);
    return std::nullopt;
  }

  [[nodiscard]] std::optional<Sample> timed(std::vector<double>& x) const {
    if (x.size() > rule_.size) {
      return fault("the plan stops at failure number ", rule_.size, ", but x has ", x.size());
    }
    if (x.size() < rule_.at_least) {
      return fault("the plan runs until at least failure number ", rule_.at_least, ", but x has ",
                   x.size());
    }
    const auto early =
        static_cast<std::size_t>(std::ranges::upper_bound(x, rule_.time) - x.begin());
    const Course course = rule_.course(early);
    if (course.failures != x.size()) {
      return fault("x has a failure at ", x.back(), ", after the plan stopped the test at ",
                   course.clocked ? rule_.time : x[course.failures - 1]);
    }
    if (course.clocked) x.push_back(rule_.time);
    return Sample{course, x.data()};
  }

  [[nodiscard]] bool is_sound(const CensoredRow& row, std::size_t index) const {
    if (!(row.count >= 0 && row.count <= static_cast<double>(Scheme::max_units))) {
      return report_fault(on_fault_, "counts must be from 0 to ", Scheme::max_units, ", got ",
                          row.count, " in row ", index);
    }
    if (row.count == 0) return true;
    if (!(row.lower <= row.upper) || row.lower == infinity || row.upper == -infinity) {
      return report_fault(on_fault_, "row ", index,
                          " needs lower <= upper and a finite value between them, got ", row.lower,
                          " and ", row.upper);
    }
    if (!(row.entry <= row.lower || (row.lower == -infinity && row.entry < row.upper))) {
      return report_fault(on_fault_, "row ", index, " came under observation at ", row.entry,
                          ", which is after it left");
    }
    const bool plain = row.lower == row.upper || row.upper == infinity;
    if (rule_.kind != Rule::Kind::unplanned &&
        (row.entry > -infinity || (rule_.kind == Rule::Kind::random && !plain))) {
      return report_fault(on_fault_, "row ", index, " has ", plain ? "a late entry" : "an interval",
                          ", which the plan does not produce");
    }
    return true;
  }

  [[nodiscard]] bool follows_inspections(std::span<const CensoredRow> rows) const {
    const std::vector<double>& times = rule_.times;
    std::vector<std::array<double, 2>> counts(times.size());  // Failed, and withdrawn.
    for (const CensoredRow& row : rows) {
      if (row.count == 0) continue;
      const bool survived = row.upper == infinity;
      const double time = survived ? row.lower : row.upper;
      const std::size_t i = rule_.inspection_at(time);
      const bool found = i != times.size() && is_close(time, times[i]);
      if (!found || !(survived || (i == 0 ? row.lower <= 0 && row.lower < time
                                          : is_close(row.lower, times[i - 1])))) {
        return report_fault(on_fault_, "the row from ", row.lower, " to ", row.upper,
                            " does not match the plan's inspection times");
      }
      counts[i][survived ? 1 : 0] += row.count;
    }
    double running = rule_.n;
    for (std::size_t i = 0; i != times.size(); ++i) {
      running -= counts[i][0];
      if (const double due = rule_.withdrawn_at(i, running); counts[i][1] != due) {
        return report_fault(on_fault_, "the plan withdraws ", due, " of the ", running,
                            " survivors at time ", times[i], ", but the data have ", counts[i][1],
                            "; leave the plan out to fit them as they are");
      }
      running -= counts[i][1];
    }
    return true;
  }

  const Rule& rule_;
  OnFault on_fault_;
};

}  // namespace

std::vector<CensoredRow> rows_in(const Sample& sample) {
  std::vector<CensoredRow> rows;
  for_each_row(sample, std::identity{}, [&](const CensoredRow& row) { rows.push_back(row); });
  return rows;
}

Extent extent_of(const Sample& sample, double floor) {
  if (const std::size_t points = sample.course.points(); points != 0) {
    return {sample(0), sample(points / 2), sample(points - 1)};
  }
  Extent extent{infinity, not_a_number, -infinity};
  // The median of a few evenly spaced bounds is typical enough.
  std::array<double, 16> bounds{};
  std::size_t kept = 0;
  std::size_t seen = 0;
  std::size_t spacing = 1;
  for (const CensoredRow& row : sample.rows) {
    if (row.count == 0) continue;
    extent.low = min(extent.low, row.upper);
    extent.high = max(extent.high, row.lower);
    const double bound = row.lower > floor ? row.lower : row.upper;
    if (std::isinf(bound) || (seen++ & (spacing - 1)) != 0) continue;
    bounds[kept++] = bound;
    if (kept != bounds.size()) continue;
    for (kept = 0; 2 * kept != bounds.size(); ++kept) bounds[kept] = bounds[2 * kept];
    spacing *= 2;
  }
  if (kept == 0) return extent;
  const std::span used = std::span(bounds).first(kept);
  std::ranges::nth_element(used, used.begin() + std::ssize(used) / 2);
  extent.middle = used[kept / 2];
  if (extent.low < extent.high) extent.middle = std::clamp(extent.middle, extent.low, extent.high);
  return extent;
}

void require_form(const Rule& rule, const Observations& batch) {
  if (rule.takes_rows() ? !batch.values.empty() : !batch.rows.empty()) {
    reject("this plan takes ",
           rule.takes_rows() ? "censored rows, not values" : "values, not censored rows");
  }
  const std::size_t length = batch.values.size() + batch.rows.size();
  if (static_cast<double>(batch.width) * static_cast<double>(batch.count) !=
      static_cast<double>(length)) {
    reject("the data have ", length, " items, not ", batch.count, " samples of ", batch.width);
  }
  if (rule.is_ranked() && batch.width != rule.size) {
    reject("x has ", batch.width, " values, but the scheme observes ", rule.size);
  }
}

void require_one(const Rule& rule, const Observations& sample) {
  if (sample.count != 1) reject("this takes one sample, got ", sample.count);
  require_form(rule, sample);
}

std::optional<Sample> read_sample(const Rule& rule, const Observations& one,
                                  std::vector<double>& spare, OnFault on_fault) {
  const Reader reader(rule, on_fault);
  return rule.takes_rows() ? reader.rows(one.rows) : reader.values(one.values, spare);
}

}  // namespace censorfit::detail
