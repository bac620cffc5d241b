// Setting a study up, and its public face.
#include "study/study.hpp"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "inference/intervals.hpp"
#include "runtime/parallel.hpp"
#include "runtime/require.hpp"
#include "sampling/sampler.hpp"
#include "study/controls.hpp"

namespace censorfit {

namespace detail {

StudyDesign with_plans_alone(StudyDesign design) {
  design.plans.insert(design.plans.begin(), design.schemes.begin(), design.schemes.end());
  design.schemes.clear();
  return design;
}

Study::Study(StudyDesign given)
    : design(with_plans_alone(std::move(given))),
      model(model_for(design.population, design.targets)),
      population(distribution_in(model, {design.population.family})) {
  const Frame frame = Distribution(design.population).frame;
  if (design.replications < 1 || design.replications > StudyDesign::max_replications) {
    reject("replications must be from 1 to ", StudyDesign::max_replications, ", got ",
           design.replications);
  }
  if (design.plans.empty() || design.methods.size() + design.functions.size() == 0)
    reject("a study needs a scheme and a method");
  if (std::ranges::any_of(design.functions, std::logical_not{}))
    reject("a study's functions must not be empty");
  require_probability("level", design.level);
  for (const Plan& plan : design.plans) {
    plans.push_back(plan.rule().has_clock() ? Plan(plan.rule().standardised(frame.loc, frame.scale))
                                            : plan);
  }
  for (std::size_t i = 0; i != design.methods.size() + design.functions.size(); ++i)
    arms.emplace_back(design, i);
  groups = group_plans(plans);
  // A part that simulates its own pivots must be long enough to be worth that, and one with
  // controls has many sums.
  const std::size_t least =
      design.interval == IntervalMethod::exact && !design.reduce_variance ? 25'000 : 4 * tile_width;
  parts =
      std::clamp<std::size_t>(design.replications / least, 1, design.reduce_variance ? 64 : 1024);
}

SumLayout Study::layout(std::size_t group) const {
  // Fewer replications cannot pay for the regression.
  const bool controlled = design.reduce_variance && design.replications >= 1000;
  return {groups.at(group).members.size(), arms.size(), design.targets.size(),
          controlled ? Controls::room_for(model) : 0};
}

std::uint64_t Study::start_of(std::size_t part) const {
  return divide_up(design.replications, tile_width) * part / parts;
}

std::size_t Study::holder_of_controls(std::size_t arm) const {
  std::size_t holder = 0;
  while (holder != arm && (has_own_controls(arm) || has_own_controls(holder))) ++holder;
  return holder;
}

double Study::nanoseconds(std::size_t group) const {
  const PlanGroup& drawn = groups.at(group);
  double each =
      nanoseconds_per_draw * static_cast<double>(likely_width(population, drawn.drawn.rule()));
  for (const PlanGroup::Member& member : drawn.members) {
    for (const Arm& arm : arms) {
      using enum IntervalMethod;
      const double fit = nanoseconds_per_fit(arm.model, arm.method,
                                             likely_width(population, plans[member.plan].rule()));
      const bool quick = design.interval && is_quick(*design.interval);
      const double interval = quick ? 100 + fit
                              : design.interval == profile && model.knows_shapes()
                                  ? 4 * fit
                                  : 1e4 + 100 * fit;
      each += fit + (design.interval ? interval * static_cast<double>(design.targets.size()) : 0);
    }
  }
  return each * static_cast<double>(design.replications);
}

}  // namespace detail

StudyParts::StudyParts(const StudyDesign& design)
    : study_(std::make_shared<const detail::Study>(design)) {}

std::size_t StudyParts::groups() const { return study_->groups.size(); }
std::size_t StudyParts::parts() const { return study_->parts; }
double StudyParts::nanoseconds(std::size_t group) const { return study_->nanoseconds(group); }

std::vector<double> StudyParts::run(std::size_t group, std::size_t first, std::size_t last,
                                    const Execution& execution) const {
  const detail::Supervisor supervisor(execution);
  return study_->run(group, first, last);
}

std::vector<StudyRow> StudyParts::summarise(std::size_t group, std::span<const double> sums) const {
  return study_->summarise(group, sums);
}

std::vector<StudyRow> simulate(const StudyDesign& design, const Execution& execution) {
  const detail::Supervisor supervisor(execution);
  const detail::Study study(design);
  std::vector<StudyRow> rows;
  for (std::size_t group = 0; group != study.groups.size(); ++group) {
    const std::vector<StudyRow> more = study.summarise(group, study.run(group, 0, study.parts));
    rows.insert(rows.end(), more.begin(), more.end());
  }
  std::ranges::stable_sort(rows, {}, &StudyRow::scheme);
  return rows;
}

}  // namespace censorfit
