#pragma once

#include <vector>

#include "censorfit/estimator.hpp"
#include "data/stages.hpp"
#include "families/standard.hpp"
#include "kernels/closed_form.hpp"

namespace censorfit::detail {

/// The storage behind a ClosedForm. Weights that an estimator does not use are empty.
struct Weights {
  std::vector<double> center;
  std::vector<double> linear;
  std::vector<double> diagonal;
  std::vector<double> beside;
  double constant = 1;
  double shift = 0;
  /// BLUE only: the variance of m. That of the scale is 1/constant, and the two are uncorrelated.
  double center_variance = 0;
  /// False if rounding has destroyed the weights, as it can at extreme shapes.
  bool reliable = true;

  [[nodiscard]] ClosedForm view(const FamilyState& family) const {
    const auto data = [](const std::vector<double>& v) { return v.empty() ? nullptr : v.data(); };
    return {linear.size(), data(center), data(linear), data(diagonal), data(beside),
            constant,      shift,        family.lower, family.upper};
  }
};

/// The approximate maximum likelihood estimators.
Weights amle_weights(const Standard& standard, const Course& course, Method method,
                     const Fixed& fixed);

/// The best linear unbiased estimator.
Weights blue_weights(const Standard& standard, const Scheme& scheme, const Fixed& fixed);

}  // namespace censorfit::detail
