#include "inference/discrepancy.hpp"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

namespace censorfit::detail {

namespace {

using Places = std::vector<Discrepancy::Place>;

Places places_of(const Course& course) {
  Places places;
  places.reserve(course.points());
  for_each_stage(course, [&](std::size_t /*j*/, Stage stage) {
    // The clock can come before the first failure's own position.
    const double shift = stage.failed == 0 && stage.p * course.n < 1 ? 0 : 1 / course.n;
    stage.p += (stage.p - 0.5) * shift;
    stage.q += (stage.q - 0.5) * shift;
    places.push_back({stage.p, stage.q, stage.position()});
  });
  return places;
}

/// A closed form can leave a value outside its support. That costs a fixed amount rather than
/// infinity, so that the other values still count.
double log_shortfall(double expected, double fitted) {
  return fitted > -infinity ? expected - fitted : 7;
}

template <class Values>
double divergence(const Places& places, const Standard& standard, const Values& z, bool on_grid) {
  double sum = 0;
  for (std::size_t j = 0, next = 1; j != places.size(); j = next++) {
    Discrepancy::Place run = places[j];
    for (; on_grid && next != places.size() && z(next) - z(j) < 1e-9; ++next) {
      run.p += places[next].p;
      run.q += places[next].q;
    }
    if (next != j + 1) run.logs = {-log1p(run.q / run.p), -log1p(run.p / run.q)};
    const LogTails<double> fitted = standard.tails_at(z(j));
    sum += run.p * log_shortfall(run.logs.cdf, fitted.cdf) +
           run.q * log_shortfall(run.logs.sf, fitted.sf);
  }
  return 2 * sum;
}

/// The divergence grows with the share of the distribution that is seen. Under a clock that share
/// varies, and a test that left it in would hardly ever reject.
template <class Values>
double relative_divergence(const Course& course, const Standard& standard, const Values& z,
                           bool on_grid) {
  const Places places = places_of(course);
  return places.empty() ? 0 : divergence(places, standard, z, on_grid) / places.back().p;
}

double deviance(const Rule& rule, const Standard& standard, std::span<const CensoredRow> rows,
                const Frame& frame) {
  double running = rule.n;
  double before = 0;
  double sum = 0;
  for (std::size_t i = 0; i != rows.size() && running > 0; i += 2) {
    const double reached = min(standard.hazard_at(frame.to_standard(rows[i].upper)), 1e300);
    const double added = reached - std::exchange(before, reached);
    const double failed = rows[i].count;
    const double survived = running - failed;
    if (failed > 0) sum += failed * log_shortfall(log(failed / running), log1mexp(-added));
    if (survived > 0) sum += survived * (log(survived / running) + added);
    running = survived - rows[i + 1].count;
  }
  return 2 * max(sum, 0);
}

/// Units that leave between failures count as withdrawn at the one before (Herd and Johnson).
double random_divergence(const Rule& rule, const Standard& standard,
                         std::span<const CensoredRow> given, const Frame& frame, bool on_grid) {
  std::vector<CensoredRow> rows(given.begin(), given.end());
  std::erase_if(rows, [](const CensoredRow& row) { return row.count == 0; });
  std::ranges::sort(rows, {},
                    [](const CensoredRow& row) { return std::pair(row.lower, row.upper); });
  std::vector<double> z;
  std::vector<std::int64_t> removed;
  Course course;
  course.n = rule.n;
  for (const CensoredRow& row : rows) {
    if (row.upper < infinity) {
      z.insert(z.end(), static_cast<std::size_t>(row.count), frame.to_standard(row.lower));
      removed.resize(z.size());
    } else if (removed.empty()) {
      course.n -= row.count;
    } else {
      removed.back() += static_cast<std::int64_t>(row.count);
    }
  }
  course.failures = z.size();
  course.withdrawals = removed;
  course.progressive = true;
  return relative_divergence(course, standard, [&](std::size_t j) { return z[j]; }, on_grid);
}

}  // namespace

Discrepancy::Discrepancy(const Rule& rule)
    : rule_(rule), ranked_(rule.is_ranked() ? places_of(rule.ranked) : Places{}) {}

double Discrepancy::operator()(const Standard& standard, const Sample& sample, const Frame& frame,
                               bool on_grid) const {
  if (rule_.kind == Rule::Kind::inspection) return deviance(rule_, standard, sample.rows, frame);
  if (rule_.kind == Rule::Kind::random)
    return random_divergence(rule_, standard, sample.rows, frame, on_grid);
  const auto z = [&](std::size_t j) { return frame.to_standard(sample(j)); };
  if (rule_.is_ranked()) return divergence(ranked_, standard, z, on_grid);
  return relative_divergence(sample.course, standard, z, on_grid);
}

std::vector<CensoredRow> in_inspection_order(const Rule& rule, std::span<const CensoredRow> rows) {
  std::vector<CensoredRow> ordered;
  for (const double time : rule.times) {
    ordered.insert(ordered.end(), {{ordered.empty() ? -infinity : ordered.back().lower, time, 0},
                                   {time, infinity, 0}});
  }
  for (const CensoredRow& row : rows) {
    const bool survived = row.upper == infinity;
    if (row.count > 0) {
      ordered.at(2 * rule.inspection_at(survived ? row.lower : row.upper) + (survived ? 1 : 0))
          .count += row.count;
    }
  }
  return ordered;
}

}  // namespace censorfit::detail
