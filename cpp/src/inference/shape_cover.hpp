// The shapes whose profile likelihood is above some floor.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "estimators/shape_path.hpp"

namespace censorfit::detail {

class ShapeCover {
 public:
  enum class Edge : std::uint8_t {
    closed,  ///< The profile falls through the floor.
    spike,   ///< Beyond it the likelihood is infinite.
    open,    ///< The profile is still above the floor where it can be followed no further.
  };
  struct End {
    PathNode node;
    Edge edge;
  };
  struct Stretch {
    End low;
    End high;
  };

  ShapeCover(const Likelihood& data, const Freedom& freedom, const Standard& standard,
             const Point<double>& summit);

  /// In rising order. A stretch that is only the foot of a spike is left out.
  std::vector<Stretch> above(double floor);
  /// The profile at a coordinate inside one of the stretches.
  [[nodiscard]] std::optional<PathNode> at(double x) const;

 private:
  void extend(double direction, double floor);
  void uncover_hills(double floor);
  [[nodiscard]] PathNode crossing(const PathNode& inside, const PathNode& outside,
                                  double floor) const;
  [[nodiscard]] Edge outermost(double direction) const;

  const Likelihood& data_;
  Freedom freedom_;
  ShapePath path_;
  PathNode summit_;
  std::vector<PathNode> nodes_;  // In rising order.
  /// How far each walk may go, downward first, and whether the profile is known to end before that.
  std::array<double, 2> limit_;
  std::array<bool, 2> wall_{};
};

}  // namespace censorfit::detail
