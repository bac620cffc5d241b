// What follows from a family and a plan without any data.
#pragma once

#include <array>
#include <vector>

#include "censorfit/execution.hpp"
#include "censorfit/family.hpp"
#include "censorfit/plan.hpp"
#include "censorfit/target.hpp"

namespace censorfit {

/// The Taylor expansions about one quantile point.
struct Coefficients {
  double p;
  double xi;
  double k;
  /// kappa and delta for h = f'/f, f/F and f/S, and then for z h.
  std::array<std::array<double, 2>, 6> lines;
  /// alpha, beta and gamma for the upper, lower and difference terms of the gap before the point.
  std::array<std::array<double, 3>, 3> planes;
};

CENSORFIT_API std::vector<Coefficients> coefficients(const Family& family, const Scheme& scheme,
                                                     const Execution& execution = {});

/// E F(X) for each observed value.
CENSORFIT_API std::vector<double> plotting_positions(const Scheme& scheme);

struct Moments {
  std::vector<double> mean;
  std::vector<double> covariance;  ///< Row by row.
};

/// Of the observed values, at loc 0 and scale 1.
CENSORFIT_API Moments order_moments(const Family& family, const Scheme& scheme,
                                    const Execution& execution = {});

/// The expected information about the `estimated` parameters, row by row in the order shapes, loc,
/// scale.
CENSORFIT_API std::vector<double> fisher_information(const Population& population, const Plan& plan,
                                                     const std::vector<Target>& estimated,
                                                     const Execution& execution = {});

}  // namespace censorfit
