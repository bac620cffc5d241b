#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <tuple>
#include <vector>

#include "common.hpp"

namespace censorfit::bindings {

namespace {

Doubles evaluate_over(const Family& family, std::string_view name, py::ssize_t size,
                      const std::vector<Doubles>& arrays) {
  Arguments arguments{view(arrays.at(0)), view(arrays.at(1)), view(arrays.at(2))};
  for (std::size_t i = 3; i != arrays.size(); ++i) arguments.shapes.at(i - 3) = view(arrays[i]);
  Doubles result(size);
  unlocked(-1, [&, out = writable(result)](const Execution& execution) {
    evaluate(family, name, arguments, out, execution);
  });
  return result;
}

Family define(const std::string& name, int form, const Expression& formula,
              const std::vector<std::tuple<std::string, double, double>>& shapes, double low,
              double high, const std::optional<Expression>& ppf) {
  FamilyDefinition definition{
      name, static_cast<FamilyDefinition::Form>(form), formula, {}, low, high, ppf};
  for (const auto& [label, floor, ceiling] : shapes)
    definition.shapes.push_back({label, floor, ceiling});
  return define_family(definition);
}

}  // namespace

void bind_families(py::module_& module) {
  py::class_<Family>(module, "Family")
      .def(py::init<std::string_view>())
      .def("with_shape",
           py::overload_cast<std::size_t, std::optional<double>>(&Family::with_shape, py::const_))
      .def_property_readonly("shape_names",
                             [](const Family& family) {
                               return std::vector(family.shape_names().begin(),
                                                  family.shape_names().end());
                             })
      .def_property_readonly("has_shape", &Family::has_shape)
      .def_property_readonly("is_logarithmic", &Family::is_logarithmic)
      .def_property_readonly("has_threshold", &Family::has_threshold)
      .def("evaluate", evaluate_over);
  py::class_<Population>(module, "Population").def(py::init<Family, double, double>());
  py::class_<Expression>(module, "Expression")
      .def(py::init<double>())
      .def_static("z", Expression::z)
      .def_static("shape", Expression::shape)
      .def_static("apply", Expression::apply)
      .def_static("operations", Expression::operations);
  module.def("define_family", define);
}

}  // namespace censorfit::bindings
