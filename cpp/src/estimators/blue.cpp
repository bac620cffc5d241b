// Generalised least squares on the moments of the order statistics (Lloyd's estimator).
#include "estimators/weights.hpp"
#include "moments/order_moments.hpp"

namespace censorfit::detail {

Weights blue_weights(const Standard& standard, const Scheme& scheme, const Fixed& fixed) {
  const OrderMoments moments = order_moments(standard, scheme);
  const std::size_t size = scheme.size();
  Matrix solved(size, 2);  // The inverse covariance times 1 and times the means.
  for (std::size_t j = 0; j != size; ++j) {
    solved(j, 0) = 1;
    solved(j, 1) = moments.mean[j];
  }
  Weights weights;
  weights.reliable = solve_positive(moments.covariance, solved);

  double one_one = 0;
  double one_mean = 0;
  double mean_mean = 0;
  for (std::size_t j = 0; j != size; ++j) {
    one_one += solved(j, 0);
    one_mean += solved(j, 1);
    mean_mean += solved(j, 1) * moments.mean[j];
  }
  // Measured from the weighted mean of the data, location and scale separate.
  if (!fixed.has_loc) weights.shift = -one_mean / one_one;
  weights.constant = mean_mean + weights.shift * one_mean;
  weights.center_variance = fixed.has_loc ? 0 : 1 / one_one;
  for (std::size_t j = 0; j != size; ++j) {
    if (!fixed.has_loc) weights.center.push_back(solved(j, 0) / one_one);
    weights.linear.push_back(-solved(j, 1));
  }
  return weights;
}

}  // namespace censorfit::detail
