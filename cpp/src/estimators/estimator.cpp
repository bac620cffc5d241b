// The public estimator: checks the user's samples, and feeds them to a Solver.
#include "censorfit/estimator.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <memory>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "estimators/solver.hpp"
#include "estimators/tile_loader.hpp"
#include "runtime/parallel.hpp"
#include "runtime/require.hpp"

namespace censorfit {

namespace {

using namespace detail;

constexpr auto methods = std::to_array<Named<Method>>({
    {"mle", Method::mle},
    {"amle", Method::amle},
    {"amle-quadratic-points", Method::amle_quadratic_points},
    {"amle-quadratic-gaps", Method::amle_quadratic_gaps},
    {"amle-quadratic", Method::amle_quadratic},
    {"amle-joint", Method::amle_joint},
    {"blue", Method::blue},
    {"mps", Method::mps},
    {"lmoments", Method::lmoments},
});

/// Whether the sample is one that the family and the method can take at all.
bool is_admissible(const Solver& solver, const Sample& sample, const Extent& extent,
                   OnFault on_fault) {
  const Model& model = solver.model();
  if (std::isnan(extent.middle))
    return report_fault(on_fault, "the data hold no unit with an informative, finite bound");
  if (solver.method() == Method::mps &&
      std::ranges::any_of(sample.rows,
                          [](const CensoredRow& row) { return row.entry > -infinity; })) {
    return report_fault(on_fault, "method 'mps' cannot take late entries; use 'mle'");
  }
  const double floor = model.threshold();
  if (!model.family.has_threshold() || !model.known.loc || extent.low > floor) return true;
  const auto failed_by_floor = [&](const CensoredRow& row) {
    return row.count > 0 && row.lower < floor && row.upper <= floor;
  };
  if (model.problem.edge && extent.low == floor && sample.course.skipped(0) == 0 &&
      std::ranges::none_of(sample.rows, failed_by_floor))
    return true;
  return report_fault(
      on_fault, "the ", model.family.name(), " family needs values above loc = ", floor, ", got ",
      extent.low, extent.low == floor ? "; give a failure too early to time as below a limit" : "");
}

double floor_of(const Model& model) { return model.logarithmic() ? model.threshold() : -infinity; }

Estimate estimate_one(const Solver& solver, const Observations& one,
                      OnFault on_fault = OnFault::give_up) {
  std::vector<double> spare;
  const Model& model = solver.model();
  const std::optional<Sample> sample = read_sample(solver.rule(), one, spare, on_fault);
  if (!sample) return {};
  const Extent extent = extent_of(*sample, floor_of(model));
  if (!is_admissible(solver, *sample, extent, on_fault) || on_fault == OnFault::explain) return {};
  const Frame frame = model.to_base(extent.middle);
  Likelihood likelihood(solver.kernels());
  return model.to_estimate(solver.solve(*sample, extent, frame, model.fixed, likelihood),
                           frame.scale);
}

void store(const EstimateColumns& out, std::size_t i, const Estimate& estimate) {
  if (!out.shape.empty()) out.shape[i] = estimate.shape;
  if (!out.loc.empty()) out.loc[i] = estimate.loc;
  if (!out.scale.empty()) out.scale[i] = estimate.scale;
  if (!out.status.empty()) out.status[i] = estimate.status;
  if (!out.run_off.empty()) out.run_off[i] = estimate.run_off;
  for (std::size_t k = 0; k != out.more_shapes.size(); ++k) {
    if (!out.more_shapes[k].empty()) out.more_shapes[k][i] = estimate.more_shapes[k];
  }
}

/// One thread's way through a batch, a tile at a time.
class TileFitter {
 public:
  TileFitter(const Solver& solver, const Observations& batch, const EstimateColumns& out)
      : solver_(solver),
        model_(solver.model()),
        batch_(batch),
        out_(out),
        loader_(solver.rule(), batch, solver.kernels()),
        workspace_(solver.kernels()) {}

  void fit(std::size_t first, std::size_t count) {
    loader_.load(first, count, tile_);
    const LaneSet unusual =
        tile_.lanes & (solver_.rule().takes_rows() ? rows_to_base() : points_to_base());
    tile_.lanes &= ~unusual;
    const std::size_t ahead = (first + 2 * tile_width) * batch_.width;
    workspace_.upcoming = ahead < batch_.values.size() ? &batch_.values[ahead] : nullptr;
    solver_.solve_tile(tile_, model_.fixed, solutions_, workspace_);
    store_tile(first, count);
    for_each_lane(unusual, [&](std::size_t lane) {
      store(out_, first + lane, estimate_one(solver_, batch_[first + lane]));
    });
  }

 private:
  /// These two bring the tile to the scale of the base family, and return what they could not.
  LaneSet points_to_base() {
    LaneSet unusual = 0;
    if (model_.logarithmic()) {
      for (std::size_t lane = 0; lane != tile_width; ++lane)
        reference_[lane] = model_.to_base(tile_.row(tile_.height / 2)[lane]).scale;
      return solver_.kernels().take_logs(tile_.row(0), tile_.height, model_.threshold(),
                                         reference_.data());
    }
    if (!model_.family.has_threshold() || !model_.known.loc) return 0;
    for (std::size_t lane = 0; lane != tile_width; ++lane)
      unusual |= tile_.row(0)[lane] > model_.threshold() ? 0 : only(lane);
    return unusual;
  }

