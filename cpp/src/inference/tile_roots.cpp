#include "inference/tile_roots.hpp"

#include <cmath>
#include <cstddef>
#include <vector>

#include "inference/contour.hpp"

namespace censorfit::detail {

namespace {

class TileRoots {
 public:
  TileRoots(const Solver& solver, const Standard& standard, const Constraint& truth,
            Replicas& replicas)
      : solver_(solver),
        problem_(solver.model().problem),
        standard_(standard),
        truth_(truth),
        replicas_(replicas),
        lanes_(replicas.workspace.lanes) {
    roots_.fill(not_a_number);
  }

  Column<double> run() {
    LaneSet& wanted = replicas_.tile.lanes;
    const bool climbs = problem_.free_shapes() != 0 && !solver_.rests_on_edge();
    if (climbs) wanted = by_climbs(wanted);
    if (wanted == 0) return roots_;
    const TileSolutions& fits = replicas_.solve();
    const LaneSet careful = climbs || solver_.rests_on_edge() ? fits.found() : by_newton(fits);
    for_each_lane(careful, [&](std::size_t lane) { one_sample(lane, position_of(fits, lane)); });
    return roots_;
  }

 private:
  [[nodiscard]] Position position_of(const TileSolutions& fits, std::size_t lane) const {
    return {standard_.with_shapes(fits.shapes_at(lane)),
            {fits.loc[lane] / fits.scale[lane], 1 / fits.scale[lane]}};
  }

  [[nodiscard]] double shortfall(const Position& fit) const {
    if (truth_.kind == Constraint::Kind::axis) {
      return truth_.axis == 1 ? fit.at.b - 1
                              : truth_.value - fit.standard.coordinates()[truth_.axis - 2];
    }
    const bool moves = truth_.kind == Constraint::Kind::probability && problem_.free_shapes() != 0;
    return fit.at.b * truth_.value - fit.at.a -
           (moves ? fit.standard.quantile(truth_.tails) : truth_.value);
  }

  static double root_of(double drop, double sign) {
    return std::copysign(sqrt(2 * max(drop, 0)), sign);
  }

  /// This and the next return the samples that they leave to careful code.
  LaneSet by_newton(const TileSolutions& fits) {
    const LaneSet left = lanes_.assign_standard(replicas_.tile, solver_.layout(), fits.found());
    const LaneSet taken = fits.found() & ~left;
    Column<double> signs{};
    for_each_lane(taken, [&](std::size_t lane) {
      const Position fit = position_of(fits, lane);
      lanes_.set_place(lane, fit.standard, fit.at);
      signs[lane] = shortfall(fit);
    });
    lanes_.evaluate(standard_, 0, taken);
    const bool both = problem_.freedom.loc && problem_.freedom.scale;
    const bool of_scale = truth_.kind == Constraint::Kind::axis;
    lanes_.reset_places();
    const LaneSet open =
        lanes_.ascend(standard_, {both && of_scale, both && !of_scale, truth_.value}, taken);
    for_each_lane(taken, [&](std::size_t lane) {
      roots_[lane] = root_of(lanes_.jets().part[0][lane] - lanes_.heights[lane], signs[lane]);
    });
    return left | open;
  }

  /// Both climbs start at the truth. A full search for other hills would cost many times more, and
  /// seldom finds one; a sample with no top above the truth counts as having no estimate.
  LaneSet by_climbs(LaneSet wanted) {
    const LaneSet left = lanes_.assign_standard(replicas_.tile, solver_.layout(), wanted);
    const auto climb_all = [&](LaneSet lanes, const Constraint* constraint, auto visit) {
      std::vector<Climb>& climbs = replicas_.workspace.climbs;
      climbs.assign(static_cast<std::size_t>(std::popcount(lanes)),
                    Climb(problem_, {standard_}, constraint, 1e-6));
      replicas_.workspace.run_climbs(problem_, lanes);
      const Climb* climb = climbs.data();
      for_each_lane(lanes, [&](std::size_t lane) { visit(lane, *climb++); });
    };
    LaneSet found = 0;
    Column<double> peaks{};
    Column<double> signs{};
    climb_all(wanted & ~left, nullptr, [&](std::size_t lane, const Climb& climb) {
      if (!climb.is_on_a_hill()) return;
      found |= only(lane);
      peaks[lane] = climb.height();
      signs[lane] = shortfall(climb.trial());
    });
    climb_all(found, &truth_, [&](std::size_t lane, const Climb& climb) {
      roots_[lane] = root_of(peaks[lane] - climb.height(), signs[lane]);
    });
    return left;
  }

  void one_sample(std::size_t lane, const Position& fit) {
    Likelihood& data = replicas_.workspace.likelihood;
    data.assign(replicas_.tile.sample(lane), {}, solver_.objective());
    const Point<double> summit = solver_.rests_on_edge() ? off_the_edge(fit.at) : fit.at;
    const double peak = data.at<2>(fit.standard, summit.a, summit.b).value;
    roots_[lane] =
        root_of(peak - climb_under(data, problem_, truth_, {standard_}).height, shortfall(fit));
  }

  const Solver& solver_;
  const Problem& problem_;
  const Standard& standard_;
  const Constraint& truth_;
  Replicas& replicas_;
  TileLikelihood& lanes_;
  Column<double> roots_{};
};

}  // namespace

Column<double> signed_roots(const Solver& solver, const Standard& standard, const Constraint& truth,
                            Replicas& replicas) {
  return TileRoots(solver, standard, truth, replicas).run();
}

}  // namespace censorfit::detail
