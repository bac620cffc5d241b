// What the binding files share: array conversions, and running a call without the GIL.
#pragma once

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <chrono>
#include <cstddef>
#include <memory>
#include <span>
#include <thread>
#include <utility>
#include <vector>

#include "censorfit/censorfit.hpp"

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

/// A flat array that takes over a vector of doubles, or of structures that are nothing else.
template <class T>
Doubles to_array(std::vector<T> items) {
  auto owned = std::make_unique<std::vector<T>>(std::move(items));
  const auto size = static_cast<py::ssize_t>(
      owned->size() * (sizeof(T) / sizeof(double)));  // NOLINT(bugprone-sizeof-expression)
  const auto* data = reinterpret_cast<const double*>(owned->data());
  const py::capsule owner(owned.release(),
                          [](void* vector) { delete static_cast<std::vector<T>*>(vector); });
  return Doubles(size, data, owner);
}

/// Views samples by row: a matrix of values, or with a third axis for the fields of a CensoredRow.
Observations observations(const Doubles& data);
/// The other way; this copies.
Doubles to_array(const Observations& samples);

/// Lets go of the GIL while it exists.
class Unlocked {
 public:
  Unlocked() { unlock(); }
  ~Unlocked() { relock(); }
  Unlocked(const Unlocked&) = delete;
  Unlocked& operator=(const Unlocked&) = delete;

  /// Runs `action` with the GIL, on the thread that let go of it.
  template <class Action>
  static auto locked(Action action) {
    // The user's function may have called back in, and that call may have kept the GIL.
    if (state_ == nullptr) return action();
    struct Scope {
      Scope() { relock(); }
      ~Scope() { unlock(); }
    } const scope;
    return surviving_exit(action);
  }

 private:
  /// At exit, Python ends a daemon thread that wants the GIL by unwinding its stack, which through
  /// C++ frames aborts the process. Such a thread sleeps instead, as it does from Python 3.14 on.
  template <class Action>
  static auto surviving_exit(Action action) {
    struct Parking {
      bool armed = true;
      ~Parking() {
        while (armed) std::this_thread::sleep_for(std::chrono::hours(1));
      }
    } parking;
    try {
      auto result = action();
      parking.armed = false;
      return result;
    } catch (const std::exception&) {
      parking.armed = false;
      throw;
    }
  }

  static void unlock() { state_ = PyEval_SaveThread(); }
  static void relock() {
    surviving_exit([] {
      PyEval_RestoreThread(std::exchange(state_, nullptr));
      return true;
    });
  }

  static inline thread_local PyThreadState* state_ = nullptr;
};

/// Runs action(execution) without the GIL. Ctrl-C stops it, and `progress` hears how far it has
/// come.
template <class Action>
auto unlocked(int workers, Action action, py::handle progress = {}) {
  const Unlocked gil;
  const auto report = [progress](double share) {
    if (PyErr_CheckSignals() != 0) throw py::error_already_set();
    if (progress && !progress.is_none()) progress(share);
    return true;
  };
  return action(
      Execution{workers, [&](double share) { Unlocked::locked([&] { return report(share); }); }});
}

void bind_families(py::module_& module);
void bind_plans(py::module_& module);
void bind_estimators(py::module_& module);
void bind_inference(py::module_& module);
void bind_simulation(py::module_& module);
void bind_planning(py::module_& module);

}  // namespace censorfit::bindings
