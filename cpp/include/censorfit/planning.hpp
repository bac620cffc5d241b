// Questions that come before a test, and the one answer that needs no failure.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <limits>
#include <optional>
#include <span>
#include <vector>

#include "censorfit/inference.hpp"

namespace censorfit {

/// Of the inverse information: its determinant, its trace, or the variance of a quantile.
enum class Criterion : std::uint8_t { determinant, trace, quantile };

struct SchemeSearch {
  static constexpr std::int64_t max_units = 1000;

  Population population;
  std::vector<Target> estimated;
  std::int64_t n = 0;
  std::int64_t m = 0;
  Criterion criterion = Criterion::determinant;
  double quantile = 0.5;  ///< Its probability.
  double max_duration = std::numeric_limits<double>::infinity();
  std::size_t keep = 10;
  /// With more schemes than this, the search is local. By default 3e9/n.
  std::optional<double> max_exhaustive{};
  std::uint64_t seed = 0;
};

struct RatedScheme {
  std::vector<std::int64_t> removed;
  double value = 0;
  double mean_duration = 0;
};

struct BestSchemes {
  std::vector<RatedScheme> best;
  /// By rising duration: each is more precise than all that were found to end sooner.
  std::vector<RatedScheme> frontier;
  RatedScheme type_ii;
  double count = 0;  ///< Of all progressive schemes.
  bool exhaustive = true;
};

CENSORFIT_API BestSchemes best_schemes(const SchemeSearch& search, const Execution& execution = {});

struct SizeSearch {
  Population population;
  std::vector<Target> estimated;
  /// The plan for n units, or nothing if that is too few. It is called on the calling thread.
  std::function<std::optional<Plan>(std::int64_t n)> plan_for;
  Target target;
  double width = 0;
  /// The chance that the interval is no wider.
  double assurance = 0.5;
  IntervalOptions interval{};
  std::size_t replications = 2000;
  std::uint64_t seed = 0;
};

struct SampleSize {
  std::int64_t n = 0;
  double width = 0;                 ///< That is reached with the assurance.
  std::int64_t by_information = 0;  ///< What large-sample theory says; 0 if it does not apply.
  IntervalMethod method = IntervalMethod::exact;
};

/// The fewest units that give the width in simulation; above 200, to within 0.5%.
CENSORFIT_API SampleSize sample_size(const SizeSearch& search, const Execution& execution = {});

/// A test that shows a reliability at some life, if no more than `failures` units fail in it.
struct Demonstration {
  double reliability = 0;
  double level = 0.95;
  std::int64_t failures = 0;
  double shape = 1;  ///< Of the Weibull distribution.
};

/// The units to test for so many lives each, and the lives to test n units for.
CENSORFIT_API std::int64_t demonstration_units(const Demonstration& goal, double lives = 1);
CENSORFIT_API double demonstration_lives(const Demonstration& goal, std::int64_t n);

/// The scale below which it would be unlikely that all of these survivors are still running.
CENSORFIT_API double scale_lower_bound(const Family& family, std::span<const CensoredRow> survivors,
                                       double level = 0.95, double loc = 0);

}  // namespace censorfit
