// Prediction under a clock, where there is no pivot. Each refit of a simulated sample gives one
// plausible distribution, and the unobserved lifetimes are drawn from it, given what was seen.
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include "inference/fit_set.hpp"
#include "runtime/parallel.hpp"
#include "runtime/require.hpp"
#include "sampling/stream.hpp"

namespace censorfit::detail {

namespace {

/// Groups of units, and the rank that is wanted among them.
struct Candidates {
  std::vector<CensoredRow> rows;
  double rank = 1;
};

Candidates candidates_for(const Rule& rule, const Sample& sample, const Unobserved& unit) {
  if (!unit.rank) return {{{-infinity, infinity}}};
  Candidates among{{}, static_cast<double>(*unit.rank)};
  if (unit.stage) {
    if (rule.takes_rows()) reject("stage is for progressive schemes; give the rank alone");
    if (*unit.stage < 1 || static_cast<std::size_t>(*unit.stage) > sample.course.failures) {
      reject("stage must be from 1 to ", sample.course.failures, ", got ", *unit.stage);
    }
    const auto j = static_cast<std::size_t>(*unit.stage - 1);
    among.rows.push_back({sample(j), infinity, sample.course.removed(j)});
  } else {
    among.rows = rows_in(sample);
  }
  double units = 0;
  double drawn = 0;
  for (const CensoredRow& row : among.rows) {
    units += row.count;
    drawn += min(row.count, among.rank);
  }
  if (among.rank < 1 || among.rank > units) {
    reject("rank must be from 1 to the ", units,
           unit.stage ? " units withdrawn at that stage" : " units", ", got ", among.rank);
  }
  constexpr double most_drawn = 100'000;
  if (drawn > most_drawn)
    reject("this rank takes ", drawn, " simulated units, and the limit is ", most_drawn);
  return among;
}

/// `lives` is scratch memory for each unit's cumulative hazard, and its value if that was seen.
double draw_rank(const Candidates& among, const Distribution& plausible, Stream& stream,
                 std::vector<std::pair<double, double>>& lives) {
  const auto hazard = [&](double x) { return min(plausible.hazard_at(x), 1e6); };
  lives.clear();
  for (const CensoredRow& row : among.rows) {
    const double reached = hazard(row.lower);
    const double mass = row.upper == infinity ? 1 : -std::expm1(reached - hazard(row.upper));
    double extra = 0;
    for (std::size_t k = 0; k != static_cast<std::size_t>(min(row.count, among.rank)); ++k) {
      if (row.lower != row.upper)
        extra += stream.exponential() / (row.count - static_cast<double>(k));
      lives.emplace_back(reached + (mass == 1 ? extra : -log1p(mass * std::expm1(-extra))),
                         row.lower == row.upper ? row.lower : -infinity);
    }
  }
  checkpoint(40 * static_cast<double>(lives.size()));
  const auto nth = lives.begin() + static_cast<std::ptrdiff_t>(among.rank) - 1;
  std::ranges::nth_element(lives, nth);
  return nth->second > -infinity ? nth->second : plausible.value_at_hazard(nth->first);
}

}  // namespace

std::vector<Interval> timed_predictions(const FitSet& fits, const Unobserved& unit,
                                        const Levels& levels, const Simulation& simulation) {
  const Model& model = fits.solver.model();
  const Resampler resampler(fits.solver, simulation);
  const double floor = model.known_floor();
  std::vector<Interval> intervals(fits.size());
  fits.for_each(1e7, [&](const FitSet::Item& item) {
    const Candidates among = candidates_for(fits.solver.rule(), item.sample, unit);
    const auto refits = resampler.fits(item.fit, usual_refits);
    if (2 * refits->size() < resampler.sized_for(usual_refits, item.fit).replications) return;
    Stream stream(key_for(simulation.seed, Purpose::unobserved_units), 0);
    std::vector<std::pair<double, double>> lives;
    std::vector<double> values;
    for (const Solution& again : *refits) {
      // The truth is to the fit as the fit is to a refit. A free shape has no such inverse.
      const Distribution plausible =
          model.knows_shapes()
              ? item.fit.moved(again.shapes, -again.loc / again.scale, 1 / again.scale)
              : item.fit.moved(again.shapes, again.loc, again.scale);
      values.push_back(draw_rank(among, plausible, stream, lives));
    }
    const Interval ends = simulated_bounds(values, levels);
    intervals[item.index] = {max(ends.low, unit.stage ? among.rows[0].lower : floor), ends.high};
  });
  return intervals;
}

}  // namespace censorfit::detail
