// Symmetric matrices with a row for each parameter of a model. They never allocate.
#pragma once

#include <array>
#include <cstddef>

#include "math/scalar.hpp"

namespace censorfit::detail {

inline constexpr std::size_t max_parameters = 5;
using SmallVector = std::array<double, max_parameters>;
using SmallMatrix = std::array<SmallVector, max_parameters>;

inline double dot(const SmallVector& a, const SmallVector& b, std::size_t size = max_parameters) {
  double sum = 0;
  for (std::size_t i = 0; i != size; ++i) sum += a[i] * b[i];
  return sum;
}

/// L D L' of the leading rows of a matrix, of which only the lower triangle is read.
class Factored {
 public:
  /// A pivot below `tolerance` times its diagonal entry counts as singular.
  Factored(const SmallMatrix& matrix, std::size_t size, double tolerance = 0) : size_(size) {
    for (std::size_t i = 0; i != size; rank_ = ++i) {
      SmallVector scaled{};
      for (std::size_t j = 0; j != i; ++j) {
        scaled[j] = matrix[i][j] - dot(scaled, lower_[j], j);
        lower_[i][j] = scaled[j] * inverse_pivot_[j];
      }
      const double pivot = matrix[i][i] - dot(scaled, lower_[i], i);
      if (!(pivot > tolerance * abs(matrix[i][i]) && pivot < infinity)) return;
      inverse_pivot_[i] = 1 / pivot;
    }
  }

  [[nodiscard]] bool is_positive() const { return rank_ == size_; }
  /// The number of leading rows that are positive definite.
  [[nodiscard]] std::size_t rank() const { return rank_; }

  /// Solves with those rows.
  [[nodiscard]] SmallVector solve(SmallVector x) const {
    for (std::size_t i = 0; i != rank_; ++i) x[i] -= dot(lower_[i], x, i);
    for (std::size_t i = rank_; i-- != 0;) {
      x[i] *= inverse_pivot_[i];
      for (std::size_t j = i + 1; j != rank_; ++j) x[i] -= lower_[j][i] * x[j];
    }
    return x;
  }

  [[nodiscard]] SmallVector inverse_row(std::size_t i) const {
    SmallVector unit{};
    unit[i] = 1;
    return solve(unit);
  }

  [[nodiscard]] double inverse_determinant() const {
    double product = 1;
    for (std::size_t i = 0; i != rank_; ++i) product *= inverse_pivot_[i];
    return product;
  }

 private:
  std::size_t size_;
  std::size_t rank_ = 0;
  SmallMatrix lower_;
  SmallVector inverse_pivot_;
};

}  // namespace censorfit::detail
