#include "math/matrix.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>

namespace censorfit::detail {

bool solve_positive(Matrix a, Matrix& b, std::size_t width) {
  const std::size_t n = a.rows();
  width = std::min(width, b.columns());
  // Row i of b, less its rows `from` to `to` - 1 times those entries of a. Four at a time save
  // stores.
  const auto eliminate = [&](std::size_t i, std::size_t from, std::size_t to) {
    double* row = &b(i, 0);
    const std::size_t next = b.columns();
    for (; from + 4 <= to; from += 4) {
      const std::array f{a(i, from), a(i, from + 1), a(i, from + 2), a(i, from + 3)};
      const double* x = &b(from, 0);
      for (std::size_t j = 0; j != width; ++j) {
        row[j] -=
            (f[0] * x[j] + f[1] * x[next + j]) + (f[2] * x[2 * next + j] + f[3] * x[3 * next + j]);
      }
    }
    for (; from != to; ++from) {
      const double factor = a(i, from);
      for (std::size_t j = 0; j != width; ++j) row[j] -= factor * b(from, j);
    }
  };
  for (std::size_t k = 0; k != n; ++k) {
    if (!(a(k, k) > 0) || !std::isfinite(a(k, k))) return false;
    for (std::size_t i = k + 1; i != n; ++i) {
      const double factor = a(i, k) /= a(k, k);
      for (std::size_t j = k + 1; j != n; ++j) a(i, j) -= factor * a(k, j);
    }
    eliminate(k, 0, k);
  }
  for (std::size_t i = n; i-- != 0;) {
    eliminate(i, i + 1, n);
    const double inverse = 1 / a(i, i);
    for (std::size_t j = 0; j != width; ++j) b(i, j) *= inverse;
  }
  return true;
}

}  // namespace censorfit::detail
