#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "study/arm.hpp"
#include "study/groups.hpp"

namespace censorfit::detail {

/// Where each sum lies among those of one part.
struct SumLayout {
  /// For each cell, which is a plan, a method and a target. The first four match PowerSums.
  enum Field : std::uint8_t { count, error, squared, fourth, intervals, covered, length, fields };

  /// A plan's failures, and then its durations.
  [[nodiscard]] static std::size_t of_member(std::size_t member) { return 2 * member; }
  /// For each plan and method: the controls, the same over failed samples, and their products.
  [[nodiscard]] std::size_t of_controls(std::size_t member, std::size_t arm) const {
    return of_member(members) +
           (member * arms + arm) * (2 * controls + controls * (controls + 1) / 2);
  }
  /// The fields, and then the controls times the error and times its square.
  [[nodiscard]] std::size_t of_cell(std::size_t member, std::size_t arm, std::size_t target) const {
    return of_controls(members, 0) +
           ((member * arms + arm) * targets + target) * (fields + 2 * controls);
  }
  [[nodiscard]] std::size_t size() const { return of_cell(members, 0, 0); }

  std::size_t members;
  std::size_t arms;
  std::size_t targets;
  std::size_t controls;
};

/// What StudyParts stands for.
class Study {
 public:
  explicit Study(StudyDesign given);
  Study(const Study&) = delete;
  Study& operator=(const Study&) = delete;
  ~Study() = default;

  [[nodiscard]] SumLayout layout(std::size_t group) const;
  /// The first tile of a part.
  [[nodiscard]] std::uint64_t start_of(std::size_t part) const;
  /// Whether an arm has controls of its own; the others share those of the first such arm.
  [[nodiscard]] bool has_own_controls(std::size_t arm) const {
    return arms[arm].function != nullptr || arms[arm].method == Method::lmoments;
  }
  [[nodiscard]] std::size_t holder_of_controls(std::size_t arm) const;

  [[nodiscard]] double nanoseconds(std::size_t group) const;
  [[nodiscard]] std::vector<double> run(std::size_t group, std::size_t first,
                                        std::size_t last) const;
  [[nodiscard]] std::vector<StudyRow> summarise(std::size_t group,
                                                std::span<const double> sums) const;

  StudyDesign design;  ///< With its schemes among its plans.
  Model model;         ///< As for maximum likelihood, which is the form that samples are drawn in.
  Distribution population;  ///< In that form, with location 0 and scale 1.
  std::vector<Plan> plans;  ///< For that population.
  std::vector<Arm> arms;
  std::vector<PlanGroup> groups;
  std::size_t parts = 1;
};

/// The design with its schemes in front of its plans.
StudyDesign with_plans_alone(StudyDesign design);

}  // namespace censorfit::detail
