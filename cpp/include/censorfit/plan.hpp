#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <stdexcept>
#include <vector>

#include "censorfit/export.h"
#include "censorfit/family.hpp"
#include "censorfit/observations.hpp"
#include "censorfit/scheme.hpp"

namespace censorfit {

namespace detail {
struct Rule;
}

/// How a life test is run, and so what a sample from it looks like. Immutable and cheap to copy.
/// Bad arguments throw std::invalid_argument.
class CENSORFIT_API Plan {
 public:
  /// Implicit, because a scheme is the plan that looks at ranks alone.
  Plan(const Scheme& scheme);

  /// All of n units run until `time`.
  static Plan type_i(std::int64_t n, double time);
  /// A progressive scheme of m failures that stops at max(X_at_least, min(X_m, time)).
  static Plan hybrid(const Scheme& scheme, double time, std::int64_t at_least = 0);
  /// A progressive scheme that withdraws nobody after `time`, until its last failure.
  static Plan adaptive(const Scheme& scheme, double time);
  /// Failures are counted at rising `times`. At each but the last, that share of the survivors is
  /// withdrawn, rounded down. `withdrawn` may be empty.
  static Plan inspection(std::int64_t n, std::span<const double> times,
                         std::span<const double> withdrawn = {});
  /// Each unit leaves at its own time, drawn from `censoring`, unless it has failed before.
  static Plan random_censoring(std::int64_t n, const Population& censoring);

  /// Complete samples of any size up to `width`, with NaN anywhere for a missing value.
  static Plan with_gaps(std::int64_t width);
  /// Censored rows that follow no known plan. They can be fitted, not simulated.
  static Plan unplanned();

  [[nodiscard]] std::int64_t n() const noexcept;
  /// The most values or rows that a sample can have.
  [[nodiscard]] std::size_t size() const noexcept;
  /// Whether its samples are censored rows, and not failure times.
  [[nodiscard]] bool takes_rows() const noexcept;

  /// Throws, with the reason, if the plan could not have produced this one sample.
  void check(const Observations& sample) const;
  /// Every unit of one sample, those that the plan withdrew included.
  [[nodiscard]] std::vector<CensoredRow> rows_of(const Observations& sample) const;

  /// For the library's own use.
  explicit Plan(detail::Rule rule);
  [[nodiscard]] const detail::Rule& rule() const noexcept { return *rule_; }

 private:
  std::shared_ptr<const detail::Rule> rule_;
};

}  // namespace censorfit
