#include "study/regression.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "math/scalar.hpp"

namespace censorfit::detail {

std::optional<CorrectedMean> corrected_mean(std::span<const FoldSums> folds) {
  const std::size_t k = folds[0].controls.size();
  const auto total = [&](auto part, const FoldSums* without = nullptr) {
    double sum = 0;
    for (const FoldSums& fold : folds) sum += &fold == without ? 0 : std::invoke(part, fold);
    return sum;
  };
  const double estimates = total(&FoldSums::estimates);
  const double plain = total(&FoldSums::y) / estimates;
  // What is regressed is d = y - plain where there is an estimate, and 0 elsewhere.
  const auto d = [&](const FoldSums& f) { return f.y - plain * f.estimates; };
  const auto d_control = [&](const FoldSums& f, std::size_t i) {
    return f.y_controls[i] - plain * (f.controls[i] - f.failed_controls[i]);
  };
  const auto product = [](const FoldSums& f, std::size_t i, std::size_t j) {
    return f.products[std::max(i, j) * (std::max(i, j) + 1) / 2 + std::min(i, j)];
  };
  if (!(total([&](const FoldSums& f) { return f.products[0]; }) > 0)) return std::nullopt;
  double residuals = 0;
  double squares = 0;
  for (const FoldSums& fold : folds) {
    const double n = total(&FoldSums::replications, &fold);
    std::vector<double> mean(k);
    Matrix gram(k, k);
    Matrix slope(k, 1);
    for (std::size_t i = 0; i != k; ++i) {
      mean[i] = total([&](const FoldSums& f) { return f.controls[i]; }, &fold) / n;
      slope(i, 0) =
          total([&](const FoldSums& f) { return d_control(f, i) - mean[i] * d(f); }, &fold);
      for (std::size_t j = 0; j <= i; ++j) {
        gram(j, i) = gram(i, j) =
            total([&](const FoldSums& f) { return product(f, i, j); }, &fold) -
            n * mean[i] * mean[j];
      }
      // Controls may repeat each other, or be absent.
      gram(i, i) = gram(i, i) * (1 + 1e-10) + 1e-12 * n;
    }
    if (!solve_positive(gram, slope)) return std::nullopt;
    residuals += d(fold);
    squares += fold.y_squared - plain * (2 * fold.y - plain * fold.estimates);
    for (std::size_t i = 0; i != k; ++i) {
      residuals -= slope(i, 0) * fold.controls[i];
      squares -= 2 * slope(i, 0) * d_control(fold, i);
      for (std::size_t j = 0; j != k; ++j)
        squares += slope(i, 0) * product(fold, i, j) * slope(j, 0);
    }
  }
  const double spread = max(squares - square(residuals) / total(&FoldSums::replications), 0);
  // The controls' own means come from quadrature.
  const CorrectedMean mean{plain + residuals / estimates,
                           max(sqrt(spread) / estimates, 1e-9 * abs(plain))};
  return std::isfinite(mean.value + mean.error) ? std::optional(mean) : std::nullopt;
}

}  // namespace censorfit::detail
