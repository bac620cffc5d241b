#include "inference/fit_set.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <iterator>
#include <map>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "runtime/parallel.hpp"
#include "runtime/require.hpp"

namespace censorfit::detail {

void FitSet::require_plan(std::string_view purpose) const {
  if (solver.rule().kind != Rule::Kind::unplanned) return;
  reject(
      purpose,
      " needs a scheme that says how a new sample would be censored, and Censored data have none");
}

void FitSet::for_each(double nanoseconds_each,
                      const std::function<void(const Item&)>& visit) const {
  const std::size_t block = tasks_per_block(nanoseconds_each);
  const auto run = [&](std::size_t index, Likelihood& scratch) {
    std::vector<double> spare;
    for (std::size_t i = index * block; i != std::min(size(), (index + 1) * block); ++i) {
      if (!has_estimate(estimates[i].status)) continue;
      const std::optional<Sample> sample =
          read_sample(solver.rule(), data[i], spare, OnFault::explain);
      if (sample) visit({i, solver.model().distribution(estimates[i]), *sample, scratch});
    }
  };
  if (size() == 1) {
    // Outside a loop, a simulation for the one fit can use the threads.
    Likelihood scratch;
    run(0, scratch);
    return;
  }
  parallel_for(
      divide_up(size(), block), nanoseconds_each * static_cast<double>(block), [&]() -> Task {
        return [&, scratch = Likelihood()](std::size_t index) mutable { run(index, scratch); };
      });
}

void FitSet::for_each_size(
    const std::function<void(const FitSet&, std::span<const std::size_t>)>& visit) const {
  const auto is_present = [](double x) { return !std::isnan(x); };
  std::map<std::int64_t, std::vector<std::size_t>> groups;
  for (std::size_t i = 0; i != size(); ++i) {
    if (has_estimate(estimates[i].status))
      groups[std::ranges::count_if(data[i].values, is_present)].push_back(i);
  }
  for (const auto& [length, members] : groups) {
    std::vector<double> values;
    std::vector<Estimate> chosen;
    for (const std::size_t i : members) {
      std::ranges::copy_if(data[i].values, std::back_inserter(values), is_present);
      chosen.push_back(estimates[i]);
    }
    const Solver complete(solver.model(), Scheme::complete(length), solver.method());
    visit({complete, {values, {}, static_cast<std::size_t>(length), members.size()}, chosen},
          members);
  }
}

}  // namespace censorfit::detail
