#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string_view>

#include "common.hpp"

namespace censorfit::bindings {

namespace {

/// Gives shape, loc, scale, status, run-off and the two further shapes.
py::tuple estimate_one(const Estimator& estimator, const Doubles& x) {
  const Observations one = x.ndim() == 1 ? Observations::one(view(x)) : observations(x);
  // Letting go of the GIL would cost more than a quick estimate does.
  const Estimate e =
      estimator.nanoseconds(one.width) < 2000
          ? estimator.fit(one)
          : unlocked(1, [&](const Execution& execution) { return estimator.fit(one, execution); });
  return py::make_tuple(e.shape, e.loc, e.scale, static_cast<int>(e.status),
                        static_cast<int>(e.run_off), e.more_shapes[0], e.more_shapes[1]);
}

/// Gives a row for loc, for scale and for each of the first `shapes` shapes; and then the statuses.
py::tuple estimate_batch(const Estimator& estimator, const Doubles& data, std::size_t shapes,
                         int workers) {
  const Observations batch = observations(data);
  // The allocator reuses one large block, where it would hand several back and fault them in anew.
  Doubles estimates({2 + shapes, batch.count});
  Array<std::uint8_t> status(static_cast<py::ssize_t>(batch.count));
  const auto row = [&](std::size_t i) {
    return i < 2 + shapes ? writable(estimates).subspan(i * batch.count, batch.count)
                          : std::span<double>{};
  };
  const EstimateColumns out{row(2), row(0),
                            row(1), {reinterpret_cast<Status*>(status.mutable_data()), batch.count},
                            {},     {row(3), row(4)}};
  unlocked(workers, [&](const Execution& execution) { estimator.fit(batch, out, execution); });
  return py::make_tuple(estimates, status);
}

Estimator prepare(const Family& family, const Plan& plan, std::string_view method,
                  std::optional<double> loc, std::optional<double> scale, bool estimate_loc) {
  const Method named = method_named(method);
  const auto make = [&](const Execution& execution) {
    return Estimator(family, plan, named, {loc, scale, estimate_loc}, execution);
  };
  return named == Method::mle ? make({}) : unlocked(1, make);
}

}  // namespace

void bind_estimators(py::module_& module) {
  py::class_<Estimator>(module, "Estimator")
      .def(py::init(&prepare))
      .def_property_readonly(
          "address",
          [](const Estimator& estimator) { return reinterpret_cast<std::uintptr_t>(&estimator); })
      .def_property_readonly("has_pivots", &Estimator::has_pivots)
      .def("check", [](const Estimator& estimator,
                       const Doubles& one) { estimator.check(observations(one)); })
      .def("estimate_one", estimate_one)
      .def("estimate_batch", estimate_batch);
}

}  // namespace censorfit::bindings
