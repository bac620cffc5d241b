#pragma once

#include <span>
#include <vector>

#include "formula/graph.hpp"

namespace censorfit::detail {

/// Turns terms into a program whose instructions are kept in `storage`.
Program compile(std::span<const Term> outputs, std::vector<Instruction>& storage);

}  // namespace censorfit::detail
