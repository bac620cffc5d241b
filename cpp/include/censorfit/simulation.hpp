#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "censorfit/estimator.hpp"
#include "censorfit/execution.hpp"
#include "censorfit/export.h"
#include "censorfit/family.hpp"
#include "censorfit/scheme.hpp"

namespace censorfit {

/// The distribution that samples come from. The family needs its shape, if it has one.
struct Population {
  Family family;
  double loc = 0;
  double scale = 1;
};

/// Fills `rows` with samples, one after another, each in rising order. Row i depends only on the
/// seed and on i.
CENSORFIT_API void sample(const Population& population, const Scheme& scheme, std::uint64_t seed,
                          std::span<double> rows, const Execution& execution = {});

enum class Quantity : std::uint8_t { shape, loc, scale, quantile, reliability };

/// Something to estimate: a parameter, the quantile at a probability or the reliability at a time.
struct Target {
  Quantity quantity = Quantity::scale;
  double at = 0;
};

enum class IntervalMethod : std::uint8_t { exact, profile, wald, wald_symmetric, bootstrap };

struct StudyDesign {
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
};

/// One row for each scheme, method and target, in that order of nesting.
CENSORFIT_API std::vector<StudyRow> simulate(const StudyDesign& design,
                                             const Execution& execution = {});

}  // namespace censorfit
