// The mean of a quantity over the samples that have an estimate, corrected by control variates.
#pragma once

#include <optional>
#include <span>

#include "math/matrix.hpp"

namespace censorfit::detail {

/// Sums over one fold of the replications. The quantity y counts as 0 where there is no estimate.
struct FoldSums {
  double replications;
  double estimates;
  double y;
  double y_squared;
  std::span<const double> controls;
  std::span<const double> products;         ///< Of the controls: the lower triangle, row by row.
  std::span<const double> y_controls;       ///< Of y times each control.
  std::span<const double> failed_controls;  ///< Over the samples with no estimate.
};

struct CorrectedMean {
  double value;
  double error;
};

/// Each fold is corrected by the regression on all others, so that neither the mean nor its
/// standard error gains from overfitting. Nothing if the controls are unusable.
std::optional<CorrectedMean> corrected_mean(std::span<const FoldSums> folds);

}  // namespace censorfit::detail
