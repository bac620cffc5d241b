#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <mutex>
#include <span>
#include <utility>
#include <vector>

#include "planning/shortlist.hpp"
#include "runtime/parallel.hpp"
#include "runtime/require.hpp"

namespace censorfit {

namespace {

using namespace detail;

double choose(std::size_t n, std::size_t k) {
  double count = 1;
  for (std::size_t i = 1; i <= std::min(k, n - k); ++i)
    count = count * static_cast<double>(n + 1 - i) / static_cast<double>(i);
  return count;
}

/// All ways to end a scheme, in rising order of their first number on test.
struct Endings {
  std::size_t length = 0;
  std::vector<std::vector<std::size_t>> on_test;
  std::vector<Rater::Ending> adds;

  /// The first so many can follow a failure with these units on test before it.
  [[nodiscard]] std::size_t count_after(std::size_t units) const {
    const auto fits = [&](const auto& numbers) { return length == 0 || numbers.front() < units; };
    return static_cast<std::size_t>(std::ranges::partition_point(on_test, fits) - on_test.begin());
  }
};

/// They are as long as the cache allows, since a scheme then costs just one short sum.
Endings all_endings(const Rater& rater, std::size_t n, std::size_t m) {
  constexpr double most_rows = 65'536;
  Endings endings;
  endings.on_test.emplace_back();
  endings.adds.emplace_back();
  for (std::size_t length = 1; length <= m / 2; ++length) {
    if (length > 1 && choose(n - m + length, length) * static_cast<double>(n) > most_rows) break;
    Endings longer{length, {}, {}};
    for (std::size_t units = length; units <= n - m + length; ++units) {
      for (std::size_t i = 0, count = endings.count_after(units); i != count; ++i) {
        longer.adds.push_back(rater.prepend(units, endings.adds[i]));
        auto& numbers = longer.on_test.emplace_back(endings.on_test[i]);
        numbers.insert(numbers.begin(), units);
      }
    }
    endings = std::move(longer);
  }
  return endings;
}

/// Offers every scheme that starts with given numbers of units on test.
class Enumeration {
 public:
  Enumeration(const Rater& rater, const Endings& endings, std::size_t m, Shortlist& list)
      : rater_(rater),
        endings_(endings),
        m_(m),
        list_(list),
        prefixes_(m + 1 - endings.length, rater.start()),
        ratings_(endings.adds.size()) {}

  void run(const std::vector<std::size_t>& head) {
    for (std::size_t j = 0; j != head.size(); ++j)
      rater_.extend(prefixes_[j], head[j], prefixes_[j + 1]);
    descend(head.size());
  }

 private:
  void descend(std::size_t failures) {
    const Rater::Prefix& prefix = prefixes_[failures];
    if (failures + 1 == prefixes_.size()) return finish(prefix);
    for (std::size_t on_test = m_ - failures; on_test != prefix.on_test; ++on_test) {
      rater_.extend(prefix, on_test, prefixes_[failures + 1]);
      descend(failures + 1);
    }
  }

  void finish(const Rater::Prefix& prefix) {
    const std::size_t count = endings_.count_after(prefix.on_test);
    rater_.finish(prefix, std::span(endings_.adds).first(count), ratings_.data());
    for (std::size_t i = 0; i != count; ++i)
      list_.offer(ratings_[i], [&] { return removals(endings_.on_test[i]); });
    checkpoint(100 * static_cast<double>(count));
  }

  [[nodiscard]] std::vector<std::int64_t> removals(std::span<const std::size_t> last) const {
    const std::size_t start = prefixes_.size();
    const auto on_test = [&](std::size_t j) {
      return j < start ? prefixes_[j].on_test : j <= m_ ? last[j - start] : 0;
    };
    std::vector<std::int64_t> removed(m_);
    for (std::size_t j = 1; j <= m_; ++j)
      removed[j - 1] = static_cast<std::int64_t>(on_test(j) - on_test(j + 1) - 1);
    return removed;
  }

  const Rater& rater_;
  const Endings& endings_;
  std::size_t m_;
  Shortlist& list_;
  std::vector<Rater::Prefix> prefixes_;
  std::vector<Rater::Rating> ratings_;
};

/// Cuts the search into starts that have at most `largest` schemes, or leave only an ending.
void collect_heads(std::vector<std::size_t>& head, std::size_t m, std::size_t ending,
                   double largest, std::vector<std::vector<std::size_t>>& heads) {
  const std::size_t left = m - head.size();
  if (left == ending || choose(head.back() - 1, left) <= largest) {
    heads.push_back(head);
    return;
  }
  for (std::size_t on_test = head.back() - 1; on_test >= left; --on_test) {
    head.push_back(on_test);
    collect_heads(head, m, ending, largest, heads);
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
  Endings endings;
  std::vector<std::vector<std::size_t>> heads;
  if (std::vector<std::size_t> head{n}; found.exhaustive && found.count != 1) {
    endings = all_endings(rater, n, m);
    collect_heads(head, m, endings.length, max(found.count / 256, 2000), heads);
  }

  const Shortlist empty(search, found.type_ii.mean_duration, all_at(0).mean_duration);
  Shortlist all = empty;
  if (const RatedScheme& only = found.type_ii; found.count == 1)
    all.offer({only.value, only.mean_duration}, [&] { return only.removed; });
  std::mutex mutex;
  plan_progress(0, 1);
  parallel_each(
      found.exhaustive ? heads.size() : local_walks,
      found.exhaustive ? 100 * found.count / max(static_cast<double>(heads.size()), 1) : 1e7,
      [&](std::size_t i) {
        Shortlist own = empty;
        found.exhaustive ? Enumeration(rater, endings, m, own).run(heads[i])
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
