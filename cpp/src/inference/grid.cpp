#include "inference/grid.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "estimators/mle.hpp"

namespace censorfit::detail {

std::optional<Grid> find_grid(std::span<const double> x) {
  const double range = x.back() - x.front();
  // Single precision, or a change of units, leaves this much noise on a value.
  const double noise = 1.2e-7 * min(max(abs(x.front()), abs(x.back())), 1e3 * range);
  double finest = range;
  bool tied = false;
  for (std::size_t j = 1; j != x.size(); ++j) {
    const double gap = x[j] - x[j - 1];
    tied = tied || gap <= 1e-12 * range;
    if (gap > noise) finest = min(finest, gap);
  }
  if (!tied || range == 0) return std::nullopt;
  // With ties, the closest two points are seldom many steps apart.
  for (int parts = 1; parts <= 20 && finest / parts > 1e-6 * range; ++parts) {
    double step = finest / parts;
    double steps = 0;
    const bool fits = std::ranges::all_of(x, [&](double value) {
      const double distance = value - x.front();
      const double count = std::round(distance / step);
      const double slack = 2 * noise * (1 + count / max(steps, 1));
      if (abs(distance - count * step) > min(slack, 0.02 * step)) return false;
      if (count > steps) step = distance / (steps = count);
      return true;
    });
    if (fits) return Grid{x.front(), step};
  }
  return std::nullopt;
}

Distribution before_rounding(const Model& model, const Distribution& fit,
                             std::span<const CensoredRow> rows, Grid& grid) {
  const bool floored = model.logarithmic() || model.has_known_floor();
  if (floored) {
    const double points = std::ceil((grid.origin - fit.frame.loc) / grid.step - 1e-6) - 1;
    grid.least = grid.origin - grid.step * max(points, 0);
  }
  Distribution best = fit;
  double highest = -infinity;
  Likelihood data;
  std::vector<CensoredRow> cells(rows.size());
  for (const double below : {0.5, 1.0, 0.0}) {
    std::ranges::transform(rows, cells.begin(), [&](const CensoredRow& row) -> CensoredRow {
      const double half = row.lower == row.upper ? grid.step / 2 : 0;
      const double shift = (0.5 - below) * grid.step;
      const bool lowest = half > 0 && row.lower < grid.least + half;
      return {lowest ? -infinity : row.lower + shift - half, row.upper + shift + half, row.count};
    });
    data.assign({.rows = cells}, {fit.frame}, Objective::likelihood);
    const Maximum found = maximise(data, model.problem);
    if (has_estimate(found.status)) {
      const auto [a, b] = found.at;
      // Rounding to the nearest is the rule, so another way must fit clearly better.
      const double height =
          data.at<2>(fit.standard.with_shapes(found.shapes), a, b).value + (below == 0.5 ? 0.5 : 0);
      if (height > highest) {
        highest = height;
        grid.below = below;
        best = fit.moved(found.shapes, a / b, 1 / b);
      }
    }
    if (!floored) break;
  }
  return best;
}

}  // namespace censorfit::detail
