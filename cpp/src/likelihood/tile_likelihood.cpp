#include "likelihood/tile_likelihood.hpp"

#include <algorithm>
#include <array>
#include <cstddef>
#include <numeric>
#include <vector>

namespace censorfit::detail {

TermLayout::TermLayout(const Rule& rule, Objective objective, const Kernels& kernels)
    : objective_(objective) {
  const Course& course = rule.ranked;
  const double spacing = objective == Objective::spacings ? 1 : 0;
  for (std::size_t j = 0; j != course.failures; ++j) {
    const double below = course.skipped(j) + spacing;
    const double above = course.removed(j) + (j + 1 == course.failures ? spacing : 0);
    const std::array<double, term_kinds> units{1 - spacing, j == 0 ? below : 0, above,
                                               j == 0 ? 0 : below};
    for (std::size_t kind = 0; kind != term_kinds; ++kind) {
      if (units[kind] == 0) continue;
      lists_[kind].index.push_back(j);
      lists_[kind].weight.insert(lists_[kind].weight.end(), kernels.vector_width, units[kind]);
    }
  }
}

LaneSet TileLikelihood::assign(const Tile& tile, const TermLayout& layout, LaneSet lanes,
                               const Column<double>& center, const Column<double>& spread) {
  using enum TermKind;
  const Rule& rule = *tile.rule;
  const bool spacings = layout.objective() == Objective::spacings;
  if (rule.takes_rows() || (spacings && !rule.is_ranked())) {
    return assign_rows(tile, layout.objective(), lanes, center, spread);
  }
  const std::size_t room = (5 * tile.height + 2) * tile_width;
  if (scratch_.size() < room) scratch_.resize(room);
  if (rule.is_ranked()) {
    kernels_->gather_ranked({layout.list(exact), layout.list(left), layout.list(right),
                             layout.list(interval), spacings},
                            tile.row(0), lanes, center.data(), spread.data(), scratch_.data(),
                            terms_.data());
    return 0;
  }
  courses_ = {};
  LaneSet empty = 0;
  for_each_lane(lanes, [&](std::size_t lane) {
    const Course course = rule.course(tile.early[lane]);
    if (course.failures == 0) empty |= only(lane);
    courses_.failures[lane] = static_cast<double>(course.failures);
    courses_.withdrawals[lane] = static_cast<double>(course.withdrawals.size());
    courses_.left[lane] = course.left;
  });
  kernels_->gather_timed(layout.list(right), courses_, tile.row(0), tile.height, lanes,
                         center.data(), spread.data(), scratch_.data(), terms_.data());
  return empty;
}

LaneSet TileLikelihood::assign_rows(const Tile& tile, Objective objective, LaneSet lanes,
                                    const Column<double>& center, const Column<double>& spread) {
  LaneSet collapsed = 0;
  std::array<std::size_t, term_kinds> longest{};
  for (std::size_t lane = 0; lane != tile_width; ++lane) {
    Entries& entries = entries_[lane];
    for (std::vector<Entry>& list : entries) list.clear();
    outlines_[lane] = {.low = {0}, .high = {1}};
    if ((lanes & only(lane)) == 0) continue;
    outlines_[lane] =
        for_each_term(tile.sample(lane), {.center = center[lane], .spread = spread[lane]},
                      objective, [&](TermKind kind, double at, double upper, double weight) {
                        entries[static_cast<std::size_t>(kind)].push_back({at, upper, weight});
                      });
    if (!(outlines_[lane].low.at < outlines_[lane].high.at)) collapsed |= only(lane);
    for (std::size_t kind = 0; kind != term_kinds; ++kind)
      longest[kind] = std::max(longest[kind], entries[kind].size());
  }
  const std::size_t room =
      (3 * std::accumulate(longest.begin(), longest.end(), std::size_t{1})) * tile_width;
  if (scratch_.size() < room) scratch_.resize(room);
  double* next = scratch_.data();
  for (std::size_t v = 0; v * kernels_->vector_width != tile_width; ++v)
    terms_[v] = lay_out(v * kernels_->vector_width, next);
  return collapsed;
}

/// A term that a sample lacks lies between its anchors, with no weight.
Terms TileLikelihood::lay_out(std::size_t first, double*& next) const {
  const std::size_t width = kernels_->vector_width;
  const double* uppers = nullptr;
  const auto list = [&](TermKind which) -> TermList {
    const auto kind = static_cast<std::size_t>(which);
    std::size_t count = 0;
    for (std::size_t k = 0; k != width; ++k)
      count = std::max(count, entries_[first + k][kind].size());
    double* const at = next;
    double* const weight = at + count * width;
    double* const upper = weight + count * width;
    for (std::size_t k = 0; k != width; ++k) {
      const std::vector<Entry>& entries = entries_[first + k][kind];
      const Outline& outline = outlines_[first + k];
      const Entry padding{(outline.low.at + outline.high.at) / 2, outline.high.at, 0};
      for (std::size_t i = 0; i != count; ++i) {
        const Entry& entry = i < entries.size() ? entries[i] : padding;
        at[i * width + k] = entry.at;
        weight[i * width + k] = entry.weight;
        if (which == TermKind::interval) upper[i * width + k] = entry.upper;
      }
    }
    uppers = upper;
    next = which == TermKind::interval ? upper + count * width : upper;
    return {at, weight, count};
  };
  using enum TermKind;
  const Terms terms{list(exact), list(left), list(right), list(interval), uppers, next, false};
  for (std::size_t k = 0; k != width; ++k) *next++ = outlines_[first + k].exact_count;
  return terms;
}

void TileLikelihood::reset_places(const Point<double>& at) {
  std::ranges::fill(places.a, at.a);
  std::ranges::fill(places.b, at.b);
}

void TileLikelihood::set_place(std::size_t lane, const Standard& standard,
                               const Point<double>& at) {
  const FamilyState& state = standard.state();
  places.a[lane] = at.a;
  places.b[lane] = at.b;
  for (std::size_t i = 0; i != max_shapes; ++i) places.shape[i][lane] = state.shape[i];
  places.coordinate[lane] = state.coordinate;
  places.lower[lane] = state.lower;
  places.upper[lane] = state.upper;
}

void TileLikelihood::evaluate(const Standard& standard, std::size_t free_shapes, LaneSet lanes) {
  free_shapes_ = free_shapes;
  active_ = standard.state().active;
  kernels_->tile_likelihood[std::min<std::size_t>(free_shapes, 2)](terms_.data(), standard.state(),
                                                                   places, lanes, jets_);
}

FullJet TileLikelihood::jet(std::size_t lane) const {
  const auto read = [lane](const double* column) { return column[lane]; };
  if (free_shapes_ == 0) return padded<max_parameters>(jets_.jet<2>(read));
  return free_shapes_ == 1 ? widened(jets_.jet<3>(read), active_) : jets_.jet<max_parameters>(read);
}

}  // namespace censorfit::detail
