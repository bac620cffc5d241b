#pragma once

#include <cstddef>
#include <vector>

#include "censorfit/simulation.hpp"
#include "estimators/solver.hpp"
#include "inference/focus.hpp"

namespace censorfit::detail {

/// One method of a study, and what is measured of its fits. It works on the population with
/// location 0 and scale 1.
struct Arm {
  /// A target, and the way back to the user's units.
  struct Measure {
    Focus focus;
    double truth;
    double offset;
    double unit;
  };

  /// `index` counts the methods and then the functions.
  Arm(const StudyDesign& design, std::size_t index);

  [[nodiscard]] Distribution fitted(const TileSolutions& fits, std::size_t lane) const {
    return population.moved(fits.shapes_at(lane), fits.loc[lane], fits.scale[lane]);
  }
  /// The estimates of a target, NaN where there is none. They may be put into `spare`.
  const double* estimates(const Focus& focus, const TileSolutions& fits, const Kernels& kernels,
                          Column<double>& spare) const;
  /// With known shapes: replaces each coordinate, as measured from its lane's fit, by its value.
  void to_values(const Focus& focus, const TileSolutions& fits, const Kernels& kernels,
                 Column<double>& coordinates) const;

  const UserMethod* function;  ///< Null for a built-in method.
  Method method;
  Model model;
  Distribution population;
  std::vector<Measure> measures;
};

}  // namespace censorfit::detail
