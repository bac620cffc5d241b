// Drawing and fitting the samples of one group of plans.
#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "sampling/sampler.hpp"
#include "study/study.hpp"

namespace censorfit::detail {

/// What the threads share.
struct GroupSolvers {
  GroupSolvers(const Study& owner, std::size_t index);

  [[nodiscard]] const Solver& solver(std::size_t member, std::size_t arm) const {
    return solvers[member * study.arms.size() + arm];
  }

  const Study& study;
  const PlanGroup& group;
  Sampler sampler;
  std::deque<Solver> solvers;
  /// For the user's functions: writes samples in the user's units.
  std::optional<Sampler> writer;
};

/// One thread's way through tiles.
class GroupFitter {
 public:
  explicit GroupFitter(const GroupSolvers& shared)
      : workspace(shared.solvers[0].kernels()), shared_(shared) {}

  struct Step {
    std::uint64_t index;  ///< Of the tile.
    std::size_t member;
    std::size_t arm;
    const Tile& tile;  ///< In the form that samples are drawn in.
    const Tile& seen;  ///< In the form of the arm's model.
    const TileSolutions& fits;
  };
  /// Visits tiles `first` to `last` - 1 of so many replications, by tile, then member, then arm.
  void run(std::uint64_t key, std::uint64_t first, std::uint64_t last, std::uint64_t replications,
           const std::function<void(const Step&)>& visit);

  Workspace workspace;

 private:
  const Tile& tile_of(std::size_t member);
  const Tile& exponentiated(const Tile& tile);
  void call_functions(std::uint64_t key, std::uint64_t first, std::size_t count);
  void take_estimates(const Arm& arm, std::span<const Estimate> estimates);

  const GroupSolvers& shared_;
  Tile drawn_;
  Tile picked_;
  Tile exponentiated_;
  TileSolutions fits_;
  std::vector<Samples> blocks_;                 ///< By member.
  std::vector<std::vector<Estimate>> answers_;  ///< By member, then arm.
};

}  // namespace censorfit::detail
