// Random samples. Sample number i depends only on the seed and on i.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "censorfit/execution.hpp"
#include "censorfit/family.hpp"
#include "censorfit/plan.hpp"

namespace censorfit {

/// Fills `rows` with samples, one after another, each in rising order.
CENSORFIT_API void sample(const Population& population, const Scheme& scheme, std::uint64_t seed,
                          std::span<double> rows, const Execution& execution = {});

/// Samples that own their memory.
struct Samples {
  std::vector<double> values;
  std::vector<CensoredRow> rows;
  std::size_t width = 0;
  std::size_t count = 0;

  [[nodiscard]] Observations view() const { return {values, rows, width, count}; }
};

/// The same under any plan. The width is the plan's size, or for a timed plan of more than 1,000
/// failures the length of the longest sample.
CENSORFIT_API Samples sample(const Population& population, const Plan& plan, std::uint64_t seed,
                             std::size_t count, const Execution& execution = {});

}  // namespace censorfit
