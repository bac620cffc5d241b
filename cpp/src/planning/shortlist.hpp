#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <tuple>
#include <vector>

#include "censorfit/planning.hpp"
#include "planning/rater.hpp"

namespace censorfit::detail {

/// The best schemes seen so far, and the best in each of a few bands of duration. What it holds in
/// the end does not depend on the order in which they came.
class Shortlist {
 public:
  Shortlist(const SchemeSearch& search, double shortest, double longest)
      : keep_(search.keep),
        // The shortest scheme must pass, in whatever order its duration was summed.
        max_duration_(max(search.max_duration, shortest + 1e-13 * abs(shortest))),
        shortest_(shortest),
        per_band_(std::isfinite(longest) && longest > shortest ? (bands - 1) / (longest - shortest)
                                                               : 0) {
    for (RatedScheme& band : bands_) band.value = infinity;
  }

  /// `removed()` is called only for a scheme that may be kept.
  template <class Removed>
  void offer(const Rater::Rating& rating, Removed removed) {
    const double place = (rating.duration - shortest_) * per_band_;
    RatedScheme& band =
        bands_[place > 0 ? static_cast<std::size_t>(min(place + 0.999, bands - 1)) : 0];
    const bool allowed = rating.duration <= max_duration_ && rating.value <= threshold_;
    if ((!allowed && rating.value > band.value) || !(rating.value < infinity)) return;
    const RatedScheme scheme{removed(), rating.value, rating.duration};
    if (is_better(scheme, band)) band = scheme;
    const auto at = std::ranges::lower_bound(best_, scheme, is_better);
    if (!allowed || (at != best_.end() && at->removed == scheme.removed)) return;
    best_.insert(at, scheme);
    if (best_.size() > keep_) best_.pop_back();
    if (best_.size() == keep_) threshold_ = best_.back().value;
  }

  void merge(const Shortlist& other) {
    for (const std::span<const RatedScheme> list :
         {std::span(other.best_), std::span<const RatedScheme>(other.bands_)}) {
      for (const RatedScheme& scheme : list)
        offer({scheme.value, scheme.mean_duration}, [&] { return scheme.removed; });
    }
  }

  [[nodiscard]] const std::vector<RatedScheme>& best() const { return best_; }
  [[nodiscard]] std::vector<RatedScheme> frontier() const {
    std::vector<RatedScheme> steps;
    for (const RatedScheme& band : bands_) {
      if (band.value < (steps.empty() ? infinity : steps.back().value)) steps.push_back(band);
    }
    return steps;
  }

 private:
  static constexpr std::size_t bands = 64;

  static bool is_better(const RatedScheme& a, const RatedScheme& b) {
    return std::tie(a.value, a.mean_duration, a.removed) <
           std::tie(b.value, b.mean_duration, b.removed);
  }

  std::size_t keep_;
  double max_duration_;
  double shortest_;
  double per_band_;
  double threshold_ = infinity;
  std::vector<RatedScheme> best_;
  std::array<RatedScheme, bands> bands_;
};

/// Offers the schemes along one seeded walk that climbs by moving withdrawals between stages.
void search_locally(const SchemeSearch& search, const Rater& rater, std::size_t walk,
                    Shortlist& list);
inline constexpr std::size_t local_walks = 16;

/// Rates whole schemes, and keeps the work on the removals that they start with.
class SchemeRater {
 public:
  SchemeRater(const Rater& rater, std::size_t m) : rater_(rater), prefixes_(m, rater.start()) {}

  Rater::Rating operator()(const std::vector<std::int64_t>& removed) {
    std::size_t on_test = prefixes_[0].on_test - 1;
    for (std::size_t j = 1; j != prefixes_.size(); ++j) {
      if (j > valid_ || prefixes_[j].on_test != on_test) {
        rater_.extend(prefixes_[j - 1], on_test, prefixes_[j]);
        valid_ = j;
      }
      on_test -= 1 + static_cast<std::size_t>(removed[j - 1]);
    }
    Rater::Rating rating{};
    rater_.finish(prefixes_.back(), {&rater_.last(on_test), 1}, &rating);
    return rating;
  }

 private:
  const Rater& rater_;
  std::vector<Rater::Prefix> prefixes_;
  std::size_t valid_ = 0;
};

}  // namespace censorfit::detail
