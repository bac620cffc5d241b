// Schemes, and what follows from a scheme and a family without any data.
#include "common.hpp"
#include "estimators/expansion.hpp"
#include "inference/information.hpp"
#include "moments/fisher.hpp"
#include "moments/order_moments.hpp"
#include "runtime/require.hpp"

namespace censorfit::bindings {

namespace {

using namespace detail;

/// A row for each observed value, in the order that _coefficients.py unpacks.
Doubles coefficients(const Family& family, const Scheme& scheme) {
  constexpr std::size_t columns = 24;
  const Standard standard = standard_of(family);
  Doubles table = new_array(scheme.size() * columns);
  auto out = writable(table).begin();
  const bool resolved = unlocked(1, [&] {
    return expand(standard, scheme, [&](std::size_t /*j*/, const Expansion& e) {
      const auto put = [&](auto... values) { ((*out++ = values), ...); };
      put(e.stage.p, e.xi, e.k);
      for (const auto& lines : {e.factor, e.product}) {
        for (const Line& line : lines) put(line.kappa, line.delta);
      }
      for (const Plane& plane : {e.upper, e.lower, e.difference})
        put(plane.alpha, plane.beta, plane.gamma);
    });
  });
  if (!resolved)
    reject("the quantile points are beyond double precision at shape ", standard.shape());
  return table;
}

Doubles plotting_positions(const Scheme& scheme) {
  Doubles result = new_array(scheme.size());
  for_each_stage(scheme,
                 [out = writable(result)](std::size_t j, const Stage& stage) { out[j] = stage.p; });
  return result;
}

py::tuple moments_of(const Family& family, const Scheme& scheme) {
  const Distribution unit(family, 0, 1);
  const OrderMoments moments =
      unlocked(1, [&] { return order_moments(unit.standard, scheme, unit.frame.log_scale); });
  return py::make_tuple(to_array(moments.mean), to_array(moments.covariance.cells()));
}

Doubles fisher_information(const Population& population, const std::vector<Target>& targets,
                           const Scheme& scheme) {
  const Distribution truth(population);
  const Model model = model_for(population, targets);
  const auto expected =
      unlocked(1, [&] { return expected_curvature(truth.standard, scheme, model.freedom()); });
  return to_array(information_matrix(model, truth, expected).cells());
}

}  // namespace

void bind_schemes(py::module_& module) {
  using Counts = Array<std::int64_t>;
  py::class_<Scheme>(module, "Scheme")
      .def_readonly_static("max_units", &Scheme::max_units)
      .def_readonly_static("max_observed", &Scheme::max_observed)
      .def_static("multiply", [](const Counts& ranks,
                                 std::int64_t n) { return Scheme::multiply(view(ranks), n); })
      .def_static("progressive",
                  [](const Counts& removed) { return Scheme::progressive(view(removed)); })
      .def_property_readonly("n", &Scheme::n)
      .def("plotting_positions", plotting_positions);
  module.def("coefficients", coefficients);
  module.def("order_moments", moments_of);
  module.def("fisher_information", fisher_information);
}

}  // namespace censorfit::bindings
