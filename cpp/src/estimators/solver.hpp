#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <vector>

#include "estimators/model.hpp"
#include "estimators/weights.hpp"
#include "likelihood/likelihood.hpp"
#include "runtime/aligned.hpp"
#include "simd/kernels.hpp"

namespace censorfit::detail {

/// The solutions for one tile. Where there is none, the parameters are NaN.
struct TileSolutions {
  template <class T>
  using Column = std::array<T, tile_width>;
  Column<double> shape{};
  Column<double> loc{};
  Column<double> scale{};
  Column<Status> status{};
  Column<RunOff> run_off{};

  [[nodiscard]] Solution at(std::size_t lane) const {
    return {shape[lane], loc[lane], scale[lane], status[lane], run_off[lane]};
  }
  void set(std::size_t lane, const Solution& solution);
};

template <class Visit>
void for_each_lane(LaneSet lanes, std::size_t count, Visit visit) {
  if (count < tile_width) lanes &= (LaneSet{1} << count) - 1;
  for (; lanes != 0; lanes &= lanes - 1) visit(static_cast<std::size_t>(std::countr_zero(lanes)));
}

/// A rough cost, for sizing tasks.
double nanoseconds_per_fit(const Model& model, Method method, std::size_t size);

/// One method for one model and scheme, on ordered values on the scale of the base family.
class Solver {
 public:
  /// One thread's scratch memory.
  struct Workspace {
    explicit Workspace(const Solver& solver) : likelihood(solver.kernels()) {}
    Likelihood likelihood;
    AlignedDoubles terms;
    const double* upcoming = nullptr;  ///< Rows that a later tile will need.
  };

  /// Above this many values, one sample fills the vectors by itself.
  static constexpr std::size_t largest_tiled = 2048;

  Solver(Model model, Scheme scheme, Method method);

  [[nodiscard]] const Model& model() const { return model_; }
  [[nodiscard]] const Scheme& scheme() const { return scheme_; }
  [[nodiscard]] Method method() const { return method_; }
  [[nodiscard]] const Weights& weights() const { return weights_; }
  [[nodiscard]] const Kernels& kernels() const { return *kernels_; }
  [[nodiscard]] ClosedForm closed_form() const { return weights_.view(family_); }
  [[nodiscard]] double nanoseconds_per_sample() const {
    return nanoseconds_per_fit(model_, method_, scheme_.size());
  }

  /// x(j) gives the j-th smallest value.
  template <class Values>
  Solution solve(Values x, const Fixed& fixed, Likelihood& likelihood) const {
    const std::size_t size = scheme_.size();
    if (has_no_spread(fixed, x(0), x(size - 1))) return {.status = Status::degenerate};
    if (method_ != Method::mle) {
      return classify(evaluate<double>(closed_form(), fixed, x), fixed, x(0), x(size - 1));
    }
    const Standardiser unit(fixed, x(0), x(size / 2), x(size - 1));
    if (!std::isfinite(unit(x(0)) + unit(x(size - 1)) + unit.spread)) return {};
    likelihood.assign(scheme_, [&](std::size_t j) { return unit(x(j)); });
    return unit.restore(maximise(likelihood, *model_.base, model_.shape, model_.freedom()));
  }

  /// Solves the first `count` samples of a tile, except those in `skip`.
  void solve_tile(const double* tile, std::size_t count, const Fixed& fixed, TileSolutions& out,
                  Workspace& workspace, LaneSet skip = 0) const;

 private:
  struct RankStorage {
    std::vector<std::size_t> index;
    AlignedDoubles weight;
  };

  static bool has_no_spread(const Fixed& fixed, double first, double last) {
    return !fixed.has_scale && first == last && (!fixed.has_loc || first == fixed.loc);
  }
  [[nodiscard]] bool has_tiled_newton() const { return !ranks_[0].index.empty(); }
  void prepare_newton(const Standard& standard);
  [[nodiscard]] Solution classify(const LocScale<double>& estimate, const Fixed& fixed,
                                  double first, double last) const;

  const Kernels* kernels_ = &active_kernels();
  Model model_;
  Scheme scheme_;
  Method method_;
  FamilyState family_;  // Only if the shape is known.
  Weights weights_;  // Of the closed form itself, or of the one that Newton's method starts from.
  std::array<RankStorage, 4> ranks_;  // In the order of RankTerms.
  double first_xi_ = 0;
  double last_xi_ = 0;
};

}  // namespace censorfit::detail
