// Setting a study up, and summarising its sums.
#include "simulation/study.hpp"

#include <algorithm>

#include "inference/regularity.hpp"
#include "runtime/parallel.hpp"
#include "runtime/require.hpp"

namespace censorfit {

namespace detail {

namespace {

constexpr std::size_t most_parts = 1024;

/// Each part simulates its own pivots, so it must be long enough to be worth that.
std::size_t least_part(const StudyDesign& design) {
  return design.interval == IntervalMethod::exact ? 25'000 : 4 * tile_width;
}

}  // namespace

Study::Study(StudyDesign design)
    : design_(std::move(design)),
      model_(model_for(design_.population, design_.targets)),
      unit_population_(design_.population.family, 0, 1),
      groups_(group_schemes(design_.schemes)),
      parts_(std::clamp<std::size_t>(design_.replications / least_part(design_), 1, most_parts)) {
  const Frame frame = Distribution(design_.population).frame;
  if (design_.replications < 1 || design_.replications > max_replications) {
    reject("replications must be from 1 to ", max_replications, ", got ", design_.replications);
  }
  if (design_.schemes.empty() || design_.methods.empty())
    reject("a study needs a scheme and a method");
  require_probability("level", design_.level);
  for (Target target : design_.targets) {
    using enum Quantity;
    if (target.quantity == reliability) target.at = (target.at - frame.loc) / frame.scale;
    const Focus focus(model_, target);
    const bool shifts = target.quantity == loc || target.quantity == quantile;
    measures_.push_back({focus, focus.estimate(unit_population_), shifts ? frame.loc : 0,
                         shifts || target.quantity == scale ? frame.scale : 1});
  }
}

void Study::fill(StudyRow& row, std::span<const double> total) const {
  const Measure& measure = measures_[row.target];
  const double n = total[count];
  const double bias = total[error] / n;
  const double mse = total[squared] / n;
  const double unit = measure.unit;
  row.truth = measure.offset + unit * measure.truth;
  row.bias = unit * bias;
  row.variance = square(unit) * max(mse - square(bias), 0);
  row.mse = square(unit) * mse;
  row.mse_se = square(unit) * sqrt(max(total[fourth] / n - square(mse), 0) / (n - 1));
  row.failed = design_.replications - static_cast<std::uint64_t>(n);
  row.coverage = design_.interval ? total[covered] / n : not_a_number;
  row.mean_length = unit * total[length] / total[intervals];

  // With a finite MSE, no few replications hold much of the sum of squares.
  const bool dominated =
      std::isinf(total[fourth]) || total[fourth] > max(0.01, 200 / n) * square(total[squared]);
  // A closed form grows in proportion to the largest value, and shares its infinite variance.
  const bool inherited = design_.methods[row.method] != Method::mle &&
                         moment_order(unit_population_.standard, design_.schemes[row.scheme]) <= 2;
  row.heavy_tailed = measure.focus.kind() != Focus::Kind::reliability && (dominated || inherited);
}

std::vector<StudyRow> Study::summarise(std::size_t group, std::span<const double> sums) const {
  const std::size_t stride = cells(group) * fields;
  if (sums.size() != parts_ * stride)
    reject("expected ", parts_ * stride, " sums, got ", sums.size());
  std::vector<double> totals(stride);
  for (std::size_t i = 0; i != sums.size(); ++i) totals[i % stride] += sums[i];

  std::vector<StudyRow> rows;
  for (const SchemeGroup::Member& member : groups_[group].members) {
    for (std::size_t method = 0; method != design_.methods.size(); ++method) {
      for (std::size_t target = 0; target != measures_.size(); ++target) {
        StudyRow row{.scheme = member.scheme, .method = method, .target = target};
        fill(row, std::span(totals).subspan(rows.size() * fields, fields));
        rows.push_back(row);
      }
    }
  }
  return rows;
}

}  // namespace detail

std::vector<StudyRow> simulate(const StudyDesign& design, const Execution& execution) {
  const detail::Supervisor supervisor(execution);
  const detail::Study study(design);
  std::vector<StudyRow> rows;
  for (std::size_t group = 0; group != study.groups(); ++group) {
    const std::vector<StudyRow> more = study.summarise(group, study.run(group, 0, study.parts()));
    rows.insert(rows.end(), more.begin(), more.end());
  }
  std::ranges::stable_sort(rows, {}, &StudyRow::scheme);
  return rows;
}

}  // namespace censorfit
