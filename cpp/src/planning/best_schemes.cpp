#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <mutex>
#include <vector>

#include "planning/shortlist.hpp"
#include "runtime/parallel.hpp"
#include "runtime/require.hpp"

namespace censorfit {

namespace {

using namespace detail;

/// Offers every scheme that starts with given numbers of units on test.
class Enumeration {
 public:
  Enumeration(const Rater& rater, std::size_t m, Shortlist& list)
      : rater_(rater), m_(m), list_(list), prefixes_(m, rater.start()) {}

  void run(const std::vector<std::size_t>& head) {
    for (std::size_t j = 0; j != head.size(); ++j)
      rater_.extend(prefixes_[j], head[j], prefixes_[j + 1]);
    descend(head.size());
  }

 private:
  void descend(std::size_t failures) {
    const Rater::Prefix& prefix = prefixes_[failures];
    const std::size_t most = prefix.on_test - 1;
    for (std::size_t on_test = failures == 0 ? most : m_ - failures; on_test <= most; ++on_test) {
      if (failures + 1 == m_) {
        list_.offer(rater_.finish(prefix, on_test), [&] { return removals(on_test); });
      } else {
        rater_.extend(prefix, on_test, prefixes_[failures + 1]);
        descend(failures + 1);
      }
    }
    checkpoint(100 * static_cast<double>(most));
  }

  [[nodiscard]] std::vector<std::int64_t> removals(std::size_t last) const {
    std::vector<std::int64_t> removed;
    const auto on_test = [&](std::size_t j) {
      return j < m_ ? prefixes_[j].on_test : j == m_ ? last : 0;
    };
    for (std::size_t j = 1; j <= m_; ++j)
      removed.push_back(static_cast<std::int64_t>(on_test(j) - on_test(j + 1) - 1));
    return removed;
  }

  const Rater& rater_;
  std::size_t m_;
  Shortlist& list_;
  std::vector<Rater::Prefix> prefixes_;
};

double choose(std::size_t n, std::size_t k) {
  double count = 1;
  for (std::size_t i = 1; i <= std::min(k, n - k); ++i)
    count = count * static_cast<double>(n + 1 - i) / static_cast<double>(i);
  return count;
}

/// Cuts the search into starts, none of which has more than `largest` schemes.
void collect_heads(std::vector<std::size_t>& head, std::size_t m, double largest,
                   std::vector<std::vector<std::size_t>>& heads) {
  const std::size_t left = m - head.size();
  if (left <= 1 || choose(head.back() - 1, left) <= largest) {
    heads.push_back(head);
    return;
  }
  for (std::size_t on_test = head.back() - 1; on_test >= left; --on_test) {
    head.push_back(on_test);
    collect_heads(head, m, largest, heads);
    head.pop_back();
  }
}

void check_search(const SchemeSearch& search) {
  if (search.n < 1 || search.n > SchemeSearch::max_units)
    reject("n must be from 1 to ", SchemeSearch::max_units, ", got ", search.n);
  const auto least = std::max<std::int64_t>(std::ssize(search.estimated), 1);
  if (search.m > search.n) reject("m must be at most n, which is ", search.n, ", got ", search.m);
  if (search.m < least) {
    reject("m must be at least ", least, ", one failure for each estimated parameter, got ",
           search.m);
  }
  if (search.keep < 1 || search.keep > 10'000)
    reject("keep must be from 1 to 10000, got ", search.keep);
  if (std::isnan(search.max_duration)) reject("max_duration must be a number, got nan");
}

}  // namespace

BestSchemes best_schemes(const SchemeSearch& search, const Execution& execution) {
  const Supervisor supervisor(execution);
  check_search(search);
  const auto n = static_cast<std::size_t>(search.n);
  const auto m = static_cast<std::size_t>(search.m);
  const Rater rater(search);
  const auto all_at = [&](std::size_t stage) {
    std::vector<std::int64_t> removed(m);
    removed[stage] = search.n - search.m;
    const Rater::Rating rating = SchemeRater(rater, m)(removed);
    return RatedScheme{removed, rating.value, rating.duration};
  };
  BestSchemes found{
      .best = {}, .frontier = {}, .type_ii = all_at(m - 1), .count = choose(n - 1, m - 1)};
  if (found.type_ii.mean_duration > search.max_duration) {
    reject("no scheme ends by max_duration = ", search.max_duration,
           " on average; the shortest takes ", found.type_ii.mean_duration);
  }
  found.exhaustive = found.count <= search.max_exhaustive.value_or(3e9 / static_cast<double>(n)) ||
                     found.count == 1;
  std::vector<std::vector<std::size_t>> heads(m == 1 ? 1 : 0);
  if (std::vector<std::size_t> head{n}; found.exhaustive && m != 1)
    collect_heads(head, m, max(found.count / 256, 2000), heads);

  const Shortlist empty(search, found.type_ii.mean_duration, all_at(0).mean_duration);
  Shortlist all = empty;
  std::mutex mutex;
  plan_progress(0, 1);
  parallel_each(found.exhaustive ? heads.size() : local_walks,
                found.exhaustive ? 100 * found.count / static_cast<double>(heads.size()) : 1e7,
                [&](std::size_t i) {
                  Shortlist own = empty;
                  found.exhaustive ? Enumeration(rater, m, own).run(heads[i])
                                   : search_locally(search, rater, i, own);
                  const std::scoped_lock lock(mutex);
                  all.merge(own);
                });
  found.best = all.best();
  found.frontier = all.frontier();
  if (found.best.empty()) reject("no scheme of ", m, " failures can tell these parameters apart");
  return found;
}

}  // namespace censorfit
