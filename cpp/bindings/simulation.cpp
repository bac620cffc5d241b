#include "common.hpp"
#include "inference/intervals.hpp"
#include "moments/linear_error.hpp"
#include "runtime/require.hpp"
#include "simulation/study.hpp"

namespace censorfit::bindings {

namespace {

using detail::Study;

Target make_target(std::string_view quantity, double at) {
  using enum Quantity;
  static constexpr auto quantities =
      std::to_array<detail::Named<Quantity>>({{"shape", shape},
                                              {"loc", loc},
                                              {"scale", scale},
                                              {"quantile", quantile},
                                              {"reliability", reliability}});
  return {detail::find_named("quantity", quantity, quantities).value, at};
}

StudyDesign make_design(const Population& population, std::vector<Scheme> schemes,
                        const std::vector<std::string>& methods, std::vector<Target> targets,
                        std::uint64_t replications, std::uint64_t seed,
                        const std::optional<std::string>& interval, double level) {
  StudyDesign design{population, std::move(schemes), {}, std::move(targets), replications, seed, {},
                     level};
  for (const std::string& name : methods) design.methods.push_back(method_named(name));
  if (interval) design.interval = detail::interval_method_named(*interval);
  return design;
}

py::list to_tuples(const std::vector<StudyRow>& rows) {
  py::list tuples;
  for (const StudyRow& r : rows) {
    tuples.append(py::make_tuple(r.scheme, r.method, r.target, r.truth, r.bias, r.variance, r.mse,
                                 r.mse_se, r.failed, r.heavy_tailed, r.coverage, r.mean_length));
  }
  return tuples;
}

Doubles draw(const Population& population, const Scheme& scheme, std::size_t count,
             std::uint64_t seed, int workers) {
  Doubles rows(std::vector{count, scheme.size()});
  unlocked(workers, [&, out = writable(rows)] { sample(population, scheme, seed, out); });
  return rows;
}

}  // namespace

void bind_simulation(py::module_& module) {
  py::class_<Population>(module, "Population").def(py::init<Family, double, double>());
  py::class_<Target>(module, "Target").def(py::init(&make_target));
  py::class_<StudyDesign>(module, "Design")
      .def(py::init(&make_design))
      .def_readonly_static("max_replications", &Study::max_replications)
      .def("simulate",
           [](const StudyDesign& design, int workers, const py::object& progress) {
             return to_tuples(unlocked(workers, [&] { return simulate(design); }, progress));
           })
      .def("exact_errors", [](const StudyDesign& design) {
        return to_tuples(unlocked(1, [&] { return detail::exact_errors(design); }));
      });
  py::class_<Study>(module, "Study")
      .def(py::init<StudyDesign>())
      .def_property_readonly("parts", &Study::parts)
      .def_property_readonly("groups", &Study::groups)
      .def("nanoseconds", &Study::nanoseconds)
      .def("run",
           [](const Study& study, std::size_t group, std::size_t first, std::size_t last,
              int workers) {
             return to_array(unlocked(workers, [&] { return study.run(group, first, last); }));
           })
      .def("summarise", [](const Study& study, std::size_t group, const Doubles& sums) {
        return to_tuples(study.summarise(group, view(sums)));
      });
  module.def("sample", draw);
}

}  // namespace censorfit::bindings
