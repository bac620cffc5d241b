#pragma once

#include <cstddef>
#include <cstdint>

#include "estimators/problem.hpp"
#include "likelihood/likelihood.hpp"

namespace censorfit::detail {

/// One equation among the parameters, which a climb keeps by giving up one of them.
struct Constraint {
  enum class Kind : std::uint8_t {
    axis,         ///< Parameter number `axis`, as ln b or a shape's coordinate, is `value`.
    location,     ///< z is 0 at u = `value`.
    probability,  ///< The tails at u = `value` are `tails`.
  };

  /// The parameter that follows from the others, or max_parameters if none can.
  [[nodiscard]] std::size_t given_up(const Problem& problem, const Position& start) const;
  /// Sets that parameter. False if no value of it will do.
  bool impose(Position& position, std::size_t dependent) const;
  /// A function of (a, b, shapes) that is constant where the equation holds.
  [[nodiscard]] FullJet jet(const Position& position) const;

  Kind kind;
  std::size_t axis = 0;
  double value = 0;
  LogTails<double> tails{};
  /// For a probability: give up a shape, even if a or b is free.
  bool by_shape = false;
};

}  // namespace censorfit::detail
