// Multiply Type-II schemes with the same n can observe one and the same ordered sample. That saves
// most of the drawing, and makes differences between the schemes more precise.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "censorfit/scheme.hpp"

namespace censorfit::detail {

struct SchemeGroup {
  struct Member {
    std::size_t scheme;
    std::vector<std::size_t> rows;  ///< Its values among those drawn; empty if it has them all.
  };

  Scheme drawn;
  std::vector<Member> members;
};

std::vector<SchemeGroup> group_schemes(std::span<const Scheme> schemes);

}  // namespace censorfit::detail
