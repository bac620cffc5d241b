// Running the replications of a study.
#include <algorithm>
#include <deque>

#include "runtime/parallel.hpp"
#include "runtime/require.hpp"
#include "simulation/study.hpp"
#include "simulation/study_intervals.hpp"
#include "simulation/xoshiro.hpp"

namespace censorfit::detail {

/// Everything about one group of schemes that the threads share.
class Study::GroupRun {
 public:
  GroupRun(const Study& study, const SchemeGroup& schemes)
      : group(schemes), sampler(study.unit_population_.standard, schemes.drawn) {
    const StudyDesign& design = study.design_;
    for (const SchemeGroup::Member& member : group.members) {
      for (const Method method : design.methods) {
        solvers.emplace_back(study.model_, design.schemes[member.scheme], method);
      }
    }
    for (const Measure& measure : study.measures_) foci.push_back(measure.focus);
    if (design.interval && !StudyIntervals::simulates(*design.interval)) {
      intervals.emplace(design, solvers, foci, 0, 0);
    }
  }

  const SchemeGroup& group;
  Sampler sampler;
  std::deque<Solver> solvers;  // By member, then method.
  std::vector<Focus> foci;
  std::optional<StudyIntervals> intervals;  // Only those that all parts can share.
};

/// One thread's way through parts.
class Study::PartRunner {
 public:
  PartRunner(const Study& study, const GroupRun& shared)
      : study_(study),
        shared_(shared),
        drawn_(shared.sampler.size() * tile_width),
        picked_(shared.group.members.size() > 1 ? drawn_.size() : 0),
        workspace_(shared.solvers[0]),
        powers_(shared.solvers.size() * study.measures_.size()) {}

  void run(std::size_t part, std::span<double> sums) {
    const std::uint64_t replications = study_.design_.replications;
    const std::uint64_t tiles = divide_up(replications, tile_width);
    const std::uint64_t key = key_for(study_.design_.seed, Purpose::samples);
    std::ranges::fill(powers_, PowerSums{});
    const std::uint64_t end = tiles * (part + 1) / study_.parts_;
    const StudyDesign& design = study_.design_;
    std::optional<StudyIntervals> own;
    for (std::uint64_t index = tiles * part / study_.parts_, stale = index; index != end; ++index) {
      if (design.interval && !shared_.intervals && index == stale) {
        const std::uint64_t runs =
            divide_up(end - index, StudyIntervals::longest_run(*design.interval));
        stale = index + divide_up(end - index, runs);
        own.emplace(design, shared_.solvers, shared_.foci, index, stale - index);
      }
      intervals_ = own ? &*own : (shared_.intervals ? &*shared_.intervals : nullptr);
      shared_.sampler.draw(key, index, drawn_.data());
      fit_tile(std::min<std::uint64_t>(tile_width, replications - index * tile_width), sums);
      checkpoint(shared_.sampler.nanoseconds_per_tile());
    }
    for (std::size_t cell = 0; cell != powers_.size(); ++cell) {
      for (std::size_t power = 0; power <= fourth; ++power) {
        for (const double lane : powers_[cell].sum[power]) sums[cell * fields + power] += lane;
      }
    }
  }

 private:
  void fit_tile(std::size_t used, std::span<double> sums) {
    const Fixed fixed = study_.model_.fixed.standardised();
    auto solver = shared_.solvers.begin();
    std::size_t cell = 0;
    for (const SchemeGroup::Member& member : shared_.group.members) {
      const double* tile = drawn_.data();
      if (!member.rows.empty()) {
        solver->kernels().pick_rows(tile, member.rows.data(), member.rows.size(), picked_.data());
        tile = picked_.data();
      }
      for (std::size_t m = 0; m != study_.design_.methods.size(); ++m, ++solver) {
        solver->solve_tile(tile, used, fixed, fits_, workspace_);
        for (std::size_t lane = used; lane != tile_width; ++lane) fits_.set(lane, {});
        for (const Measure& measure : study_.measures_) {
          solver->kernels().accumulate(estimates(measure.focus), measure.truth, powers_[cell]);
          if (intervals_ != nullptr) {
            add_intervals(solver->scheme(), tile, intervals_->rule(cell), measure.truth,
                          sums.subspan(cell * fields));
          }
          ++cell;
        }
      }
    }
  }

