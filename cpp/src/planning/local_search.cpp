#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "planning/shortlist.hpp"
#include "runtime/parallel.hpp"
#include "sampling/stream.hpp"

namespace censorfit::detail {

namespace {

using Removals = std::vector<std::int64_t>;

class Walk {
 public:
  Walk(const SchemeSearch& search, const Rater& rater, std::size_t index, Shortlist& list)
      : search_(search),
        m_(static_cast<std::size_t>(search.m)),
        rate_(rater, m_),
        list_(list),
        stream_(key_for(search.seed, Purpose::samples), index),
        cost_(2 * static_cast<double>(search.m * (search.n - search.m + 10))),
        here_(m_) {
    // The best schemes mostly withdraw at few stages, so each walk starts with one.
    here_[(m_ - 1) * index / (local_walks - 1)] = search.n - search.m;
    score_ = score(here_);
  }

  void run() {
    descend();
    // A limit on the duration leaves steps that only several moves together can take.
    const double kicks = std::isinf(search_.max_duration) ? 20 : 300;
    for (int kick = 0; kick < kicks && spent_ < budget; ++kick) {
      const Removals before = here_;
      const Score best = score_;
      for (std::size_t moves = 2 + below(3); moves != 0; --moves) shift_at_random();
      score_ = score(here_);
      descend();
      if (score_ <= best) continue;
      here_ = before;
      score_ = best;
    }
  }

 private:
  /// Nanoseconds, by the estimate of the cost, so that the result does not depend on the machine.
  static constexpr double budget = 1e9;
  /// The excess of the duration comes first.
  using Score = std::pair<double, double>;

  Score score(const Removals& removed) {
    const Rater::Rating rating = rate_(removed);
    list_.offer(rating, [&] { return removed; });
    checkpoint(cost_);
    spent_ += cost_;
    return {rating.duration > search_.max_duration ? rating.duration : -infinity, rating.value};
  }

  std::size_t below(std::size_t count) {
    return std::min(static_cast<std::size_t>(stream_.uniform() * static_cast<double>(count)),
                    count - 1);
  }

  void shift_at_random() {
    std::size_t from = below(m_);
    while (here_[from] == 0) from = (from + 1) % m_;
    const auto units = 1 + static_cast<std::int64_t>(
                               below(below(2) == 0 ? 1 : static_cast<std::size_t>(here_[from])));
    here_[from] -= units;
    here_[below(m_)] += units;
  }

  bool try_shift(std::size_t from, std::size_t to, std::int64_t units) {
    if (to >= m_ || units > here_[from] || spent_ > 3 * budget) return false;
    here_[from] -= units;
    here_[to] += units;
    if (const Score trial = score(here_); trial < score_) {
      score_ = trial;
      return true;
    }
    here_[from] += units;
    here_[to] -= units;
    return false;
  }

  /// Tries the nearest stages, ever more distant ones, and both ends.
  bool improve(std::size_t from, std::int64_t units) {
    for (std::size_t distance = 1; distance < m_; distance += 1 + distance / 4) {
      if (try_shift(from, from + distance, units) || try_shift(from, from - distance, units))
        return true;
    }
    return (from != 0 && try_shift(from, 0, units)) ||
           (from + 1 != m_ && try_shift(from, m_ - 1, units));
  }

  void descend() {
    for (bool moved = true; moved;) {
      moved = false;
      for (std::size_t from = 0; from != m_; ++from) {
        for (std::int64_t units = here_[from]; units != 0; units /= 2)
          moved = improve(from, units) || moved;
      }
    }
  }

  const SchemeSearch& search_;
  std::size_t m_;
  SchemeRater rate_;
  Shortlist& list_;
  Stream stream_;
  double cost_;
  double spent_ = 0;
  Removals here_;
  Score score_;
};

}  // namespace

void search_locally(const SchemeSearch& search, const Rater& rater, std::size_t walk,
                    Shortlist& list) {
  Walk(search, rater, walk, list).run();
}

}  // namespace censorfit::detail
