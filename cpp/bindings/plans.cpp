// Schemes and plans, and what follows from one and a family without any data.
#include <cstddef>
#include <cstdint>
#include <stdexcept>
#include <utility>
#include <vector>

#include "common.hpp"

namespace censorfit::bindings {

namespace {

constexpr std::size_t row_fields =
    sizeof(CensoredRow) / sizeof(double);  // NOLINT(bugprone-sizeof-expression)

}  // namespace

Observations observations(const Doubles& data) {
  const bool has_rows = data.ndim() == 3 && data.shape(2) == row_fields;
  if (data.ndim() != 2 && !has_rows)
    throw std::invalid_argument("samples must be a matrix of values or of rows");
  Observations samples{
      {}, {}, static_cast<std::size_t>(data.shape(1)), static_cast<std::size_t>(data.shape(0))};
  if (has_rows) {
    samples.rows = {reinterpret_cast<const CensoredRow*>(data.data()),
                    samples.width * samples.count};
  } else {
    samples.values = view(data);
  }
  return samples;
}

Doubles to_array(const Observations& samples) {
  if (samples.rows.empty()) return Doubles({samples.count, samples.width}, samples.values.data());
  return Doubles({samples.count, samples.width, row_fields},
                 reinterpret_cast<const double*>(samples.rows.data()));
}

void bind_plans(py::module_& module) {
  using Counts = Array<std::int64_t>;
  py::class_<Scheme>(module, "Scheme")
      .def_readonly_static("max_units", &Scheme::max_units)
      .def_readonly_static("max_observed", &Scheme::max_observed)
      .def_static("multiply", [](const Counts& ranks,
                                 std::int64_t n) { return Scheme::multiply(view(ranks), n); })
      .def_static("progressive",
                  [](const Counts& removed) { return Scheme::progressive(view(removed)); })
      .def("plotting_positions",
           [](const Scheme& scheme) { return to_array(plotting_positions(scheme)); });
  py::class_<Plan>(module, "Plan")
      .def(py::init<Scheme>())
      .def_static("type_i", Plan::type_i)
      .def_static("hybrid", Plan::hybrid)
      .def_static("adaptive", Plan::adaptive)
      .def_static("inspection",
                  [](std::int64_t n, const Doubles& times, const Doubles& shares) {
                    return Plan::inspection(n, view(times), view(shares));
                  })
      .def_static("random_censoring", Plan::random_censoring)
      .def_static("with_gaps", Plan::with_gaps)
      .def_static("unplanned", Plan::unplanned)
      .def_property_readonly("n", &Plan::n)
      .def_property_readonly("takes_rows", &Plan::takes_rows)
      .def("rows_of", [](const Plan& plan, const Doubles& one) {
        return to_array(plan.rows_of(observations(one)));
      });
  py::class_<Target>(module, "Target").def(py::init([](int quantity, double at) {
    return Target{static_cast<Quantity>(quantity), at};
  }));
  module.def("coefficients", [](const Family& family, const Scheme& scheme) {
    return to_array(unlocked(
        1, [&](const Execution& execution) { return coefficients(family, scheme, execution); }));
  });
  module.def("order_moments", [](const Family& family, const Scheme& scheme) {
    Moments moments = unlocked(
        1, [&](const Execution& execution) { return order_moments(family, scheme, execution); });
    return py::make_tuple(to_array(std::move(moments.mean)),
                          to_array(std::move(moments.covariance)));
  });
  module.def("fisher_information", [](const Population& population, const Plan& plan,
                                      const std::vector<Target>& estimated) {
    return to_array(unlocked(1, [&](const Execution& execution) {
      return fisher_information(population, plan, estimated, execution);
    }));
  });
}

}  // namespace censorfit::bindings
