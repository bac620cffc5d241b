// A family's functions over arrays, on all cores.
#pragma once

#include <array>
#include <span>
#include <string_view>

#include "censorfit/execution.hpp"
#include "censorfit/family.hpp"

namespace censorfit {

/// Each span has one element, or one for each of the output. An empty one keeps the family's shape.
struct Arguments {
  std::span<const double> x;
  std::span<const double> loc;
  std::span<const double> scale;
  std::array<std::span<const double>, Family::max_shapes> shapes{};
};

/// `function` names a member of Family, such as "logpdf". "mean" and "var" ignore x.
CENSORFIT_API void evaluate(const Family& family, std::string_view function,
                            const Arguments& arguments, std::span<double> out,
                            const Execution& execution = {});

}  // namespace censorfit
