// What can be asked of finished fits. Every output has one element a fit, NaN if it has none.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "inference/intervals.hpp"

namespace censorfit::detail {

/// Estimates with the data they came from: rows under a solver's scheme, or one censored sample.
struct FitSet {
  const Model& model;
  const Solver* solver;
  std::span<const double> rows;
  std::span<const CensoredRow> censored;
  std::span<const double> shape;
  std::span<const double> loc;
  std::span<const double> scale;

  [[nodiscard]] std::size_t size() const { return scale.size(); }
  [[nodiscard]] std::optional<Distribution> fitted(std::size_t i) const;
  /// Row i in rising order, standardised.
  [[nodiscard]] std::vector<double> ordered(std::size_t i, const Frame& frame) const;
  void load(std::size_t i, const Frame& frame, Likelihood& data) const;
  /// Throws unless the data follow a scheme.
  [[nodiscard]] const Solver& require_scheme(std::string_view purpose) const;

  /// Calls visit(i, fit, scratch) for each fit with an estimate, from several threads.
  void for_each(
      double nanoseconds_each,
      const std::function<void(std::size_t, const Distribution&, Likelihood&)>& visit) const;
};

/// `errors` has k and `covariances` k * k elements a fit, for the model's k parameters.
void assess(const FitSet& fits, std::span<double> loglik, std::span<double> errors,
            std::span<double> covariances);

struct Intervals {
  IntervalMethod method;
  std::vector<Interval> ends;  ///< By target, then fit.
  std::size_t doubtful = 0;    ///< The fits for which the method is known to fail.
};

Intervals confidence_intervals(const FitSet& fits, std::optional<IntervalMethod> method,
                               std::span<const Target> targets, const Levels& levels,
                               const Simulation& simulation);

/// A lifetime that was not observed.
struct Unobserved {
  /// Its rank among all n units, or among those withdrawn at `stage`. Nothing for a new unit.
  std::optional<std::int64_t> rank;
  std::optional<std::int64_t> stage;  ///< 1-based.
};

std::vector<Interval> prediction_intervals(const FitSet& fits, const Unobserved& unit,
                                           const Levels& levels, const Simulation& simulation);

struct FitTest {
  double statistic = not_a_number;
  double pvalue = not_a_number;
  double grid = 0;  ///< The step that the values were taken to be rounded to, if any.
};

std::vector<FitTest> goodness_of_fit(const FitSet& fits, const Simulation& asked);

}  // namespace censorfit::detail
