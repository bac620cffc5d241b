// Gauss-Legendre quadrature.
#pragma once

#include <array>
#include <cstddef>
#include <functional>

namespace censorfit::detail {

struct GaussRule {
  static constexpr std::size_t size = 16;
  std::array<double, size> node;  // On [-1, 1], rising.
  std::array<double, size> weight;
};

const GaussRule& gauss_rule();

/// The integral over [from, infinity) of a smooth function that decays in the end; from > 0.
double integrate_tail(const std::function<double(double)>& f, double from);

}  // namespace censorfit::detail