  [[nodiscard]] Distribution fitted(std::size_t lane) const {
    return study_.unit_population_.moved(fits_.shape[lane], fits_.loc[lane], fits_.scale[lane]);
  }

  const double* estimates(const Focus& focus) {
    const Model& model = study_.model_;
    if (!model.logarithmic()) {
      if (focus.kind() == Focus::Kind::location) return fits_.loc.data();
      if (focus.kind() == Focus::Kind::scale) return fits_.scale.data();
    }
    if (model.shape && focus.kind() == Focus::Kind::reliability) {
      const Distribution& population = study_.unit_population_;
      shared_.solvers[0].kernels().reliability(population.standard.state(),
                                               focus.coordinate(population), fits_.loc.data(),
                                               fits_.scale.data(), values_.data());
      return values_.data();
    }
    for (std::size_t lane = 0; lane != tile_width; ++lane) {
      values_[lane] =
          has_estimate(fits_.status[lane]) ? focus.estimate(fitted(lane)) : not_a_number;
    }
    return values_.data();
  }

  void add_intervals(const Scheme& scheme, const double* tile, const IntervalRule& rule,
                     double truth, std::span<double> sums) {
    for (std::size_t lane = 0; lane != tile_width; ++lane) {
      if (!has_estimate(fits_.status[lane])) continue;
      if (needs_data(study_.design_.interval.value_or(IntervalMethod::exact))) {
        workspace_.likelihood.assign(scheme, [&](std::size_t j) {
          return (tile[j * tile_width + lane] - fits_.loc[lane]) / fits_.scale[lane];
        });
      }
      const auto [low, high] = rule(fitted(lane), workspace_.likelihood);
      if (!(low <= high)) continue;
      sums[intervals] += 1;
      sums[covered] += static_cast<double>(low <= truth && truth <= high);
      sums[length] += high - low;
    }
  }

  const Study& study_;
  const GroupRun& shared_;
  const StudyIntervals* intervals_ = nullptr;
  AlignedDoubles drawn_;
  AlignedDoubles picked_;
  Solver::Workspace workspace_;
  std::vector<PowerSums> powers_;
  TileSolutions fits_;
  std::array<double, tile_width> values_{};
};

double Study::nanoseconds(std::size_t group) const {
  const SchemeGroup& schemes = groups_.at(group);
  double each = Sampler::nanoseconds_per_value * static_cast<double>(schemes.drawn.size());
  for (const SchemeGroup::Member& member : schemes.members) {
    for (const Method method : design_.methods) {
      const double fit = nanoseconds_per_fit(model_, method, design_.schemes[member.scheme].size());
      const bool refits = design_.interval == IntervalMethod::profile ||
                          design_.interval == IntervalMethod::bootstrap;
      const double interval = refits ? 1e4 + 100 * fit : 500;
      each += fit + (design_.interval ? interval * static_cast<double>(measures_.size()) : 0);
    }
  }
  return each * static_cast<double>(design_.replications);
}

std::vector<double> Study::run(std::size_t group, std::size_t first, std::size_t last) const {
  if (first > last || last > parts_)
    reject("a study has ", parts_, " parts, got ", first, " to ", last);
  const GroupRun shared(*this, groups_.at(group));
  const auto share = [&](std::size_t done) {
    return static_cast<double>(done) / static_cast<double>(groups());
  };
  plan_progress(share(group), share(group + 1));
  const std::size_t stride = cells(group) * fields;
  std::vector<double> sums((last - first) * stride);
  parallel_for(last - first, nanoseconds(group) / static_cast<double>(parts_), [&]() -> Task {
    return [&, runner = PartRunner(*this, shared)](std::size_t i) mutable {
      runner.run(first + i, std::span(sums).subspan(i * stride, stride));
    };
  });
  plan_progress(share(group + 1), share(group + 1));
  return sums;
}

}  // namespace censorfit::detail
