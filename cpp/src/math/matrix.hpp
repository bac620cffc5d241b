// The little dense linear algebra that the library needs.
#pragma once

#include <cstddef>
#include <limits>
#include <optional>
#include <vector>

namespace censorfit::detail {

class Matrix {
 public:
  Matrix() = default;
  Matrix(std::size_t rows, std::size_t columns)
      : rows_(rows), columns_(columns), cells_(rows * columns) {}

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
/// Only the first `width` columns of b are touched.
bool solve_positive(Matrix a, Matrix& b,
                    std::size_t width = std::numeric_limits<std::size_t>::max());

}  // namespace censorfit::detail
