// Standard errors, intervals and tests.
#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>
#include <optional>
#include <string_view>
#include <vector>

#include "censorfit/estimator.hpp"

namespace censorfit {

enum class IntervalMethod : std::uint8_t {
  exact,
  profile,
  wald,
  wald_symmetric,
  bootstrap,
  calibrated
};

/// Reads "exact", "wald-symmetric" and so on.
CENSORFIT_API IntervalMethod interval_method_named(std::string_view name);

/// NaN at both ends means that there is none.
struct Interval {
  double low = std::numeric_limits<double>::quiet_NaN();
  double high = std::numeric_limits<double>::quiet_NaN();
};

enum class Side : std::uint8_t { two_sided, lower, upper };

/// The size and seed of the simulation behind an interval or a test.
struct Simulation {
  static constexpr std::size_t max_replications = 100'000'000;

  std::size_t replications = 0;  ///< 0 leaves it to the method.
  std::uint64_t seed = 0;
};

struct IntervalOptions {
  double level = 0.95;
  Side side = Side::two_sided;
  /// By default exact where there are pivots, calibrated under a clock, and profile elsewhere.
  std::optional<IntervalMethod> method{};
  Simulation simulation{};
};

struct Intervals {
  IntervalMethod method;
  std::vector<Interval> ends;  ///< By target, then sample.
  std::size_t doubtful = 0;    ///< The samples for which the method is known to miss too often.
};

/// A lifetime that was not observed.
struct Unobserved {
  /// Its rank among all n units, or among those withdrawn at `stage`. Nothing for a new unit.
  std::optional<std::int64_t> rank{};
  std::optional<std::int64_t> stage{};  ///< 1-based.
};

struct FitTest {
  double statistic = std::numeric_limits<double>::quiet_NaN();
  double pvalue = std::numeric_limits<double>::quiet_NaN();
  double grid = 0;  ///< The step that the values were taken to be rounded to, if any.
};

/// For k estimated parameters, these have k and k * k elements a sample.
struct Uncertainty {
  std::vector<double> errors;
  std::vector<double> covariances;
};

/// Estimates with the data they came from, which must outlive this. Every result has an entry
/// for each sample, NaN where there is no estimate.
class CENSORFIT_API Fits {
 public:
  /// Fits the samples.
  Fits(Estimator estimator, const Observations& data, const Execution& execution = {});
  /// Takes estimates that the estimator has given before.
  Fits(Estimator estimator, const Observations& data, std::vector<Estimate> estimates);

  [[nodiscard]] const std::vector<Estimate>& estimates() const noexcept { return estimates_; }
  [[nodiscard]] std::vector<double> log_likelihoods(const Execution& execution = {}) const;
  [[nodiscard]] Uncertainty uncertainty(const Execution& execution = {}) const;
  /// Minus the Hessian for one sample, row by row. The estimate may be any point.
  [[nodiscard]] std::vector<double> observed_information(const Execution& execution = {}) const;

  [[nodiscard]] Intervals confidence(const std::vector<Target>& targets,
                                     const IntervalOptions& options = {},
                                     const Execution& execution = {}) const;
  /// The method follows from the plan, so the options name none.
  [[nodiscard]] Intervals prediction(const Unobserved& unit, const IntervalOptions& options = {},
                                     const Execution& execution = {}) const;
  [[nodiscard]] std::vector<FitTest> goodness_of_fit(const Simulation& simulation = {},
                                                     const Execution& execution = {}) const;

 private:
  Estimator estimator_;
  Observations data_;
  std::vector<Estimate> estimates_;
};

}  // namespace censorfit
