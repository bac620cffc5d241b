// What the binding files share: array conversions, and running a call without the GIL.
#pragma once

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <span>
#include <vector>

#include "censorfit/estimator.hpp"
#include "runtime/parallel.hpp"

namespace censorfit::bindings {

namespace py = pybind11;

template <class T>
using Array = py::array_t<T, py::array::c_style | py::array::forcecast>;
using Doubles = Array<double>;

template <class T>
std::span<const T> view(const Array<T>& array) {
  return {array.data(), static_cast<std::size_t>(array.size())};
}

template <class T>
std::span<T> writable(Array<T>& array) {
  return {array.mutable_data(), static_cast<std::size_t>(array.size())};
}

template <class T = double>
Array<T> new_array(std::size_t size) {
  return Array<T>(static_cast<py::ssize_t>(size));
}

inline Doubles to_array(std::span<const double> values) {
  return Doubles(std::ssize(values), values.data());
}

/// Runs `action` without the GIL. Ctrl-C stops it, and `progress` hears how far it has come.
template <class Action>
auto unlocked(int workers, Action action, py::handle progress = {}) {
  const auto monitor = [progress](double share) {
    const py::gil_scoped_acquire gil;
    if (PyErr_CheckSignals() != 0) throw py::error_already_set();
    if (progress && !progress.is_none()) progress(share);
  };
  const py::gil_scoped_release released;
  const detail::Supervisor supervisor({workers, monitor});
  return action();
}

/// Views a table with the columns lower, upper and count.
std::span<const CensoredRow> censored_rows(const Doubles& table);

void bind_families(py::module_& module);
void bind_schemes(py::module_& module);
void bind_estimators(py::module_& module);
void bind_inference(py::module_& module);
void bind_simulation(py::module_& module);

}  // namespace censorfit::bindings