  LaneSet rows_to_base() {
    LaneSet unusual = 0;
    for_each_lane(tile_.lanes, [&](std::size_t lane) {
      const Sample sample = tile_.sample(lane);
      const Extent extent = extent_of(sample, floor_of(model_));
      if (!is_admissible(solver_, sample, extent, OnFault::give_up)) unusual |= only(lane);
      reference_[lane] = model_.to_base(extent.middle).scale;
    });
    if (model_.logarithmic()) {
      tile_.transform([&](double x, std::size_t lane) {
        return Frame{model_.threshold(), reference_[lane], 1}.to_standard(x);
      });
    }
    return unusual;
  }

  void store_tile(std::size_t first, std::size_t count) {
    if (model_.logarithmic()) {
      for (std::size_t lane = 0; lane != count; ++lane) {
        store(out_, first + lane, model_.to_estimate(solutions_.at(lane), reference_[lane]));
      }
      return;
    }
    const auto copy = [&](const auto& from, const auto& to) {
      if (!to.empty()) std::copy_n(from.begin(), count, to.subspan(first).begin());
    };
    for (std::size_t i = 0; i != max_shapes; ++i) {
      const std::span<double> column = i == 0 ? out_.shape : out_.more_shapes[i - 1];
      if (!column.empty() && i >= model_.family.shape_names().size())
        solutions_.shapes[i].fill(not_a_number);
      copy(solutions_.shapes[i], column);
    }
    copy(solutions_.loc, out_.loc);
    copy(solutions_.scale, out_.scale);
    copy(solutions_.status, out_.status);
    copy(solutions_.run_off, out_.run_off);
  }

  const Solver& solver_;
  const Model& model_;
  Observations batch_;
  EstimateColumns out_;
  TileLoader loader_;
  Tile tile_;
  Workspace workspace_;
  Column<double> reference_{};
  TileSolutions solutions_;
};

}  // namespace

std::string_view detail::name_of(Method method) {
  return methods.at(static_cast<std::size_t>(method)).name;
}

Method method_named(std::string_view name) { return find_named("method", name, methods).value; }

Estimator::Estimator(const Family& family, const Plan& plan, Method method, const Known& known,
                     const Execution& execution) {
  const Supervisor supervisor(execution);
  solver_ = std::make_shared<const Solver>(Model(family, known, method), plan, method);
}

std::span<const Target> Estimator::parameters() const noexcept {
  return solver_->model().parameters;
}
bool Estimator::has_pivots() const noexcept { return solver_->has_pivots(); }
double Estimator::nanoseconds(std::size_t width) const noexcept {
  return 1 + nanoseconds_per_fit(solver_->model(), solver_->method(), width);
}

Estimate Estimator::estimate(std::span<const double> x) const { return fit(Observations::one(x)); }

void Estimator::estimate(std::span<const double> rows, const EstimateColumns& out,
                         const Execution& execution) const {
  const std::size_t size = solver_->plan().size();
  if (solver_->plan().takes_rows()) reject("this plan takes censored rows, not values");
  fit({rows, {}, size, whole_rows(rows.size(), size)}, out, execution);
}

Estimate Estimator::fit(const Observations& sample) const {
  require_one(solver_->rule(), sample);
  return estimate_one(*solver_, sample);
}

Estimate Estimator::fit(const Observations& sample, const Execution& execution) const {
  const Supervisor supervisor(execution);
  return fit(sample);
}

void Estimator::check(const Observations& sample) const {
  require_one(solver_->rule(), sample);
  estimate_one(*solver_, sample, OnFault::explain);
}

Estimate fit_censored(const Family& family, std::span<const CensoredRow> rows, const Known& known) {
  const Estimator estimator(family, Plan::unplanned(), Method::mle, known);
  estimator.check(Observations::one(rows));
  return estimator.fit(Observations::one(rows));
}

void Estimator::fit(const Observations& batch, const EstimateColumns& out,
                    const Execution& execution) const {
  const Supervisor supervisor(execution);
  const Solver& solver = *solver_;
  require_form(solver.rule(), batch);
  const std::size_t count = batch.count;
  for (const std::size_t length :
       {out.shape.size(), out.loc.size(), out.scale.size(), out.status.size(), out.run_off.size(),
        out.more_shapes[0].size(), out.more_shapes[1].size()}) {
    if (length != 0 && length != count)
      reject("an output has ", length, " elements, but there are ", count, " rows");
  }
  const double cost = nanoseconds(batch.width);
  if (batch.width > Solver::largest_tiled) {
    parallel_each(count, cost,
                  [&](std::size_t i) { store(out, i, estimate_one(solver, batch[i])); });
    return;
  }
  const std::size_t block = tile_width * tasks_per_block(cost * tile_width);
  const double block_cost = cost * static_cast<double>(std::min(block, count));
  parallel_for(divide_up(count, block), block_cost, [&]() -> Task {
    return [&, fitter = std::make_shared<TileFitter>(solver, batch, out)](std::size_t index) {
      const std::size_t end = std::min(count, (index + 1) * block);
      for (std::size_t first = index * block; first < end; first += tile_width) {
        fitter->fit(first, std::min(tile_width, end - first));
      }
    };
  });
}

}  // namespace censorfit
