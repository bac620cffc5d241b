#include "inference/shape_cover.hpp"

#include <algorithm>
#include <cstddef>
#include <optional>
#include <vector>

#include "math/search.hpp"

namespace censorfit::detail {

ShapeCover::ShapeCover(const Likelihood& data, const Freedom& freedom, const Standard& standard,
                       const Point<double>& summit)
    : data_(data),
      freedom_(freedom),
      path_(data, freedom, 0),
      summit_(path_.node_of(standard, ascend<3>(data, standard, freedom, summit))),
      nodes_{summit_},
      limit_{standard.search().lowest, standard.search().highest} {}

std::optional<PathNode> ShapeCover::at(double x) const {
  const auto distance = [x](const PathNode& node) { return abs(node.x() - x); };
  return path_.settle(*std::ranges::min_element(nodes_, {}, distance), x);
}

/// Walks on until the profile is well below the floor and still falling, or ends.
void ShapeCover::extend(double direction, double floor) {
  const ShapeRange& range = summit_.standard.search();
  const std::size_t side = direction > 0 ? 1 : 0;
  const double error = 1 / sqrt(max(-summit_.curvature, 1e-12));
  while (true) {
    const PathNode node = direction > 0 ? nodes_.back() : nodes_.front();
    if (node.value < floor - 3 && direction * node.slope < 0) return;
    const double room = direction * (limit_[side] - node.x());
    const double nearest = node.value < floor ? 0.01 : 1e-7;
    if (room <= (wall_[side] ? nearest * min(range.step, error) : 1e-9)) return;
    const double stride = min(range.step * (1 + 0.5 * abs(node.x() - range.start)),
                              max(error, 0.7 * abs(node.x() - summit_.x())));
    const double x = node.x() + direction * min(stride, wall_[side] ? 0.6 * room : room);
    if (const std::optional<PathNode> next = path_.settle(node, x)) {
      nodes_.insert(direction > 0 ? nodes_.end() : nodes_.begin(), *next);
    } else {
      limit_[side] = x;
      wall_[side] = true;
    }
  }
}

/// A hill between two nodes that lie below the floor may still rise above it.
void ShapeCover::uncover_hills(double floor) {
  for (std::size_t i = 0; i + 1 < nodes_.size();) {
    const PathNode& left = nodes_[i];
    const PathNode& right = nodes_[i + 1];
    const double width = right.x() - left.x();
    const double reach = min(left.value + left.slope * width, right.value - right.slope * width);
    const bool suspect = left.slope > 0 && right.slope < 0 && width > 1e-3 &&
                         max(left.value, right.value) < floor && reach > floor;
    const auto middle = suspect ? path_.settle(left, left.x() + width / 2) : std::nullopt;
    if (middle) {
      nodes_.insert(nodes_.begin() + static_cast<std::ptrdiff_t>(i) + 1, *middle);
    } else {
      ++i;
    }
  }
}

PathNode ShapeCover::crossing(const PathNode& inside, const PathNode& outside, double floor) const {
  const double peak = max(summit_.value, inside.value);
  const auto excess = [&](const PathNode& node) {
    return sqrt(max(peak - node.value, 0)) - sqrt(peak - floor);
  };
  PathNode last = inside;
  find_root(
      [&](double x) {
        const std::optional<PathNode> node = path_.settle(last, x);
        if (node) last = *node;
        return node ? excess(last) : infinity;
      },
      {inside.x(), excess(inside)}, {outside.x(), excess(outside)});
  return last;
}

ShapeCover::Edge ShapeCover::outermost(double direction) const {
  const std::size_t side = direction > 0 ? 1 : 0;
  if (!wall_[side]) return Edge::open;
  const double beyond = limit_[side] + 1e-3 * direction;
  const Standard standard = summit_.standard.at(beyond);
  if (is_unbounded(data_, standard, freedom_)) return Edge::spike;
  // With nothing else free, a shape whose support leaves out a value has no likelihood at all.
  const bool rigid = !freedom_.loc && !freedom_.scale;
  return rigid && !is_possible(data_, standard, summit_.at) ? Edge::closed : Edge::open;
}

std::vector<ShapeCover::Stretch> ShapeCover::above(double floor) {
  floor = min(floor, summit_.value - 1e-13);
  extend(-1, floor);
  extend(1, floor);
  uncover_hills(floor);
  const bool spiky = has_spikes(data_, summit_.standard.base(), freedom_);
  std::vector<Stretch> stretches;
  for (std::size_t first = 0; first != nodes_.size(); ++first) {
    if (nodes_[first].value < floor) continue;
    std::size_t last = first;
    while (last + 1 != nodes_.size() && nodes_[last + 1].value >= floor) ++last;
    const bool from_start = first == 0;
    const bool to_finish = last + 1 == nodes_.size();
    const bool holds_summit = nodes_[first].x() <= summit_.x() && summit_.x() <= nodes_[last].x();
    if (holds_summit || !spiky || !(from_start || to_finish)) {
      stretches.push_back(
          {from_start ? End{nodes_[first], outermost(-1)}
                      : End{crossing(nodes_[first], nodes_[first - 1], floor), Edge::closed},
           to_finish ? End{nodes_[last], outermost(1)}
                     : End{crossing(nodes_[last], nodes_[last + 1], floor), Edge::closed}});
    }
    first = last;
  }
  return stretches;
}

}  // namespace censorfit::detail
