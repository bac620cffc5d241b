#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "common.hpp"

namespace censorfit::bindings {

namespace {

/// Keeps alive the array that the fits view.
struct HeldFits {
  Doubles data;
  Fits fits;
};

/// `columns` has the rows loc, scale and then the shapes, with a scale of NaN where there is no
/// estimate.
HeldFits hold(const Estimator& estimator, const Doubles& data, const Doubles& columns) {
  const auto cells = columns.unchecked<2>();
  std::vector<Estimate> estimates;
  for (py::ssize_t i = 0; i != cells.shape(1); ++i) {
    const auto at = [&](py::ssize_t row) { return row < cells.shape(0) ? cells(row, i) : 0; };
    estimates.push_back({at(2),
                         at(0),
                         at(1),
                         std::isnan(at(1)) ? Status::invalid_data : Status::ok,
                         RunOff::none,
                         {at(3), at(4)}});
  }
  return {data, Fits(estimator, observations(data), std::move(estimates))};
}

IntervalOptions make_options(double level, int side, const std::optional<std::string>& method,
                             std::size_t replications, std::uint64_t seed) {
  return {level,
          static_cast<Side>(side),
          method ? std::optional(interval_method_named(*method)) : std::nullopt,
          {replications, seed}};
}

py::tuple to_tuple(Intervals found) {
  return py::make_tuple(to_array(std::move(found.ends)), static_cast<int>(found.method),
                        found.doubtful);
}

}  // namespace

void bind_inference(py::module_& module) {
  py::class_<IntervalOptions>(module, "IntervalOptions")
      .def(py::init(&make_options))
      .def_readonly_static("max_replications", &Simulation::max_replications);
  py::class_<HeldFits>(module, "Fits")
      .def(py::init(&hold))
      .def("log_likelihoods",
           [](const HeldFits& held, int workers) {
             return to_array(unlocked(workers, [&](const Execution& execution) {
               return held.fits.log_likelihoods(execution);
             }));
           })
      .def("uncertainty",
           [](const HeldFits& held, int workers) {
             Uncertainty found = unlocked(workers, [&](const Execution& execution) {
               return held.fits.uncertainty(execution);
             });
             return py::make_tuple(to_array(std::move(found.errors)),
                                   to_array(std::move(found.covariances)));
           })
      .def("observed_information",
           [](const HeldFits& held) {
             return to_array(unlocked(1, [&](const Execution& execution) {
               return held.fits.observed_information(execution);
             }));
           })
      .def("confidence",
           [](const HeldFits& held, const std::vector<Target>& targets,
              const IntervalOptions& options, int workers, const py::object& progress) {
             return to_tuple(unlocked(
                 workers,
                 [&](const Execution& execution) {
                   return held.fits.confidence(targets, options, execution);
                 },
                 progress));
           })
      .def("prediction",
           [](const HeldFits& held, std::optional<std::int64_t> rank,
              std::optional<std::int64_t> stage, const IntervalOptions& options, int workers,
              const py::object& progress) {
             return to_tuple(unlocked(
                 workers,
                 [&](const Execution& execution) {
                   return held.fits.prediction({rank, stage}, options, execution);
                 },
                 progress));
           })
      .def("goodness", [](const HeldFits& held, const IntervalOptions& options, int workers,
                          const py::object& progress) {
        return to_array(unlocked(
            workers,
            [&](const Execution& execution) {
              return held.fits.goodness_of_fit(options.simulation, execution);
            },
            progress));
      });
}

}  // namespace censorfit::bindings
