#include "study/fitter.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>

#include "runtime/parallel.hpp"

namespace censorfit::detail {

GroupSolvers::GroupSolvers(const Study& owner, std::size_t index)
    : study(owner), group(owner.groups.at(index)), sampler(owner.population, group.drawn) {
  for (const PlanGroup::Member& member : group.members) {
    for (const Arm& arm : study.arms)
      solvers.emplace_back(arm.model, study.plans[member.plan], arm.method);
  }
  if (study.design.functions.empty()) return;
  const Plan& plan =
      group.drawn.rule().has_clock() ? study.design.plans[group.members[0].plan] : group.drawn;
  writer.emplace(distribution_in(study.model, study.design.population), plan);
}

const Tile& GroupFitter::tile_of(std::size_t member) {
  const auto& [plan, rows] = shared_.group.members[member];
  const Rule& rule = shared_.study.plans[plan].rule();
  if (rows.empty()) {
    drawn_.rule = &rule;
    return drawn_;
  }
  picked_.shape(rule, rows.size());
  picked_.lanes = drawn_.lanes;
  shared_.solvers[0].kernels().pick_rows(drawn_.row(0), rows.data(), rows.size(), picked_.row(0));
  return picked_;
}

const Tile& GroupFitter::exponentiated(const Tile& tile) {
  exponentiated_.shape(*tile.rule, tile.height);
  exponentiated_.lanes = tile.lanes;
  for (std::size_t j = 0; j != tile.height; ++j) {
    shared_.solvers[0].kernels().exponentiate(tile.row(j), shared_.study.population.frame.log_scale,
                                              exponentiated_.row(j));
  }
  return exponentiated_;
}

void GroupFitter::call_functions(std::uint64_t key, std::uint64_t first, std::size_t count) {
  const Study& study = shared_.study;
  const Sampler& writer = shared_.writer.value();
  const bool takes_rows = shared_.group.drawn.takes_rows();
  blocks_.resize(shared_.group.members.size());
  for (std::size_t start = 0; start < count; start += tile_width) {
    shared_.sampler.draw(key, first + start / tile_width, drawn_);
    for (std::size_t member = 0; member != blocks_.size(); ++member) {
      const Tile& tile = tile_of(member);
      Samples& block = blocks_[member];
      block.count = count;
      block.width = tile.rule->size > 1000 && tile.rule->has_clock() ? shared_.sampler.width()
                                                                     : tile.rule->size;
      takes_rows ? block.rows.resize(count * block.width)
                 : block.values.resize(count * block.width);
      for (std::size_t lane = 0; lane != std::min(tile_width, count - start); ++lane) {
        const std::size_t at = (start + lane) * block.width;
        takes_rows ? writer.write(tile, lane, std::span(block.rows).subspan(at, block.width))
                   : writer.write(tile, lane, std::span(block.values).subspan(at, block.width));
      }
    }
  }
  answers_.resize(blocks_.size() * study.arms.size());
  for (std::size_t i = 0; i != answers_.size(); ++i) {
    const UserMethod* function = study.arms[i % study.arms.size()].function;
    if (function == nullptr) continue;
    answers_[i].assign(count, {});
    (*function)(blocks_[i / study.arms.size()].view(), answers_[i]);
  }
}

/// Brings the user's estimates to the units that a solver's would have.
void GroupFitter::take_estimates(const Arm& arm, std::span<const Estimate> estimates) {
  const Population& truth = shared_.study.design.population;
  const Model& model = arm.model;
  const double log_scale = arm.population.frame.log_scale;
  for (std::size_t lane = 0; lane != tile_width; ++lane) {
    const Estimate given = lane < estimates.size() ? estimates[lane] : Estimate{};
    Solution solution{arm.population.standard.shapes(), 0, 1, Status::ok};
    for (std::size_t i = 0; i != max_shapes; ++i) {
      if (model.problem.free_shape[i]) solution.shapes[i] = given.shape_at(i);
    }
    if (model.freedom().loc) {
      solution.loc = model.logarithmic() ? log(given.scale / truth.scale) / log_scale
                                         : (given.loc - truth.loc) / truth.scale;
    }
    if (model.freedom().scale) {
      solution.scale = model.logarithmic()
                           ? model.family.entry().swap_shape_and_scale(given.shape) / log_scale
                           : given.scale / truth.scale;
    }
    const bool failed =
        std::isnan(abs(solution.loc) + abs(solution.scale) + abs(solution.shapes[0]) +
                   abs(solution.shapes[1]) + abs(solution.shapes[2]));
    fits_.set(lane, failed ? Solution{} : solution);
  }
}

void GroupFitter::run(std::uint64_t key, std::uint64_t first, std::uint64_t last,
                      std::uint64_t replications, const std::function<void(const Step&)>& visit) {
  const Study& study = shared_.study;
  const std::size_t members = shared_.group.members.size();
  // Enough samples to hide the cost of a call, in a few megabytes.
  const std::uint64_t block =
      std::clamp<std::uint64_t>(16384 / (members * shared_.sampler.width()), 1, 128);
  for (std::uint64_t index = first; index != last; ++index) {
    const std::uint64_t left = std::min(last * tile_width, replications) - index * tile_width;
    const std::size_t place = (index - first) % block * tile_width;
    if (shared_.writer && place == 0)
      call_functions(key, index, std::min(left, block * tile_width));
    shared_.sampler.draw(key, index, drawn_);
    drawn_.lanes = first_lanes(left);
    for (std::size_t member = 0; member != members; ++member) {
      const Tile& tile = tile_of(member);
      for (std::size_t a = 0; a != study.arms.size(); ++a) {
        const Arm& arm = study.arms[a];
        const bool as_drawn = arm.model.logarithmic() == study.model.logarithmic();
        const Tile& seen = as_drawn ? tile : exponentiated(tile);
        if (arm.function == nullptr) {
          shared_.solver(member, a).solve_tile(seen, arm.model.fixed.standardised(), fits_,
                                               workspace);
        } else {
          take_estimates(arm, std::span(answers_[member * study.arms.size() + a]).subspan(place));
        }
        visit({index, member, a, tile, seen, fits_});
      }
    }
    checkpoint(nanoseconds_per_draw * static_cast<double>(tile_width * drawn_.height));
  }
}

}  // namespace censorfit::detail
