#include "common.hpp"
#include "families/catalog.hpp"
#include "inference/intervals.hpp"
#include "moments/linear_error.hpp"
#include "runtime/aligned.hpp"
#include "runtime/require.hpp"
#include "simulation/sampler.hpp"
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

/// For bench/: the sampler's first stage alone. Gives the mean of one largest value a tile.
double draw_spacings(const Scheme& scheme, std::uint64_t count) {
  using namespace detail;
  const Sampler sampler(standard_of(Family("smallest-extreme-value")), scheme);
  AlignedDoubles tile(scheme.size() * tile_width);
  const std::uint64_t tiles = count / tile_width;
  double total = 0;
  for (std::uint64_t index = 0; index != tiles; ++index) {
    sampler.draw_hazards(1, index, tile.data());
    total += tile.back();
  }
  return total / static_cast<double>(tiles);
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
  module.def("draw_spacings", draw_spacings);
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
