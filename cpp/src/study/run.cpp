// Running the replications of a study, and summing what comes of them.
#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "runtime/parallel.hpp"
#include "runtime/require.hpp"
#include "study/choice_of_controls.hpp"
#include "study/intervals.hpp"

namespace censorfit::detail {

namespace {

/// By member, then arm; nothing for the user's functions.
using IntervalSets = std::vector<std::unique_ptr<const StudyIntervals>>;

IntervalSets intervals_for(const GroupSolvers& shared, std::uint64_t first, std::uint64_t tiles) {
  const Study& study = shared.study;
  IntervalSets sets(shared.solvers.size());
  for (std::size_t i = 0; i != sets.size(); ++i) {
    const Arm& arm = study.arms[i % study.arms.size()];
    if (arm.function == nullptr) {
      sets[i] = std::make_unique<const StudyIntervals>(study.design, arm, shared.solvers[i], first,
                                                       tiles);
    }
  }
  return sets;
}

/// One thread's way through parts.
class PartRunner {
 public:
  PartRunner(const GroupSolvers& shared, const SumLayout& layout, const IntervalSets& intervals,
             const std::vector<std::optional<Controls>>& controls)
      : study_(shared.study),
        shared_(shared),
        kernels_(shared.solvers[0].kernels()),
        layout_(layout),
        shared_intervals_(intervals),
        controls_(controls),
        fitter_(shared),
        powers_(shared.solvers.size() * layout.targets),
        control_rows_(layout.arms * layout.controls * tile_width) {}

  void run(std::size_t part, std::span<double> sums) {
    const StudyDesign& design = study_.design;
    sums_ = sums;
    std::ranges::fill(powers_, PowerSums{});
    const std::uint64_t longest =
        design.interval ? StudyIntervals::longest_run(*design.interval) : 0;
    const std::uint64_t end = study_.start_of(part + 1);
    for (std::uint64_t first = study_.start_of(part); first != end;) {
      const std::uint64_t tiles =
          longest == 0 ? end - first : divide_up(end - first, divide_up(end - first, longest));
      const IntervalSets own = longest == 0 ? IntervalSets{} : intervals_for(shared_, first, tiles);
      const IntervalSets& intervals = longest == 0 ? shared_intervals_ : own;
      fitter_.run(key_for(design.seed, Purpose::samples), first, first + tiles, design.replications,
                  [&](const GroupFitter::Step& step) {
                    if (step.arm == 0) add_course(step);
                    add_errors(step);
                    if (const std::size_t i = step.member * layout_.arms + step.arm;
                        !intervals.empty() && intervals[i])
                      add_intervals(step, *intervals[i]);
                  });
      first += tiles;
    }
    for (std::size_t cell = 0; cell != powers_.size(); ++cell) {
      for (std::size_t power = 0; power <= SumLayout::fourth; ++power) {
        for (const double lane : powers_[cell].sum[power])
          sums[layout_.of_cell(0, 0, cell) + power] += lane;
      }
    }
  }

 private:
  /// The failures that were seen, and when the test ended.
  void add_course(const GroupFitter::Step& step) {
    const Tile& tile = step.tile;
    const Rule& rule = *tile.rule;
    double failures = 0;
    if (rule.takes_rows()) {
      values_.fill(-infinity);
      for_each_lane(tile.lanes, [&](std::size_t lane) {
        for (const CensoredRow& row : tile.sample(lane).rows) {
          if (row.count > 0)
            values_[lane] = max(values_[lane], row.upper < infinity ? row.upper : row.lower);
          if (row.upper < infinity) failures += row.count;
        }
      });
    } else {
      std::copy_n(tile.row(tile.height - 1), tile_width, values_.begin());
      if (rule.is_ranked()) failures = static_cast<double>(rule.size) * std::popcount(tile.lanes);
      for_each_lane(rule.is_ranked() ? 0 : tile.lanes, [&](std::size_t lane) {
        failures += static_cast<double>(std::max(tile.early[lane], rule.at_least));
      });
    }
    if (study_.model.logarithmic())
      kernels_.exponentiate(values_.data(), study_.population.frame.log_scale, values_.data());
    for_each_lane(~tile.lanes, [&](std::size_t lane) { values_[lane] = 0; });
    sums_[SumLayout::of_member(step.member)] += failures;
    kernels_.add_products(column_of_ones.data(), values_.data(), 1,
                          &sums_[SumLayout::of_member(step.member) + 1]);
  }

