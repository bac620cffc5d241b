// Maximum likelihood for one sample, with an honest outcome whatever the sample is.
#pragma once

#include <optional>

#include "censorfit/estimator.hpp"
#include "estimators/newton_step.hpp"
#include "likelihood/likelihood.hpp"

namespace censorfit::detail {

/// An estimate on the scale of the base family.
struct Solution {
  double shape = not_a_number;
  double loc = not_a_number;
  double scale = not_a_number;
  Status status = Status::numerical_failure;
  RunOff run_off = RunOff::none;
};

/// The same in the coordinates of a Likelihood.
struct Maximum {
  Point<double> at{not_a_number, not_a_number};
  double shape = not_a_number;
  Status status = Status::numerical_failure;
  RunOff run_off = RunOff::none;
};

/// How data are brought to about unit size: u = (x - center)/spread. A known location is then
/// a = 0 and a known scale b = 1.
struct Standardiser {
  /// `low` and `high` are the sample's anchors, and `middle` a typical value.
  Standardiser(const Fixed& fixed, double low, double middle, double high);

  [[nodiscard]] double operator()(double x) const { return (x - center) / spread; }
  [[nodiscard]] Solution restore(const Maximum& maximum) const;

  double center;
  double spread;
};

/// A shape that is not given is estimated.
Maximum maximise(const Likelihood& likelihood, const Base& base, std::optional<double> shape,
                 const Freedom& freedom);

/// The highest interior maximum over the shape.
Maximum search_shape(const Likelihood& likelihood, const Base& base, const Freedom& freedom);

}  // namespace censorfit::detail
