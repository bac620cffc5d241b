#pragma once

#include <span>
#include <vector>

#include "data/sample.hpp"

namespace censorfit::detail {

/// How far a sample lies from a distribution. For failure times it is the Anderson-Darling
/// statistic, in a form that needs only the observed values: twice the summed divergence of each
/// fitted probability from its plotting position, which is (rank - 1/2)/n. For counts at
/// inspections it is the deviance.
class Discrepancy {
 public:
  explicit Discrepancy(const Rule& rule);

  /// `frame` takes the sample to z. On a grid, tied values share their mean position, so that the
  /// ties themselves cost nothing. Inspections must be in the sampler's order.
  double operator()(const Standard& standard, const Sample& sample, const Frame& frame,
                    bool on_grid) const;

  struct Place {
    double p;
    double q;
    LogTails<double> logs;
  };

 private:
  const Rule& rule_;
  std::vector<Place> ranked_;
};

/// The failures and then the withdrawals at each inspection.
std::vector<CensoredRow> in_inspection_order(const Rule& rule, std::span<const CensoredRow> rows);

}  // namespace censorfit::detail
