#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "common.hpp"

namespace censorfit::bindings {

namespace {

/// `function` takes a block, and gives a row for loc, for scale and for each of three shapes. The
/// Python design keeps it alive.
UserMethod user_method(py::handle function) {
  return [function](const Observations& block, std::span<Estimate> estimates) {
    Unlocked::locked([&] {
      const auto answer = function(to_array(block)).cast<Doubles>();
      for (std::size_t i = 0; i != estimates.size(); ++i) {
        estimates[i] = {answer.at(2, i), answer.at(0, i), answer.at(1, i),
                        Status::ok,      RunOff::none,    {answer.at(3, i), answer.at(4, i)}};
      }
      return true;
    });
  };
}

StudyDesign make_design(const Population& population, std::vector<Plan> plans,
                        const std::vector<std::string>& methods, const py::tuple& functions,
                        std::vector<Target> targets, std::uint64_t replications, std::uint64_t seed,
                        const std::optional<std::string>& interval, double level,
                        bool reduce_variance) {
  StudyDesign design{population,     {}, {},    std::move(targets), replications,
                     seed,           {}, level, std::move(plans),   {},
                     reduce_variance};
  for (const std::string& name : methods) design.methods.push_back(method_named(name));
  for (const py::handle function : functions) design.functions.push_back(user_method(function));
  if (interval) design.interval = interval_method_named(*interval);
  return design;
}

py::list to_tuples(const std::vector<StudyRow>& rows) {
  py::list tuples;
  for (const StudyRow& r : rows) {
    tuples.append(py::make_tuple(r.scheme, r.method, r.target, r.truth, r.bias, r.variance, r.mse,
                                 r.mse_se, r.failed, r.heavy_tailed, r.coverage, r.mean_length,
                                 r.mean_observed, r.mean_duration, r.variance_reduced));
  }
  return tuples;
}

/// Gives the width, and the values or rows.
py::tuple draw(const Population& population, const Plan& plan, std::size_t count,
               std::uint64_t seed, int workers) {
  Samples samples = unlocked(workers, [&](const Execution& execution) {
    return sample(population, plan, seed, count, execution);
  });
  return py::make_tuple(samples.width, plan.takes_rows() ? to_array(std::move(samples.rows))
                                                         : to_array(std::move(samples.values)));
}

/// A scheme's samples go straight into NumPy's memory, which is cheaper to fault in.
void draw_into(const Population& population, const Scheme& scheme, std::uint64_t seed,
               Doubles& rows, int workers) {
  unlocked(workers, [&, out = writable(rows)](const Execution& execution) {
    sample(population, scheme, seed, out, execution);
  });
}

}  // namespace

void bind_simulation(py::module_& module) {
  module.def("sample", draw);
  module.def("sample_into", draw_into);
  py::class_<StudyDesign>(module, "Design")
      .def(py::init(&make_design), py::keep_alive<1, 5>())
      .def_readonly_static("max_replications", &StudyDesign::max_replications)
      .def("simulate",
           [](const StudyDesign& design, int workers, const py::object& progress) {
             return to_tuples(unlocked(
                 workers, [&](const Execution& execution) { return simulate(design, execution); },
                 progress));
           })
      .def("exact_errors", [](const StudyDesign& design) {
        return to_tuples(unlocked(
            1, [&](const Execution& execution) { return exact_errors(design, execution); }));
      });
  py::class_<StudyParts>(module, "StudyParts")
      .def(py::init<StudyDesign>(), py::keep_alive<1, 2>())
      .def_property_readonly("parts", &StudyParts::parts)
      .def_property_readonly("groups", &StudyParts::groups)
      .def("nanoseconds", &StudyParts::nanoseconds)
      .def("run",
           [](const StudyParts& study, std::size_t group, std::size_t first, std::size_t last,
              int workers, std::string_view instructions) {
             const InstructionSetScope scope(instructions);
             return to_array(unlocked(workers, [&](const Execution& execution) {
               return study.run(group, first, last, execution);
             }));
           })
      .def("summarise", [](const StudyParts& study, std::size_t group, const Doubles& sums) {
        return to_tuples(study.summarise(group, view(sums)));
      });
}

}  // namespace censorfit::bindings
