#pragma once

#include <doctest/doctest.h>

#include <array>
#include <cstdint>
#include <string>
#include <vector>

#include "censorfit/censorfit.hpp"

namespace censorfit::testing {

// Insulating fluid at 34 kV (Nelson 1982), as censored by Viveros and Balakrishnan (1994).
inline constexpr std::array minutes{0.19, 0.78, 0.96, 1.31, 2.78, 4.85, 6.50, 7.35};
inline constexpr std::array<std::int64_t, 8> removals{0, 0, 3, 0, 3, 0, 0, 5};

inline Scheme with_gaps() {
  return Scheme::multiply(std::array<std::int64_t, 9>{2, 3, 4, 7, 8, 20, 21, 22, 28}, 30);
}

inline doctest::Approx near(double value, double tolerance) {
  return doctest::Approx(value).epsilon(tolerance);
}

inline std::vector<double> draw(const Family& family, const Scheme& scheme, std::size_t count) {
  std::vector<double> rows(count * scheme.size());
  sample({family}, scheme, 1, rows);
  return rows;
}

template <class Check>
void on_each_instruction_set(Check check) {
  for (const std::string_view name : instruction_sets()) {
    INFO(std::string(name));
    use_instruction_set(name);
    check();
  }
  use_instruction_set(instruction_sets()[0]);
}

template <class Check>
void on_each_family(Check check) {
  for (const std::string_view name : Family::names()) {
    INFO(std::string(name));
    const Family bare(name);
    check(bare.has_shape()
              ? bare.with_shape(name == "gev" || name == "generalized-pareto" ? 0.2 : 3)
              : bare);
  }
}

}  // namespace censorfit::testing
