// The law of the signed root of the likelihood ratio at the true parameters. It depends on few
// numbers: the free shapes, where the clock falls in the distribution, and the level of a
// reliability. Its quantiles are simulated at the nodes of a fixed lattice over those, as needed.
#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <mutex>
#include <optional>

#include "inference/intervals.hpp"

namespace censorfit::detail {

class RootTable {
 public:
  /// The request must outlive the table. Any number of threads may share it.
  explicit RootTable(const IntervalRequest& request);

  /// The quantiles at the request's coordinate levels, if this is the true distribution.
  [[nodiscard]] Interval at(const Distribution& truth) const;

 private:
  // After the shapes.
  enum Axis : std::uint8_t { clock = max_shapes, span, level, axes };
  using Place = std::array<double, axes>;
  struct Entry {
    std::mutex mutex;
    std::optional<Interval> quantiles;
  };

  void find_marks();
  [[nodiscard]] Place place_of(const Distribution& truth) const;
  [[nodiscard]] Distribution distribution_at(const Place& place) const;
  [[nodiscard]] Interval node(const Place& place) const;
  [[nodiscard]] Interval simulate(const Place& place) const;

  const IntervalRequest& request_;
  const Model& model_;
  /// The request's own, if that maximises.
  std::optional<Solver> own_;
  const Solver& solver_;
  Frame base_;
  /// Two times that pin the plan down, on the scale of the base family; one, if they are equal.
  std::array<double, 2> marks_{};
  Interval normal_;
  mutable std::mutex mutex_;
  mutable std::map<Place, Entry> nodes_;
};

}  // namespace censorfit::detail
