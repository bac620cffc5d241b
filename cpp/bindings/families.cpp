#include <algorithm>

#include "censorfit/family.hpp"
#include "common.hpp"
#include "math/scalar.hpp"
#include "runtime/require.hpp"

namespace censorfit::bindings {

namespace {

using Function = double (*)(const Family&, double, double, double);

template <double (Family::*Member)(double, double, double) const>
double of_argument(const Family& family, double x, double loc, double scale) {
  return (family.*Member)(x, loc, scale);
}

template <double (Family::*Member)(double, double) const>
double of_parameters(const Family& family, double /*x*/, double loc, double scale) {
  return (family.*Member)(loc, scale);
}

constexpr auto functions = std::to_array<detail::Named<Function>>({
    {"pdf", of_argument<&Family::pdf>},
    {"logpdf", of_argument<&Family::logpdf>},
    {"cdf", of_argument<&Family::cdf>},
    {"logcdf", of_argument<&Family::logcdf>},
    {"sf", of_argument<&Family::sf>},
    {"logsf", of_argument<&Family::logsf>},
    {"hazard", of_argument<&Family::hazard>},
    {"ppf", of_argument<&Family::ppf>},
    {"isf", of_argument<&Family::isf>},
    {"mgf", of_argument<&Family::mgf>},
    {"mean", of_parameters<&Family::mean>},
    {"var", of_parameters<&Family::var>},
});

/// Each array has `size` elements or one. `shapes`, if given, replace the family's own.
Doubles evaluate(const Family& family, std::string_view name, std::size_t size, const Doubles& x,
                 const Doubles& loc, const Doubles& scale, const std::optional<Doubles>& shapes) {
  const Function function = detail::find_named("function", name, functions).value;
  const auto stretched = [size](const Doubles& array) {
    const std::span<const double> values = view(array);
    if (values.size() != size && values.size() != 1) detail::reject("arrays differ in size");
    return [values](std::size_t i) { return values[values.size() == 1 ? 0 : i]; };
  };
  const auto xs = stretched(x);
  const auto locs = stretched(loc);
  const auto scales = stretched(scale);
  const auto shape_at = stretched(shapes ? *shapes : x);
  Doubles result = new_array(size);
  const std::span<double> out = writable(result);
  const double cost = name == "mgf" || name == "mean" || name == "var" ? 1e5 : 60;
  const std::size_t block = detail::tasks_per_block(cost);
  unlocked(-1, [&] {
    detail::parallel_each(
        detail::divide_up(size, block), cost * static_cast<double>(block), [&](std::size_t index) {
          for (std::size_t i = index * block; i != std::min(size, (index + 1) * block); ++i) {
            if (shapes && std::isnan(shape_at(i))) {
              out[i] = detail::not_a_number;
            } else {
              out[i] = function(shapes ? family.with_shape(shape_at(i)) : family, xs(i), locs(i),
                                scales(i));
            }
          }
        });
  });
  return result;
}

}  // namespace

void bind_families(py::module_& module) {
  py::class_<Family>(module, "Family")
      .def(py::init<std::string_view, std::optional<double>>())
      .def_property_readonly("has_shape", &Family::has_shape)
      .def_property_readonly("is_logarithmic", &Family::is_logarithmic)
      .def("evaluate", evaluate);
}

}  // namespace censorfit::bindings
