// The intervals of a study. One simulation behind all of them would put the same error into each,
// and the coverage would never settle. So a simulation serves only a short run of tiles, or is as
// large as the study, and adds less error to the coverage than the study itself leaves in it.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <vector>

#include "inference/intervals.hpp"
#include "study/arm.hpp"

namespace censorfit::detail {

/// For one plan and one arm.
class StudyIntervals {
 public:
  /// How many tiles one set of rules may serve; 0 if it can serve the whole study.
  static std::uint64_t longest_run(IntervalMethod method) {
    return method == IntervalMethod::exact ? 3125 : method == IntervalMethod::bootstrap ? 1 : 0;
  }

  /// Rules for `tiles` tiles from number `first` on.
  StudyIntervals(const StudyDesign& design, const Arm& arm, const Solver& solver,
                 std::uint64_t first, std::uint64_t tiles);

  /// The ends for each measure of the arm. NaN means no interval.
  using Ends = std::vector<std::array<Column<double>, 2>>;
  void find(const Tile& tile, const TileSolutions& fits, Workspace& workspace, Ends& ends) const;

 private:
  /// Finds coordinates for all samples at once. Returns those that it leaves to the rule.
  LaneSet on_lanes(std::size_t measure, const TileSolutions& fits, LaneSet wanted,
                   const TileLikelihood& lanes, std::array<Column<double>, 2>& ends) const;
  [[nodiscard]] bool suits_lanes(const Focus& focus) const;

  const Arm& arm_;
  const Solver& solver_;
  IntervalMethod method_;
  std::deque<IntervalRequest> requests_;
  std::vector<IntervalRule> rules_;
  /// The pivots' bounds, or the normal quantiles.
  std::vector<Interval> bounds_;
};

}  // namespace censorfit::detail
