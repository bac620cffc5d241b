#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "censorfit/simulation.hpp"
#include "estimators/solver.hpp"
#include "inference/focus.hpp"
#include "simulation/groups.hpp"

namespace censorfit::detail {

/// A study, cut into parts. The cut depends only on the number of replications, and the parts are
/// added in order, so the result does not depend on which thread or machine runs which.
class Study {
 public:
  static constexpr std::uint64_t max_replications = 1'000'000'000'000'000;

  explicit Study(StudyDesign design);

  [[nodiscard]] std::size_t parts() const { return parts_; }
  [[nodiscard]] std::size_t groups() const { return groups_.size(); }
  /// A rough cost of all parts of one group of schemes.
  [[nodiscard]] double nanoseconds(std::size_t group) const;

  /// The sums of parts `first` to `last` - 1 of one group, one part after another.
  [[nodiscard]] std::vector<double> run(std::size_t group, std::size_t first,
                                        std::size_t last) const;

  /// The rows of one group, from the sums of all its parts.
  [[nodiscard]] std::vector<StudyRow> summarise(std::size_t group,
                                                std::span<const double> sums) const;

 private:
  class GroupRun;
  class PartRunner;

  /// What is summed for each scheme, method and target. The first four match PowerSums.
  enum Field : std::uint8_t { count, error, squared, fourth, intervals, covered, length, fields };

  /// A target in the population with location 0 and scale 1, and the way back to the user's units.
  struct Measure {
    Focus focus;
    double truth;
    double offset;
    double unit;
  };

  [[nodiscard]] std::size_t cells(std::size_t group) const {
    return groups_.at(group).members.size() * design_.methods.size() * measures_.size();
  }
  void fill(StudyRow& row, std::span<const double> total) const;

  StudyDesign design_;
  Model model_;
  Distribution unit_population_;
  std::vector<Measure> measures_;
  std::vector<SchemeGroup> groups_;
  std::size_t parts_;
};

}  // namespace censorfit::detail
