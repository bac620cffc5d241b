#include "simulation/study.hpp"

#include <algorithm>
#include <deque>

#include "data/stages.hpp"
#include "inference/replicate.hpp"
#include "runtime/parallel.hpp"
#include "runtime/require.hpp"
#include "simulation/xoshiro.hpp"

namespace censorfit {

namespace detail {

namespace {

constexpr std::size_t most_parts = 1024;
constexpr std::size_t least_part = 4 * tile_width;

/// What is summed for each method and target. The first four match PowerSums.
enum Field : std::uint8_t { count, error, squared, fourth, intervals, covered, length, fields };

}  // namespace

/// Everything about one scheme that the threads share.
class Study::SchemeRun {
 public:
  SchemeRun(const Study& study, const Scheme& scheme)
      : sampler(study.unit_population_.standard, scheme) {
    const StudyDesign& design = study.design_;
    for (const Method method : design.methods) {
      const Solver& solver = solvers.emplace_back(study.model_, scheme, method);
      if (!design.interval) continue;
      const bool exact = design.interval == IntervalMethod::exact;
      for (const Measure& measure : study.measures_) {
        const IntervalRequest& request =
            requests_.emplace_back(IntervalRequest{solver.model(),
                                                   &solver,
                                                   measure.focus,
                                                   Levels::of(design.level, true, true),
                                                   {exact ? 200'000U : 999U, design.seed}});
        rules.push_back(interval_rule(*design.interval, request, expected(study, request)));
      }
    }
  }

  Sampler sampler;
  std::deque<Solver> solvers;
  std::vector<IntervalRule> rules;  // One a cell, or none.

 private:
  static std::vector<double> expected(const Study& study, const IntervalRequest& request) {
    std::vector<double> coordinates;
    if (request.focus.kind() != Focus::Kind::reliability ||
        study.design_.interval != IntervalMethod::exact) {
      return coordinates;
    }
    const Distribution& population = study.unit_population_;
    for (const Solution& fit : replicate_fits(*request.solver, population.standard, {20'000, 0})) {
      coordinates.push_back(
          request.focus.coordinate(population.moved(fit.shape, fit.loc, fit.scale)));
    }
    return coordinates;
  }

  std::deque<IntervalRequest> requests_;
};

/// One thread's way through parts.
class Study::PartRunner {
 public:
  PartRunner(const Study& study, const SchemeRun& shared)
      : study_(study),
        shared_(shared),
        tile_(shared.sampler.size() * tile_width),
        workspace_(shared.solvers[0]),
        powers_(study.cells()) {}

  void run(std::size_t part, std::span<double> sums) {
    const std::uint64_t replications = study_.design_.replications;
    const std::uint64_t tiles = divide_up(replications, tile_width);
    const std::uint64_t key = key_for(study_.design_.seed, Purpose::samples);
    std::ranges::fill(powers_, PowerSums{});
    const std::uint64_t end = tiles * (part + 1) / study_.parts_;
    for (std::uint64_t index = tiles * part / study_.parts_; index != end; ++index) {
      shared_.sampler.draw(key, index, tile_.data());
      const std::size_t used =
          std::min<std::uint64_t>(tile_width, replications - index * tile_width);
      std::size_t cell = 0;
      for (const Solver& solver : shared_.solvers) {
        solver.solve_tile(tile_.data(), used, solver.model().fixed.standardised(), fits_,
                          workspace_);
        for (std::size_t lane = used; lane != tile_width; ++lane) fits_.set(lane, {});
        for (const Measure& measure : study_.measures_) {
          solver.kernels().accumulate(estimates(measure.focus), measure.truth, powers_[cell]);
          if (!shared_.rules.empty())
            add_intervals(solver, cell, measure, sums.subspan(cell * fields));
          ++cell;
        }
      }
      checkpoint(shared_.sampler.nanoseconds_per_tile());
    }
    for (std::size_t cell = 0; cell != powers_.size(); ++cell) {
      for (std::size_t power = 0; power <= fourth; ++power) {
        for (const double lane : powers_[cell].sum[power]) sums[cell * fields + power] += lane;
      }
    }
  }

 private:
  [[nodiscard]] Distribution fitted(std::size_t lane) const {
    return study_.unit_population_.moved(fits_.shape[lane], fits_.loc[lane], fits_.scale[lane]);
  }

  const double* estimates(const Focus& focus) {
    if (!study_.model_.logarithmic()) {
      if (focus.kind() == Focus::Kind::location) return fits_.loc.data();
      if (focus.kind() == Focus::Kind::scale) return fits_.scale.data();
    }
    for (std::size_t lane = 0; lane != tile_width; ++lane) {
      values_[lane] =
          has_estimate(fits_.status[lane]) ? focus.estimate(fitted(lane)) : not_a_number;
    }
    return values_.data();
  }

  void add_intervals(const Solver& solver, std::size_t cell, const Measure& measure,
                     std::span<double> sums) {
    for (std::size_t lane = 0; lane != tile_width; ++lane) {
      if (!has_estimate(fits_.status[lane])) continue;
      if (needs_data(study_.design_.interval.value_or(IntervalMethod::exact))) {
        workspace_.likelihood.assign(solver.scheme(), [&](std::size_t j) {
          return (tile_[j * tile_width + lane] - fits_.loc[lane]) / fits_.scale[lane];
        });
      }
      const auto [low, high] = shared_.rules[cell](fitted(lane), workspace_.likelihood);
      if (!(low <= high)) continue;
      sums[intervals] += 1;
      sums[covered] += static_cast<double>(low <= measure.truth && measure.truth <= high);
      sums[length] += high - low;
    }
  }

  const Study& study_;
  const SchemeRun& shared_;
  AlignedDoubles tile_;
  Solver::Workspace workspace_;
  std::vector<PowerSums> powers_;
  TileSolutions fits_;
  std::array<double, tile_width> values_{};
};

Study::Study(StudyDesign design)
    : design_(std::move(design)),
      model_(model_for(design_.population, design_.targets)),
      unit_population_(design_.population.family, 0, 1),
      parts_(std::clamp<std::size_t>(design_.replications / least_part, 1, most_parts)) {
  const Frame frame = Distribution(design_.population).frame;
  if (design_.replications < 1 || design_.replications > max_replications) {
    reject("replications must be from 1 to ", max_replications, ", got ", design_.replications);
  }
  if (design_.schemes.empty() || design_.methods.empty())
    reject("a study needs a scheme and a method");
  require_probability("level", design_.level);
  for (Target target : design_.targets) {
    using enum Quantity;
    if (target.quantity == reliability) target.at = (target.at - frame.loc) / frame.scale;
    const Focus focus(model_, target);
    const bool shifts = target.quantity == loc || target.quantity == quantile;
    measures_.push_back({focus, focus.estimate(unit_population_), shifts ? frame.loc : 0,
                         shifts || target.quantity == scale ? frame.scale : 1});
  }
}

std::vector<double> Study::run(std::size_t scheme, std::size_t first, std::size_t last) const {
  if (first > last || last > parts_)
    reject("a study has ", parts_, " parts, got ", first, " to ", last);
  const SchemeRun shared(*this, design_.schemes.at(scheme));
  double per_sample =
      shared.sampler.nanoseconds_per_tile() / tile_width + (design_.interval ? 1e3 : 0);
  for (const Solver& solver : shared.solvers) per_sample += solver.nanoseconds_per_sample();
  const double cost =
      per_sample * static_cast<double>(design_.replications) / static_cast<double>(parts_);

  const auto schemes = static_cast<double>(design_.schemes.size());
  plan_progress(static_cast<double>(scheme) / schemes, static_cast<double>(scheme + 1) / schemes);
  const std::size_t stride = cells() * fields;
  std::vector<double> sums((last - first) * stride);
  parallel_for(last - first, cost, [&]() -> Task {
    return [&, runner = PartRunner(*this, shared)](std::size_t i) mutable {
      runner.run(first + i, std::span(sums).subspan(i * stride, stride));
    };
  });
  plan_progress(static_cast<double>(scheme + 1) / schemes,
                static_cast<double>(scheme + 1) / schemes);
  return sums;
}

std::vector<StudyRow> Study::summarise(std::size_t scheme, std::span<const double> sums) const {
  const std::size_t stride = cells() * fields;
  if (sums.size() != parts_ * stride)
    reject("expected ", parts_ * stride, " sums, got ", sums.size());
  std::vector<double> totals(stride);
  for (std::size_t i = 0; i != sums.size(); ++i) totals[i % stride] += sums[i];

  // A closed form grows in proportion to the largest value, and shares its infinite variance.
  const Tail& tail = unit_population_.standard.tails().upper;
  const bool wild_maximum =
      std::isinf(tail.end) && tail.power * last_at_risk(design_.schemes.at(scheme)) <= 2;

  std::vector<StudyRow> rows;
  for (std::size_t cell = 0; cell != cells(); ++cell) {
    const std::span<const double> total = std::span(totals).subspan(cell * fields, fields);
    StudyRow row{
        .scheme = scheme, .method = cell / measures_.size(), .target = cell % measures_.size()};
    const Measure& measure = measures_[row.target];
    const double n = total[count];
    const double bias = total[error] / n;
    const double mse = total[squared] / n;
    const double unit = measure.unit;
    row.truth = measure.offset + unit * measure.truth;
    row.bias = unit * bias;
    row.variance = square(unit) * max(mse - square(bias), 0);
    row.mse = square(unit) * mse;
    row.mse_se = square(unit) * sqrt(max(total[fourth] / n - square(mse), 0) / (n - 1));
    row.failed = design_.replications - static_cast<std::uint64_t>(n);
    // With a finite MSE, no few replications hold much of the sum of squares.
    const bool dominated =
        std::isinf(total[fourth]) || total[fourth] > max(0.01, 200 / n) * square(total[squared]);
    row.heavy_tailed = measure.focus.kind() != Focus::Kind::reliability &&
                       (dominated || (wild_maximum && design_.methods[row.method] != Method::mle));
    row.coverage = design_.interval ? total[covered] / n : not_a_number;
    row.mean_length = unit * total[length] / total[intervals];
    rows.push_back(row);
  }
  return rows;
}

}  // namespace detail

std::vector<StudyRow> simulate(const StudyDesign& design, const Execution& execution) {
  const detail::Supervisor supervisor(execution);
  const detail::Study study(design);
  std::vector<StudyRow> rows;
  for (std::size_t scheme = 0; scheme != design.schemes.size(); ++scheme) {
    const std::vector<StudyRow> more = study.summarise(scheme, study.run(scheme, 0, study.parts()));
    rows.insert(rows.end(), more.begin(), more.end());
  }
  return rows;
}

}  // namespace censorfit
