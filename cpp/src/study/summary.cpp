// From a study's sums to its rows.
#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "inference/regularity.hpp"
#include "runtime/require.hpp"
#include "study/regression.hpp"
#include "study/study.hpp"

namespace censorfit::detail {

namespace {

using Field = SumLayout::Field;

/// The sums of all parts, and of a few folds of them.
class Totals {
 public:
  Totals(const Study& study, const SumLayout& layout, std::span<const double> sums)
      : all(layout.size()),
        layout_(layout),
        folds_(layout.controls == 0 ? 0 : std::min<std::size_t>(study.parts, 8), all),
        sizes_(folds_.size()) {
    const auto replications_before = [&](std::size_t part) {
      return std::min(study.start_of(part) * tile_width, study.design.replications);
    };
    for (std::size_t part = 0; part != study.parts; ++part) {
      const auto add_to = [&](std::vector<double>& total) {
        for (std::size_t i = 0; i != total.size(); ++i) total[i] += sums[part * total.size() + i];
      };
      add_to(all);
      if (folds_.empty()) continue;
      add_to(folds_[part % folds_.size()]);
      sizes_[part % folds_.size()] +=
          static_cast<double>(replications_before(part + 1) - replications_before(part));
    }
  }

  /// Of a cell's error, or of its square.
  [[nodiscard]] std::optional<CorrectedMean> corrected(std::size_t member, std::size_t arm,
                                                       std::size_t holder, std::size_t target,
                                                       bool squared) const {
    const std::size_t k = layout_.controls;
    std::vector<FoldSums> sums;
    for (std::size_t f = 0; f != folds_.size(); ++f) {
      const std::span<const double> fold = folds_[f];
      const std::span cell = fold.subspan(layout_.of_cell(member, arm, target));
      const std::span controls = fold.subspan(layout_.of_controls(member, holder));
      sums.push_back({sizes_[f], cell[Field::count], cell[squared ? Field::squared : Field::error],
                      cell[squared ? Field::fourth : Field::squared], controls.first(k),
                      controls.subspan(2 * k), cell.subspan(Field::fields + (squared ? k : 0), k),
                      fold.subspan(layout_.of_controls(member, arm) + k, k)});
    }
    return sums.empty() ? std::nullopt : corrected_mean(sums);
  }

  std::vector<double> all;

 private:
  SumLayout layout_;
  std::vector<std::vector<double>> folds_;
  std::vector<double> sizes_;
};

bool looks_heavy(const Study& study, const StudyRow& row, const double* total) {
  const Arm& arm = study.arms[row.method];
  // With a finite MSE, no few replications hold much of the sum of squares.
  const bool dominated =
      std::isinf(total[Field::fourth]) ||
      total[Field::fourth] > max(0.01, 200 / total[Field::count]) * square(total[Field::squared]);
  // A closed form grows in proportion to the largest value, and shares its infinite variance.
  const bool linear = !maximises(arm.method) && arm.model.knows_shapes();
  const bool inherited =
      linear && moment_order(arm.population.standard, study.plans[row.scheme].rule()) <= 2;
  return arm.measures[row.target].focus.kind() != Focus::Kind::reliability &&
         (dominated || inherited);
}

void fill_row(StudyRow& row, const Study& study, const SumLayout& layout, const Totals& totals,
              std::size_t member) {
  const StudyDesign& design = study.design;
  const Arm::Measure& measure = study.arms[row.method].measures[row.target];
  const double* total = &totals.all[layout.of_cell(member, row.method, row.target)];
  const double n = total[Field::count];
  double bias = total[Field::error] / n;
  CorrectedMean mse{total[Field::squared] / n, 0};
  mse.error = sqrt(max(total[Field::fourth] / n - square(mse.value), 0) / (n - 1));
  row.heavy_tailed = looks_heavy(study, row, total);
  const auto corrected = [&](bool squared) {
    return totals.corrected(member, row.method, study.holder_of_controls(row.method), row.target,
                            squared);
  };
  if (const auto better = row.heavy_tailed ? std::nullopt : corrected(true)) {
    mse = *better;
    bias = corrected(false).value_or(CorrectedMean{bias, 0}).value;
    row.variance_reduced = true;
  }
  const double unit = measure.unit;
  row.truth = measure.offset + unit * measure.truth;
  row.bias = unit * bias;
  row.variance = square(unit) * max(mse.value - square(bias), 0);
  row.mse = square(unit) * mse.value;
  row.mse_se = square(unit) * mse.error;
  row.failed = design.replications - static_cast<std::uint64_t>(n);
  const bool has_intervals = design.interval && study.arms[row.method].function == nullptr;
  row.coverage = has_intervals ? total[Field::covered] / n : not_a_number;
  row.mean_length = unit * total[Field::length] / total[Field::intervals];
  const double* seen = &totals.all[SumLayout::of_member(member)];
  row.mean_observed = seen[0] / static_cast<double>(design.replications);
  row.mean_duration = design.population.loc +
                      design.population.scale * seen[1] / static_cast<double>(design.replications);
}

}  // namespace

std::vector<StudyRow> Study::summarise(std::size_t group, std::span<const double> sums) const {
  const SumLayout places = layout(group);
  if (sums.size() != parts * places.size())
    reject("expected ", parts * places.size(), " sums, got ", sums.size());
  const Totals totals(*this, places, sums);
  std::vector<StudyRow> rows;
  for (std::size_t member = 0; member != places.members; ++member) {
    for (std::size_t arm = 0; arm != places.arms; ++arm) {
      for (std::size_t target = 0; target != places.targets; ++target) {
        rows.push_back(
            {.scheme = groups[group].members[member].plan, .method = arm, .target = target});
        fill_row(rows.back(), *this, places, totals, member);
      }
    }
  }
  return rows;
}

}  // namespace censorfit::detail
