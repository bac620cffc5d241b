#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <memory>
#include <optional>
#include <span>
#include <stdexcept>
#include <string_view>

#include "censorfit/execution.hpp"
#include "censorfit/export.h"
#include "censorfit/family.hpp"
#include "censorfit/plan.hpp"
#include "censorfit/scheme.hpp"
#include "censorfit/target.hpp"

namespace censorfit {

enum class Method : std::uint8_t {
  mle,
  amle,
  amle_quadratic_points,
  amle_quadratic_gaps,
  amle_quadratic,
  amle_joint,
  blue,
  mps,
  lmoments,
};

/// Reads "mle", "amle", "amle-quadratic" and so on.
CENSORFIT_API Method method_named(std::string_view name);

enum class Status : std::uint8_t {
  ok = 0,
  outside_support = 1,    ///< An estimate, under which an observed value is impossible.
  local_maximum = 2,      ///< An estimate, but a limit of the shape has a higher likelihood.
  no_root = 3,            ///< The closed form gives no positive scale.
  no_maximum = 4,         ///< The likelihood has no interior maximum; see RunOff.
  degenerate = 5,         ///< The values have no spread.
  invalid_data = 6,       ///< Not finite, out of order, or impossible under the known parameters.
  numerical_failure = 7,  ///< Double precision cannot resolve the answer.
};

constexpr bool has_estimate(Status status) noexcept { return status <= Status::local_maximum; }

/// Which way a likelihood without a maximum keeps rising.
enum class RunOff : std::uint8_t {
  none,
  shape_down,
  shape_up,
  loc_down,
  loc_up,
  scale_down,
  scale_up,
  support_edge,  ///< An end of the support closes in on an observed value.
  flat_ridge,    ///< None: it is level along a ridge, so the data cannot tell the parameters apart.
};

/// Parameters are NaN where there is no estimate; so is the shape of a family that has none.
struct Estimate {
  double shape = std::numeric_limits<double>::quiet_NaN();
  double loc = std::numeric_limits<double>::quiet_NaN();
  double scale = std::numeric_limits<double>::quiet_NaN();
  Status status = Status::invalid_data;
  RunOff run_off = RunOff::none;
  /// The second and third shape.
  std::array<double, 2> more_shapes{std::numeric_limits<double>::quiet_NaN(),
                                    std::numeric_limits<double>::quiet_NaN()};

  [[nodiscard]] double shape_at(std::size_t index) const {
    return index == 0 ? shape : more_shapes.at(index - 1);
  }
};

/// Where a batch goes: each span is one element a row, or empty if it is not wanted.
struct EstimateColumns {
  std::span<double> shape{};
  std::span<double> loc{};
  std::span<double> scale{};
  std::span<Status> status{};
  std::span<RunOff> run_off{};
  std::array<std::span<double>, 2> more_shapes{};
};

/// Parameters that are known rather than estimated. A known shape goes into the Family.
struct Known {
  std::optional<double> loc{};
  std::optional<double> scale{};
  /// Frees a loc that the family would take as 0.
  bool estimate_loc = false;
};

namespace detail {
class Solver;
}

/// An estimator with its coefficients worked out. Immutable, cheap to copy, and safe to share
/// between threads. Bad arguments throw std::invalid_argument; bad data give a Status.
class CENSORFIT_API Estimator {
 public:
  Estimator(const Family& family, const Plan& plan, Method method = Method::mle,
            const Known& known = {}, const Execution& execution = {});

  /// Fits one sample. A closed form on values in rising order allocates nothing.
  [[nodiscard]] Estimate estimate(std::span<const double> x) const;

  /// Fits samples that lie one after another in memory.
  void estimate(std::span<const double> rows, const EstimateColumns& out,
                const Execution& execution = {}) const;

  /// The same two for observations of any kind.
  [[nodiscard]] Estimate fit(const Observations& sample) const;
  [[nodiscard]] Estimate fit(const Observations& sample, const Execution& execution) const;
  void fit(const Observations& batch, const EstimateColumns& out,
           const Execution& execution = {}) const;
  /// Throws, with the reason, if the plan or the family rules out this one sample.
  void check(const Observations& sample) const;

  /// Those that are estimated: shapes, then loc, then scale.
  [[nodiscard]] std::span<const Target> parameters() const noexcept;
  /// Whether exact intervals exist.
  [[nodiscard]] bool has_pivots() const noexcept;
  /// The rough cost of one sample of `width` items.
  [[nodiscard]] double nanoseconds(std::size_t width) const noexcept;

  /// For the library's own use.
  [[nodiscard]] const detail::Solver& solver() const noexcept { return *solver_; }

 private:
  std::shared_ptr<const detail::Solver> solver_;
};

/// Maximum likelihood for left-, right- and interval-censored data.
CENSORFIT_API Estimate fit_censored(const Family& family, std::span<const CensoredRow> rows,
                                    const Known& known = {});

}  // namespace censorfit
