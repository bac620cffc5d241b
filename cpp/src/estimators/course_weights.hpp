#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <memory>
#include <vector>

#include "data/rule.hpp"
#include "estimators/weights.hpp"

namespace censorfit::detail {

/// A closed form's weights for each course that a plan can take, worked out when first needed.
/// Any number of threads may share it.
class CourseWeights {
 public:
  CourseWeights(const Rule& rule, const Standard& standard, Method method, const Fixed& fixed)
      : rule_(rule),
        standard_(standard),
        method_(method),
        fixed_(fixed),
        kept_(rule.is_ranked() || rule.takes_rows() ? 0
                                                    : 2 * (std::min(rule.size, longest_kept) + 1)) {
  }
  CourseWeights(const CourseWeights&) = delete;
  CourseWeights& operator=(const CourseWeights&) = delete;
  ~CourseWeights() {
    for (const auto& weights : kept_) delete weights.load();
  }

  /// Those of a long course go into `spare`.
  const Weights& of(const Course& course, Weights& spare) const {
    const std::size_t early =
        rule_.kind == Rule::Kind::adaptive ? course.withdrawals.size() : course.failures;
    if (course.failures > longest_kept)
      return spare = amle_weights(standard_, course, method_, fixed_);
    std::atomic<const Weights*>& slot = kept_[2 * early + (course.clocked ? 1 : 0)];
    const Weights* known = slot.load(std::memory_order_acquire);
    if (known != nullptr) return *known;
    auto made = std::make_unique<const Weights>(amle_weights(standard_, course, method_, fixed_));
    return slot.compare_exchange_strong(known, made.get()) ? *made.release() : *known;
  }

 private:
  static constexpr std::size_t longest_kept = 2048;

  const Rule& rule_;
  const Standard& standard_;
  Method method_;
  Fixed fixed_;
  mutable std::vector<std::atomic<const Weights*>> kept_;
};

}  // namespace censorfit::detail
