// Prediction intervals. The pivot is the distance of the unobserved value from its nearest
// observed neighbour, in units of the fitted scale, or inside a gap in units of the gap.
#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "data/stages.hpp"
#include "inference/fit_set.hpp"
#include "inference/replicate.hpp"
#include "kernels/xoshiro.hpp"
#include "runtime/parallel.hpp"
#include "runtime/require.hpp"

namespace censorfit::detail {

namespace {

/// Withdrawn units that are simulated one by one in each replication.
constexpr std::int64_t max_withdrawn = 100'000;

/// How to simulate an unobserved value, and what to measure it from.
struct Hidden {
  enum class Source : std::uint8_t { new_unit, extra_rank, withdrawn, all_units };
  Source source;
  Scheme drawn;
  std::size_t index = 0;  ///< The row of the extra rank, or the 0-based rank among the simulated.
  std::optional<std::size_t> before{};    ///< The observed value that it cannot precede.
  std::optional<std::size_t> after{};     ///< The observed value that it cannot follow.
  Scheme residual = Scheme::complete(1);  ///< Its rank among the units that run on unseen.

  /// The origin and unit of the pivot, given the observed values and the fit.
  template <class Values>
  [[nodiscard]] LocScale<double> ruler(Values z, double loc, double scale) const {
    if (before && after) return {z(*before), z(*after) - z(*before)};
    if (before) return {z(*before), scale};
    return {after ? z(*after) : loc, scale};
  }
};

Hidden plan_rank(const Scheme& scheme, std::int64_t rank) {
  std::vector<std::int64_t> ranks = observed_ranks(scheme);
  const auto place = std::ranges::lower_bound(ranks, rank);
  if (place != ranks.end() && *place == rank) {
    reject("rank ", rank, " was observed; give the rank of a value that was not");
  }
  const auto index = static_cast<std::size_t>(place - ranks.begin());
  ranks.insert(place, rank);
  Hidden plan{Hidden::Source::extra_rank, Scheme::multiply(ranks, scheme.n()), index};
  if (index > 0) plan.before = index - 1;
  if (index < scheme.size()) plan.after = index;
  return plan;
}

Hidden plan_withdrawn(const Scheme& scheme, std::int64_t stage, std::int64_t rank) {
  const auto removed = scheme.removed();
  if (!scheme.is_progressive()) reject("stage is for progressive schemes; give the rank alone");
  if (stage < 1 || stage > std::ssize(removed)) {
    reject("stage must be from 1 to ", removed.size(), ", got ", stage);
  }
  const auto j = static_cast<std::size_t>(stage - 1);
  if (rank < 1 || rank > removed[j]) {
    reject("rank must be from 1 to the ", removed[j], " units withdrawn at stage ", stage, ", got ",
           rank);
  }
  return {.source = Hidden::Source::withdrawn,
          .drawn = scheme,
          .before = j,
          .residual = Scheme::multiply({&rank, 1}, removed[j])};
}

Hidden plan_for(const Scheme& scheme, const Unobserved& unit) {
  if (!unit.rank) return {Hidden::Source::new_unit, scheme};
  const std::int64_t rank = *unit.rank;
  if (unit.stage) return plan_withdrawn(scheme, *unit.stage, rank);
  if (rank < 1 || rank > scheme.n())
    reject("rank must be from 1 to n = ", scheme.n(), ", got ", rank);
  const auto removed = scheme.removed();
  const auto first_removal = std::ranges::find_if(removed, [](auto units) { return units > 0; });
  const std::int64_t known_ranks = first_removal - removed.begin() + 1;
  if (!scheme.is_progressive() || known_ranks >= std::ssize(removed) || rank <= known_ranks) {
    return plan_rank(scheme, rank);
  }
  if (const std::int64_t withdrawn = scheme.n() - std::ssize(removed); withdrawn > max_withdrawn) {
    reject("a rank among all units needs at most ", max_withdrawn, " withdrawn units, got ",
           withdrawn);
  }
  // The last observed value whose own rank cannot exceed the one wanted.
  std::size_t j = 0;
  for (std::int64_t highest = 2 + removed[0]; j + 1 != removed.size() && highest <= rank;) {
    highest += 1 + removed[++j];
  }
  return {Hidden::Source::all_units, scheme, static_cast<std::size_t>(rank - 1), j};
}

/// Simulates the unobserved value of each sample in a tile. Each `round` draws it anew.
class HiddenValues {
 public:
  HiddenValues(const Hidden& plan, const Standard& standard, std::uint64_t seed)
      : plan_(plan),
        standard_(standard),
        key_(key_for(seed, Purpose::unobserved_units)),
        residual_(standard, plan.residual) {}

