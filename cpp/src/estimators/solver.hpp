#pragma once

#include <array>
#include <atomic>
#include <cstddef>
#include <memory>
#include <mutex>
#include <optional>
#include <string_view>
#include <vector>

#include "estimators/climb.hpp"
#include "estimators/course_weights.hpp"
#include "estimators/mle.hpp"
#include "estimators/model.hpp"
#include "likelihood/tile_likelihood.hpp"

namespace censorfit::detail {

/// The solutions for one tile. Where there is none, the parameters are NaN.
struct TileSolutions {
  std::array<Column<double>, max_shapes> shapes{};
  Column<double> loc{};
  Column<double> scale{};
  Column<Status> status{};
  Column<RunOff> run_off{};

  [[nodiscard]] Shapes shapes_at(std::size_t lane) const {
    return {shapes[0][lane], shapes[1][lane], shapes[2][lane]};
  }
  [[nodiscard]] Solution at(std::size_t lane) const {
    return {shapes_at(lane), loc[lane], scale[lane], status[lane], run_off[lane]};
  }
  void set(std::size_t lane, const Solution& solution);
  /// The lanes that have an estimate.
  [[nodiscard]] LaneSet found() const;
};

std::string_view name_of(Method method);

constexpr bool maximises(Method method) { return method == Method::mle || method == Method::mps; }

/// A rough cost, for sizing tasks.
double nanoseconds_per_fit(const Model& model, Method method, std::size_t size);

/// One thread's scratch memory.
struct Workspace {
  explicit Workspace(const Kernels& kernels) : likelihood(kernels), lanes(kernels) {}

  /// Runs `climbs`, one for each of `wanted` in order, on the samples in `lanes`. A climb whose
  /// shapes have an error of more than `widest` steps is left where it is.
  void run_climbs(const Problem& problem, LaneSet wanted, double widest = infinity);

  Likelihood likelihood;
  TileLikelihood lanes;
  std::vector<Climb> climbs;
  const double* upcoming = nullptr;  ///< Rows that a later tile will need.
};

/// One method for one model and plan.
class Solver {
 public:
  /// Above this many values, one sample fills the vectors by itself.
  static constexpr std::size_t largest_tiled = 2048;

  Solver(Model model, Plan plan, Method method);

  [[nodiscard]] const Model& model() const { return model_; }
  [[nodiscard]] const Plan& plan() const { return plan_; }
  [[nodiscard]] const Rule& rule() const { return plan_.rule(); }
  [[nodiscard]] Method method() const { return method_; }
  [[nodiscard]] Objective objective() const {
    return method_ == Method::mps ? Objective::spacings : Objective::likelihood;
  }
  [[nodiscard]] const Kernels& kernels() const { return *kernels_; }
  /// Whether the errors of a fit, in units of its scale, have a law that nothing unknown changes.
  [[nodiscard]] bool has_pivots() const {
    return model_.knows_shapes() && (rule().is_ranked() || rule().kind == Rule::Kind::gaps);
  }
  /// Whether a free edge of the support can come to rest on an observed value.
  [[nodiscard]] bool rests_on_edge() const {
    return model_.problem.has_free_edge() && method_ == Method::mle &&
           rule().kind != Rule::Kind::inspection;
  }
  /// The terms that the samples of a tile share.
  [[nodiscard]] const TermLayout& layout() const;

  /// These two are for a plan by ranks.
  [[nodiscard]] const Weights& weights() const { return weights_; }
  [[nodiscard]] ClosedForm closed_form() const { return weights_.view(standard().state()); }

  /// `frame` takes the sample, of this extent, to the scale of the base family.
  Solution solve(const Sample& sample, const Extent& extent, const Frame& frame, const Fixed& fixed,
                 Likelihood& likelihood) const;
  /// The tile is on that scale already.
  void solve_tile(const Tile& tile, const Fixed& fixed, TileSolutions& out,
                  Workspace& workspace) const;

 private:
  [[nodiscard]] const Standard& standard() const { return model_.problem.standard; }
  void check_method() const;
  void prepare_start() const;
  template <class Values>
  [[nodiscard]] Solution by_weights(const Course& course, Values x, const Fixed& fixed) const;

  /// Each of these returns the lanes that it leaves to `solve`.
  LaneSet closed_forms(const Tile& tile, const Fixed& fixed, TileSolutions& out,
                       const double* upcoming) const;
  LaneSet start_search(const Tile& tile, const Fixed& fixed, TileSolutions& out,
                       Workspace& workspace) const;
  LaneSet search_tile(const Tile& tile, const Fixed& fixed, TileSolutions& out,
                      Workspace& workspace) const;

  const Kernels* kernels_ = &active_kernels();
  Model model_;
  Plan plan_;
  Method method_;
  /// Of the closed form itself, or of the one that a search starts from.
  CourseWeights course_weights_;
  mutable Weights weights_;
  /// Where a search starts, in units of that closed form.
  mutable Point<double> start_{0, 1};
  SmallVector lmoments_{};
  /// Only tiles need these, and the weights of a search, so one fit does not wait for them.
  mutable std::mutex mutex_;
  mutable std::atomic<bool> tiles_prepared_{false};
  mutable std::unique_ptr<const TermLayout> layout_;
};

}  // namespace censorfit::detail
