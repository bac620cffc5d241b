#include "simulation/groups.hpp"

#include <algorithm>
#include <cstdint>
#include <map>

#include "data/stages.hpp"

namespace censorfit::detail {

namespace {

// These keep a group's tile in cache and its sums small.
constexpr std::size_t largest_shared = 512;
constexpr std::size_t most_members = 32;

void draw_together(SchemeGroup& group, std::span<const Scheme> schemes) {
  std::vector<std::int64_t> all;
  for (const SchemeGroup::Member& member : group.members) {
    const std::vector<std::int64_t> ranks = observed_ranks(schemes[member.scheme]);
    all.insert(all.end(), ranks.begin(), ranks.end());
  }
  std::ranges::sort(all);
  all.erase(std::unique(all.begin(), all.end()), all.end());
  group.drawn = Scheme::multiply(all, group.drawn.n());
  for (SchemeGroup::Member& member : group.members) {
    if (schemes[member.scheme].size() == all.size()) continue;
    for (const std::int64_t rank : observed_ranks(schemes[member.scheme])) {
      member.rows.push_back(
          static_cast<std::size_t>(std::ranges::lower_bound(all, rank) - all.begin()));
    }
  }
}

}  // namespace

std::vector<SchemeGroup> group_schemes(std::span<const Scheme> schemes) {
  std::vector<SchemeGroup> groups;
  std::map<std::int64_t, std::size_t> open_group;  // By n.
  for (std::size_t i = 0; i != schemes.size(); ++i) {
    const Scheme& scheme = schemes[i];
    std::size_t index = groups.size();
    if (!scheme.is_progressive() && scheme.size() <= largest_shared) {
      index = open_group.try_emplace(scheme.n(), index).first->second;
    }
    if (index == groups.size()) groups.push_back({scheme, {}});
    groups[index].members.push_back({i, {}});
    if (groups[index].members.size() == most_members) open_group.erase(scheme.n());
  }
  for (SchemeGroup& group : groups) {
    if (group.members.size() > 1) draw_together(group, schemes);
  }
  return groups;
}

}  // namespace censorfit::detail
