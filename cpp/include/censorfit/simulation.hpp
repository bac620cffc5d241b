// Monte Carlo studies of estimators.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "censorfit/estimator.hpp"
#include "censorfit/inference.hpp"
#include "censorfit/sampling.hpp"

namespace censorfit {

/// The user's own estimator. It sets the estimated parameters for each sample of a block, and
/// leaves NaN where it fails. It is called on the calling thread alone.
using UserMethod = std::function<void(const Observations& block, std::span<Estimate> estimates)>;

struct StudyDesign {
  static constexpr std::uint64_t max_replications = 1'000'000'000'000'000;

  Population population;
  std::vector<Scheme> schemes{};
  std::vector<Method> methods{};
  /// The parameters that are estimated, and any quantiles and reliabilities to report as well.
  /// A parameter that is left out is known.
  std::vector<Target> targets{};
  std::uint64_t replications = 10'000;
  std::uint64_t seed = 0;
  /// Set this to get the coverage and mean length of two-sided intervals.
  std::optional<IntervalMethod> interval{};
  double level = 0.95;
  /// These two are numbered after the schemes and after the methods.
  std::vector<Plan> plans{};
  std::vector<UserMethod> functions{};
  /// Corrects the bias and the MSE by control variates.
  bool reduce_variance = false;
};

/// Summaries over the replications that gave an estimate.
struct StudyRow {
  std::size_t scheme = 0;  ///< Index into the design's schemes; likewise the next two.
  std::size_t method = 0;
  std::size_t target = 0;
  double truth = 0;
  double bias = 0;
  double variance = 0;
  double mse = 0;
  double mse_se = 0;
  std::uint64_t failed = 0;
  bool heavy_tailed = false;  ///< The true MSE looks infinite, so `mse` will not settle.
  double coverage = 0;        ///< NaN unless intervals were asked for; so is the next.
  double mean_length = 0;
  double mean_observed = 0;  ///< Failures seen, over all replications; so is the next.
  double mean_duration = 0;  ///< The time of the stop.
  bool variance_reduced = false;
};

/// One row for each scheme, method and target, in that order of nesting.
CENSORFIT_API std::vector<StudyRow> simulate(const StudyDesign& design,
                                             const Execution& execution = {});

/// What `simulate` tends to, for methods that are linear in the data.
CENSORFIT_API std::vector<StudyRow> exact_errors(const StudyDesign& design,
                                                 const Execution& execution = {});

namespace detail {
class Study;
}

/// A study cut into parts that can run anywhere. The cut depends only on the design, and the
/// parts are added in order, so the result is that of `simulate`, bit for bit.
class CENSORFIT_API StudyParts {
 public:
  explicit StudyParts(const StudyDesign& design);

  /// Schemes that can share their samples form a group. Each group has the same number of parts.
  [[nodiscard]] std::size_t groups() const;
  [[nodiscard]] std::size_t parts() const;
  /// A rough cost of all parts of one group.
  [[nodiscard]] double nanoseconds(std::size_t group) const;
  /// The sums of parts `first` to `last` - 1 of one group, one part after another.
  [[nodiscard]] std::vector<double> run(std::size_t group, std::size_t first, std::size_t last,
                                        const Execution& execution = {}) const;
  /// The rows of one group, from the sums of all its parts.
  [[nodiscard]] std::vector<StudyRow> summarise(std::size_t group,
                                                std::span<const double> sums) const;

 private:
  std::shared_ptr<const detail::Study> study_;
};

}  // namespace censorfit
