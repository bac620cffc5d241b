#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>

#include "censorfit/export.h"

namespace censorfit {

/// Which of n units on test are seen to fail. Immutable and cheap to copy.
/// Bad arguments throw std::invalid_argument.
class CENSORFIT_API Scheme {
 public:
  static constexpr std::int64_t max_units = 1'000'000'000'000;
  static constexpr std::int64_t max_observed = 10'000'000;

  static Scheme complete(std::int64_t n);
  /// Multiply Type-II: the rising, 1-based ranks that are observed.
  static Scheme multiply(std::span<const std::int64_t> ranks, std::int64_t n);
  /// Progressive Type-II: the number of units withdrawn at each failure.
  static Scheme progressive(std::span<const std::int64_t> removed);

  [[nodiscard]] std::int64_t n() const noexcept;
  /// The number of observed values.
  [[nodiscard]] std::size_t size() const noexcept;
  [[nodiscard]] bool is_progressive() const noexcept;
  /// For each observed value, the failures that went unobserved just before it.
  [[nodiscard]] std::span<const std::int64_t> skipped() const noexcept;
  /// For each observed value, the units that leave the test with it unfailed.
  [[nodiscard]] std::span<const std::int64_t> removed() const noexcept;

 private:
  struct Counts;
  explicit Scheme(Counts counts);
  std::shared_ptr<const Counts> counts_;
};

}  // namespace censorfit
