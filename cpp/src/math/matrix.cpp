#include "math/matrix.hpp"

#include <cmath>

namespace censorfit::detail {

Matrix Matrix::identity(std::size_t size) {
  Matrix unit(size, size);
  for (std::size_t i = 0; i != size; ++i) unit(i, i) = 1;
  return unit;
}

bool solve_positive(Matrix a, Matrix& b) {
  const std::size_t n = a.rows();
  const std::size_t width = b.columns();
  const auto subtract_row = [&](std::size_t from, double factor, std::size_t row) {
    for (std::size_t j = 0; j != width; ++j) b(from, j) -= factor * b(row, j);
  };
  for (std::size_t k = 0; k != n; ++k) {
    if (!(a(k, k) > 0) || !std::isfinite(a(k, k))) return false;
    for (std::size_t i = k + 1; i != n; ++i) {
      const double factor = a(i, k) / a(k, k);
      for (std::size_t j = k + 1; j != n; ++j) a(i, j) -= factor * a(k, j);
      subtract_row(i, factor, k);
    }
  }
  for (std::size_t i = n; i-- != 0;) {
    for (std::size_t k = i + 1; k != n; ++k) subtract_row(i, a(i, k), k);
    const double inverse = 1 / a(i, i);
    for (std::size_t j = 0; j != width; ++j) b(i, j) *= inverse;
  }
  return true;
}

std::optional<Matrix> inverse_positive(const Matrix& a) {
  Matrix inverse = Matrix::identity(a.rows());
  if (!solve_positive(a, inverse)) return std::nullopt;
  return inverse;
}

}  // namespace censorfit::detail
