// Estimates with the data they came from: what the public Fits works on.
#pragma once

#include <cstddef>
#include <functional>
#include <span>
#include <string_view>
#include <vector>

#include "inference/intervals.hpp"

namespace censorfit::detail {

struct FitSet {
  const Solver& solver;
  Observations data;
  std::span<const Estimate> estimates;

  [[nodiscard]] std::size_t size() const { return estimates.size(); }
  /// Throws unless the data follow a plan.
  void require_plan(std::string_view purpose) const;

  /// One fit, and scratch memory.
  struct Item {
    std::size_t index;
    const Distribution& fit;
    const Sample& sample;
    Likelihood& scratch;
  };
  /// Visits each fit that has an estimate, from several threads.
  void for_each(double nanoseconds_each, const std::function<void(const Item&)>& visit) const;

  /// Results with `each` elements a fit. Samples with gaps are complete samples of their own sizes,
  /// so `compute` gets those of one size at a time.
  template <class Result, class Compute>
  std::vector<Result> by_plan(std::size_t each, Compute compute) const {
    if (solver.rule().kind != Rule::Kind::gaps) return compute(*this);
    std::vector<Result> all(size() * each);
    if constexpr (std::is_same_v<Result, double>) std::ranges::fill(all, not_a_number);
    for_each_size([&](const FitSet& group, std::span<const std::size_t> members) {
      const std::vector<Result> some = compute(group);
      for (std::size_t i = 0; i != some.size(); ++i)
        all[members[i / each] * each + i % each] = some[i];
    });
    return all;
  }

 private:
  void for_each_size(
      const std::function<void(const FitSet&, std::span<const std::size_t>)>& visit) const;
};

std::vector<Interval> prediction_intervals(const FitSet& fits, const Unobserved& unit,
                                           const Levels& levels, const Simulation& simulation);
/// The same under a plan with a clock.
std::vector<Interval> timed_predictions(const FitSet& fits, const Unobserved& unit,
                                        const Levels& levels, const Simulation& simulation);

std::vector<FitTest> fit_tests(const FitSet& fits, const Simulation& asked);

}  // namespace censorfit::detail
