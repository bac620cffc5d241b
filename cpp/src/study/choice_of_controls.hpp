#pragma once

#include <optional>
#include <vector>

#include "study/controls.hpp"
#include "study/fitter.hpp"

namespace censorfit::detail {

/// By member, then arm; nothing where no control applies, or where another arm holds them.
std::vector<std::optional<Controls>> choose_controls(const GroupSolvers& shared);

}  // namespace censorfit::detail
