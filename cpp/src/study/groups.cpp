#include "study/groups.hpp"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <iterator>
#include <map>
#include <span>
#include <vector>

#include "data/rule.hpp"

namespace censorfit::detail {

namespace {

// These keep a group's tile in cache and its sums small.
constexpr std::size_t largest_shared = 512;
constexpr std::size_t most_members = 32;

void draw_together(PlanGroup& group, std::span<const Plan> plans) {
  const auto ranks_of = [&](const PlanGroup::Member& member) {
    return observed_ranks(plans[member.plan].rule().scheme.value());
  };
  std::vector<std::int64_t> all;
  for (const PlanGroup::Member& member : group.members)
    std::ranges::copy(ranks_of(member), std::back_inserter(all));
  std::ranges::sort(all);
  all.erase(std::unique(all.begin(), all.end()), all.end());
  group.drawn = Scheme::multiply(all, group.drawn.n());
  for (PlanGroup::Member& member : group.members) {
    if (plans[member.plan].size() == all.size()) continue;
    for (const std::int64_t rank : ranks_of(member)) {
      member.rows.push_back(
          static_cast<std::size_t>(std::ranges::lower_bound(all, rank) - all.begin()));
    }
  }
}

}  // namespace

std::vector<PlanGroup> group_plans(std::span<const Plan> plans) {
  std::vector<PlanGroup> groups;
  std::map<std::int64_t, std::size_t> open_group;  // By n.
  for (std::size_t i = 0; i != plans.size(); ++i) {
    const Plan& plan = plans[i];
    std::size_t index = groups.size();
    if (plan.rule().is_ranked() && !plan.rule().needs_order() && plan.size() <= largest_shared) {
      index = open_group.try_emplace(plan.n(), index).first->second;
    }
    if (index == groups.size()) groups.push_back({plan, {}});
    groups[index].members.push_back({i, {}});
    if (groups[index].members.size() == most_members) open_group.erase(plan.n());
  }
  for (PlanGroup& group : groups) {
    if (group.members.size() > 1) draw_together(group, plans);
  }
  return groups;
}

}  // namespace censorfit::detail
