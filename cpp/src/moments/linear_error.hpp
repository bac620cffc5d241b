#pragma once

#include <vector>

#include "censorfit/simulation.hpp"

namespace censorfit::detail {

/// What `simulate` would tend to, for estimators that are linear in the data. Throws for others.
std::vector<StudyRow> exact_errors(const StudyDesign& design);

}  // namespace censorfit::detail
