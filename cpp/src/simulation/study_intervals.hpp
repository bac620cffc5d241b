// The interval rules of a study. One simulation behind all of its intervals would put the same
// error into each, and the coverage would never settle. So a simulation serves only a short run of
// tiles, and adds less error to their coverage than their own number leaves in it.
#pragma once

#include <deque>
#include <span>
#include <vector>

#include "inference/intervals.hpp"

namespace censorfit::detail {

class StudyIntervals {
 public:
  static bool simulates(IntervalMethod method) {
    return method == IntervalMethod::exact || method == IntervalMethod::bootstrap;
  }

  /// How many tiles one set of rules may serve, if it simulates.
  static std::uint64_t longest_run(IntervalMethod method) {
    return method == IntervalMethod::exact ? 3125 : 1;
  }

  /// Rules for `tiles` tiles from number `first` on.
  StudyIntervals(const StudyDesign& design, const std::deque<Solver>& solvers,
                 std::span<const Focus> foci, std::uint64_t first, std::uint64_t tiles);

  /// By solver, then focus.
  [[nodiscard]] const IntervalRule& rule(std::size_t cell) const { return rules_[cell]; }

 private:
  std::deque<IntervalRequest> requests_;
  std::vector<IntervalRule> rules_;
};

}  // namespace censorfit::detail
