// Multiply Type-II schemes with the same n can observe one and the same ordered sample. That saves
// most of the drawing, and makes differences between the schemes more precise.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "censorfit/plan.hpp"

namespace censorfit::detail {

struct PlanGroup {
  struct Member {
    std::size_t plan;
    std::vector<std::size_t> rows;  ///< Its values among those drawn; empty if it has them all.
  };

  Plan drawn;
  std::vector<Member> members;
};

std::vector<PlanGroup> group_plans(std::span<const Plan> plans);

}  // namespace censorfit::detail
