// The profile of any target in any model, by climbs that hold the target fixed.
#pragma once

#include <vector>

#include "estimators/climb.hpp"
#include "inference/focus.hpp"

namespace censorfit::detail {

/// The parameters at which a target is most extreme.
struct Extreme {
  Standard standard;
  Point<double> at;
  double coordinate;  ///< Of the focus; infinite if the region does not bound it.
};

struct Foothold {
  Position position;
  double height;  ///< Minus infinity if the climb found no possible point.
};

/// Moves a support's edge that rests on a value just enough for that value to count as inside.
inline Point<double> off_the_edge(const Point<double>& at) {
  return {at.a - 1e-14 * abs(at.a), at.b};
}

/// The top of the nearest hill under a constraint, or the best point along a free edge of the
/// support.
Foothold climb_under(const Likelihood& data, const Problem& problem, const Constraint& constraint,
                     const Position& start);

/// The likelihood region of one sample, explored along ridges.
class Contour {
 public:
  Contour(const Likelihood& data, const Problem& problem, const Distribution& fit,
          const Foothold& summit)
      : data_(data), problem_(problem), fit_(fit), summit_(summit) {}

  /// Where the signed root of the likelihood ratio is `root`.
  Extreme reach(const Focus& focus, double root);

 private:
  void find_outposts(double root);

  const Likelihood& data_;
  const Problem& problem_;
  const Distribution& fit_;
  Foothold summit_;
  /// Points far out toward limiting families, where other ridges start, and the root they were
  /// sought for.
  std::vector<Foothold> outposts_;
  double explored_ = 0;
};

}  // namespace censorfit::detail