  [[nodiscard]] std::array<double, tile_width> take(Replicas& replicas, const Rule& observed,
                                                    std::size_t round) const {
    std::array<double, tile_width> hidden{};
    if (plan_.source == Hidden::Source::extra_rank) {
      Tile& tile = replicas.tile;
      double* row = tile.row(plan_.index);
      std::copy_n(row, tile_width, hidden.begin());
      std::copy(row + tile_width, tile.row(0) + tile.height * tile_width, row);
      tile.shape(observed, tile.height - 1);
      return hidden;
    }
    // By lack of memory, a withdrawn unit adds a fresh exponential to the hazard it has reached.
    residual_.draw_hazards(key_ + round, replicas.first / tile_width, hidden.data());
    for_each_lane(replicas.tile.lanes, [&](std::size_t lane) {
      if (plan_.source == Hidden::Source::all_units) {
        hidden[lane] = hazard_among_all(replicas, lane);
      } else if (plan_.before) {
        hidden[lane] += standard_.hazard_at(replicas.tile.row(*plan_.before)[lane]);
      }
      hidden[lane] = standard_.quantile(tails_at_hazard(hidden[lane]));
    });
    return hidden;
  }

 private:
  double hazard_among_all(Replicas& replicas, std::size_t lane) const {
    const std::uint64_t stream = splitmix(key_, replicas.first + lane);
    std::vector<double> hazards;
    hazards.reserve(static_cast<std::size_t>(plan_.drawn.n()));
    for (std::size_t j = 0; j != plan_.drawn.size(); ++j) {
      const double reached = hazards.emplace_back(standard_.hazard_at(replicas.tile.row(j)[lane]));
      for (std::int64_t unit = 0; unit != plan_.drawn.removed()[j]; ++unit) {
        const std::uint64_t bits = unit_interval_bits(splitmix(stream, hazards.size()));
        hazards.push_back(reached - log(std::bit_cast<double>(bits) - below_one));
      }
    }
    checkpoint(20 * static_cast<double>(hazards.size()));
    const auto nth = hazards.begin() + static_cast<std::ptrdiff_t>(plan_.index);
    std::ranges::nth_element(hazards, nth);
    return *nth;
  }

  const Hidden& plan_;
  const Standard& standard_;
  std::uint64_t key_;
  OrderSampler residual_;
};

Interval hidden_bounds(const Hidden& plan, const Solver& solver, const Distribution& source,
                       const Levels& levels, const Simulation& simulation) {
  const HiddenValues values(plan, source.standard, simulation.seed);
  // Large samples get few fits, but then the unit itself is most of the uncertainty.
  const bool redrawn = plan.source == Hidden::Source::new_unit && solver.rule().size > 200;
  const std::size_t rounds = redrawn ? divide_up(usual_pivots, simulation.replications) : 1;
  std::vector<double> pivots(rounds * simulation.replications, not_a_number);
  replicate(Sampler(source, plan.drawn), solver, simulation, [&](Replicas& replicas) {
    auto hidden = values.take(replicas, solver.rule(), 0);
    const TileSolutions& fits = replicas.solve();
    for (std::size_t round = 0; round != rounds; ++round) {
      if (round != 0) hidden = values.take(replicas, solver.rule(), round);
      for_each_lane(fits.found(), [&](std::size_t i) {
        const auto [origin, unit] = plan.ruler(replicas.tile.sample(i), fits.loc[i], fits.scale[i]);
        pivots[(replicas.first + i) * rounds + round] = (hidden[i] - origin) / unit;
      });
    }
  });
  Interval bounds = simulated_bounds(pivots, levels);
  // A rank among all units may be the observed value itself, give or take rounding.
  if (plan.before && bounds.low < 1e-9) bounds.low = 0;
  if (plan.after) bounds.high = min(bounds.high, plan.before ? 1 : 0);
  return bounds;
}

}  // namespace

std::vector<Interval> prediction_intervals(const FitSet& fits, const Unobserved& unit,
                                           const Levels& levels, const Simulation& simulation) {
  const Solver& solver = fits.solver;
  const Hidden plan = plan_for(solver.rule().scheme.value(), unit);
  const Simulation fixed =
      sized(simulation, solver.has_pivots() ? usual_pivots : usual_refits, solver.rule().size);
  const auto bounds_for = per_fit(solver, [&](const Distribution& fit) {
    return hidden_bounds(plan, solver, fit, levels, fixed);
  });
  const double floor = solver.model().has_known_floor() ? 0 : -infinity;
  std::vector<Interval> intervals(fits.size());
  fits.for_each(solver.has_pivots() ? 500 : 1e7, [&](const FitSet::Item& item) {
    const Frame& frame = item.fit.frame;
    const LocScale<double> ruler =
        plan.ruler([&](std::size_t j) { return frame.to_standard(item.sample(j)); }, 0, 1);
    const auto value = [&](double pivot) {
      return frame.from_standard(max(ruler.loc + ruler.scale * pivot, floor));
    };
    const Interval bounds = *bounds_for(item.fit);
    intervals[item.index] = {value(bounds.low), value(bounds.high)};
  });
  return intervals;
}

}  // namespace censorfit::detail
