// The little dense linear algebra that the library needs.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

namespace censorfit::detail {

class Matrix {
 public:
  Matrix() = default;
  Matrix(std::size_t rows, std::size_t columns)
      : rows_(rows), columns_(columns), cells_(rows * columns) {}
  static Matrix identity(std::size_t size);

  [[nodiscard]] std::size_t rows() const { return rows_; }
  [[nodiscard]] std::size_t columns() const { return columns_; }
  [[nodiscard]] const std::vector<double>& cells() const { return cells_; }
  double& operator()(std::size_t i, std::size_t j) { return cells_[i * columns_ + j]; }
  double operator()(std::size_t i, std::size_t j) const { return cells_[i * columns_ + j]; }

 private:
  std::size_t rows_ = 0;
  std::size_t columns_ = 0;
  std::vector<double> cells_;
};

/// Overwrites b with the x that solves a x = b, where a has a positive definite symmetric part,
/// so that elimination needs no pivoting. False if a pivot shows that it has not.
bool solve_positive(Matrix a, Matrix& b);

/// The inverse of a positive definite matrix, or nothing if it is not one.
std::optional<Matrix> inverse_positive(const Matrix& a);

}  // namespace censorfit::detail