  /// Gives the rows of the controls that this arm uses.
  std::span<const double> add_controls(const GroupFitter::Step& step) {
    const std::size_t holder = study_.holder_of_controls(step.arm);
    const std::optional<Controls>& controls = controls_[step.member * layout_.arms + holder];
    if (!controls) return {};
    const std::size_t count = controls->size();
    double* rows = &control_rows_[holder * layout_.controls * tile_width];
    double* sums = &sums_[layout_.of_controls(step.member, step.arm)];
    if (holder == step.arm) {
      controls->evaluate(step.tile, fitter_.workspace, rows);
      kernels_.add_products(column_of_ones.data(), rows, count, sums);
      for (std::size_t i = 0; i != count; ++i) {
        kernels_.add_products(rows + i * tile_width, rows, i + 1,
                              sums + 2 * layout_.controls + i * (i + 1) / 2);
      }
    }
    for_each_lane(step.tile.lanes & ~step.fits.found(), [&](std::size_t lane) {
      for (std::size_t i = 0; i != count; ++i)
        sums[layout_.controls + i] += rows[i * tile_width + lane];
    });
    return {rows, count * tile_width};
  }

  void add_errors(const GroupFitter::Step& step) {
    const Arm& arm = study_.arms[step.arm];
    const std::span<const double> controls =
        controls_.empty() ? std::span<const double>{} : add_controls(step);
    for (std::size_t t = 0; t != layout_.targets; ++t) {
      const double truth = arm.measures[t].truth;
      const double* estimates = arm.estimates(arm.measures[t].focus, step.fits, kernels_, values_);
      kernels_.accumulate(estimates, truth,
                          powers_[(step.member * layout_.arms + step.arm) * layout_.targets + t]);
      if (controls.empty()) continue;
      double* sums = &sums_[layout_.of_cell(step.member, step.arm, t) + SumLayout::fields];
      for (std::size_t lane = 0; lane != tile_width; ++lane)
        values_[lane] = std::isnan(estimates[lane]) ? 0 : estimates[lane] - truth;
      kernels_.add_products(values_.data(), controls.data(), controls.size() / tile_width, sums);
      for (double& error : values_) error *= error;
      kernels_.add_products(values_.data(), controls.data(), controls.size() / tile_width,
                            sums + layout_.controls);
    }
  }

  void add_intervals(const GroupFitter::Step& step, const StudyIntervals& intervals) {
    intervals.find(step.seen, step.fits, fitter_.workspace, ends_);
    const LaneSet found = step.fits.found();
    for (std::size_t t = 0; t != layout_.targets; ++t) {
      const double truth = study_.arms[step.arm].measures[t].truth;
      int count = 0;
      int covered = 0;
      double length = 0;
      for_each_lane(found, [&](std::size_t lane) {
        const double low = ends_[t][0][lane];
        const double high = ends_[t][1][lane];
        if (!(low <= high)) return;
        ++count;
        covered += static_cast<int>(low <= truth) & static_cast<int>(truth <= high);
        length += high - low;
      });
      double* sums = &sums_[layout_.of_cell(step.member, step.arm, t)];
      sums[SumLayout::intervals] += count;
      sums[SumLayout::covered] += covered;
      sums[SumLayout::length] += length;
    }
  }

  const Study& study_;
  const GroupSolvers& shared_;
  const Kernels& kernels_;
  SumLayout layout_;
  const IntervalSets& shared_intervals_;
  const std::vector<std::optional<Controls>>& controls_;
  GroupFitter fitter_;
  std::span<double> sums_;
  std::vector<PowerSums> powers_;
  AlignedDoubles control_rows_;
  StudyIntervals::Ends ends_;
  Column<double> values_{};
};

}  // namespace

std::vector<double> Study::run(std::size_t group, std::size_t first, std::size_t last) const {
  if (first > last || last > parts)
    reject("a study has ", parts, " parts, got ", first, " to ", last);
  const GroupSolvers shared(*this, group);
  const SumLayout places = layout(group);
  const bool shares_intervals =
      design.interval && StudyIntervals::longest_run(*design.interval) == 0;
  const IntervalSets intervals = shares_intervals ? intervals_for(shared, 0, 0) : IntervalSets{};
  const auto controls =
      places.controls != 0 ? choose_controls(shared) : std::vector<std::optional<Controls>>{};
  const auto share = [&](std::size_t done) {
    return static_cast<double>(done) / static_cast<double>(groups.size());
  };
  plan_progress(share(group), share(group + 1));
  std::vector<double> sums((last - first) * places.size());
  // A cost of 0 keeps the loop, and so the user's functions, on this thread.
  parallel_for(
      last - first, shared.writer ? 0 : nanoseconds(group) / static_cast<double>(parts),
      [&]() -> Task {
        return [&, runner = std::make_shared<PartRunner>(shared, places, intervals, controls)](
                   std::size_t i) {
          runner->run(first + i, std::span(sums).subspan(i * places.size(), places.size()));
        };
      });
  plan_progress(share(group + 1), share(group + 1));
  return sums;
}

}  // namespace censorfit::detail
