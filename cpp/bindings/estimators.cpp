#include "common.hpp"
#include "estimators/solver.hpp"
#include "runtime/require.hpp"

namespace censorfit::bindings {

namespace {

py::tuple to_tuple(const Estimate& estimate) {
  return py::make_tuple(estimate.shape, estimate.loc, estimate.scale,
                        static_cast<int>(estimate.status), static_cast<int>(estimate.run_off));
}

py::tuple estimate_one(const Estimator& estimator, const Doubles& x) {
  const auto run = [&, values = view(x)] { return estimator.estimate(values); };
  // Letting go of the GIL would cost more than a quick estimate does.
  return to_tuple(estimator.solver().nanoseconds_per_sample() < 2000 ? run() : unlocked(1, run));
}

/// Gives the rows loc, scale and, if it is estimated, shape; and then the statuses.
py::tuple estimate_rows(const Estimator& estimator, const Doubles& rows, int workers) {
  const detail::Solver& solver = estimator.solver();
  const std::size_t count = view(rows).size() / solver.scheme().size();
  // The allocator reuses one large block, where it would hand several back and fault them in anew.
  const std::size_t columns = solver.model().parameters[0] == Quantity::shape ? 3 : 2;
  Doubles estimates({columns, count});
  auto status = new_array<std::uint8_t>(count);
  const std::span all = writable(estimates);
  const EstimateColumns out{all.subspan(2 * count),
                            all.first(count),
                            all.subspan(count, count),
                            {reinterpret_cast<Status*>(status.mutable_data()), count}};
  unlocked(workers, [&, values = view(rows)] { estimator.estimate(values, out); });
  return py::make_tuple(estimates, status);
}

}  // namespace

std::span<const CensoredRow> censored_rows(const Doubles& table) {
  static_assert(sizeof(CensoredRow) == 3 * sizeof(double));
  return {reinterpret_cast<const CensoredRow*>(table.data()),
          detail::whole_rows(view(table).size(), 3)};
}

void bind_estimators(py::module_& module) {
  using Optional = std::optional<double>;
  py::class_<detail::Model>(module, "Model")
      .def(py::init([](const Family& family, Optional loc, Optional scale) {
        return detail::Model(family, {loc, scale});
      }))
      .def_property_readonly("has_pivots",
                             [](const detail::Model& model) { return model.shape.has_value(); })
      .def_property_readonly("parameters",
                             [](const detail::Model& model) {
                               py::list indices;
                               for (const Quantity parameter : model.parameters)
                                 indices.append(static_cast<int>(parameter));
                               return indices;
                             })
      .def("fit_censored", [](const detail::Model& model, const Doubles& table) {
        const auto rows = censored_rows(table);
        return to_tuple(unlocked(1, [&] { return fit_censored(model.family, rows, model.known); }));
      });

  py::class_<Estimator>(module, "Estimator")
      .def(py::init([](const detail::Model& model, const Scheme& scheme, std::string_view method) {
        return unlocked(
            1, [&] { return Estimator(model.family, scheme, method_named(method), model.known); });
      }))
      .def_property_readonly(
          "address", [](const Estimator& self) { return reinterpret_cast<std::uintptr_t>(&self); })
      .def("estimate_one", estimate_one)
      .def("estimate_rows", estimate_rows);
}

}  // namespace censorfit::bindings
