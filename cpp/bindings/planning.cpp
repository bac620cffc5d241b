#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "common.hpp"

namespace censorfit::bindings {

namespace {

py::list to_tuples(const std::vector<RatedScheme>& schemes) {
  py::list tuples;
  for (const RatedScheme& scheme : schemes)
    tuples.append(py::make_tuple(scheme.removed, scheme.value, scheme.mean_duration));
  return tuples;
}

py::tuple search_schemes(const Population& population, std::vector<Target> estimated,
                         std::int64_t n, std::int64_t m, int criterion, double quantile,
                         double max_duration, std::size_t keep,
                         std::optional<double> max_exhaustive, std::uint64_t seed, int workers,
                         const py::object& progress) {
  const SchemeSearch search{population,
                            std::move(estimated),
                            n,
                            m,
                            static_cast<Criterion>(criterion),
                            quantile,
                            max_duration,
                            keep,
                            max_exhaustive,
                            seed};
  const BestSchemes found = unlocked(
      workers, [&](const Execution& execution) { return best_schemes(search, execution); },
      progress);
  return py::make_tuple(to_tuples(found.best), to_tuples(found.frontier),
                        to_tuples({found.type_ii}), found.count, found.exhaustive);
}

py::tuple search_size(const Population& population, std::vector<Target> estimated,
                      const py::object& plan_for, const Target& target, double width,
                      double assurance, const IntervalOptions& interval, std::size_t replications,
                      int workers) {
  const auto plans = [&](std::int64_t n) {
    return Unlocked::locked([&] { return plan_for(n).cast<std::optional<Plan>>(); });
  };
  const SizeSearch search{
      population,   std::move(estimated),    plans, target, width, assurance, interval,
      replications, interval.simulation.seed};
  const SampleSize found =
      unlocked(workers, [&](const Execution& execution) { return sample_size(search, execution); });
  return py::make_tuple(found.n, found.width, found.by_information, static_cast<int>(found.method));
}

}  // namespace

void bind_planning(py::module_& module) {
  module.def("best_schemes", search_schemes);
  module.def("sample_size", search_size);
  py::class_<Demonstration>(module, "Demonstration")
      .def(py::init<double, double, std::int64_t, double>())
      .def("units", demonstration_units)
      .def("lives", demonstration_lives);
  module.def("scale_lower_bound",
             [](const Family& family, const Doubles& data, double level, double loc) {
               return scale_lower_bound(family, observations(data).rows, level, loc);
             });
}

}  // namespace censorfit::bindings
