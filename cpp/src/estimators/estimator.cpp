// The public estimator: checks and orders the user's rows, and feeds them to a Solver.
#include "censorfit/estimator.hpp"

#include <algorithm>
#include <array>
#include <vector>

#include "estimators/solver.hpp"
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
});

using Row = std::span<const double>;

/// The row in rising order, in `spare` if it has to be sorted, or nothing if it is not valid.
Row in_order(const Solver& solver, Row row, std::vector<double>& spare) {
  if (!std::ranges::all_of(row, [](double x) { return std::isfinite(x); })) return {};
  if (!std::ranges::is_sorted(row)) {
    if (solver.scheme().is_progressive()) return {};
    spare.assign(row.begin(), row.end());
    std::ranges::sort(spare);
    row = spare;
  }
  return solver.model().logarithmic() && row[0] <= solver.model().threshold ? Row() : row;
}

Estimate estimate_row(const Solver& solver, Row raw) {
  std::vector<double> spare;
  const Row row = in_order(solver, raw, spare);
  if (row.empty()) return {};
  const Model& model = solver.model();
  Likelihood likelihood(solver.kernels());
  if (!model.logarithmic()) {
    const auto x = [row](std::size_t j) { return row[j]; };
    return model.to_estimate(solver.solve(x, model.fixed, likelihood), 1);
  }
  const double reference = model.reference_for(row[row.size() / 2]);
  const auto y = [&](std::size_t j) { return model.to_base(row[j], reference); };
  return model.to_estimate(solver.solve(y, model.fixed, likelihood), reference);
}

void store(const EstimateColumns& out, std::size_t i, const Estimate& estimate) {
  if (!out.shape.empty()) out.shape[i] = estimate.shape;
  if (!out.loc.empty()) out.loc[i] = estimate.loc;
  if (!out.scale.empty()) out.scale[i] = estimate.scale;
  if (!out.status.empty()) out.status[i] = estimate.status;
  if (!out.run_off.empty()) out.run_off[i] = estimate.run_off;
}

/// One thread's way through a batch, a tile at a time.
class TileFitter {
 public:
  TileFitter(const Solver& solver, Row rows, const EstimateColumns& out)
      : solver_(solver),
        model_(solver.model()),
        size_(solver.scheme().size()),
        rows_(rows),
        out_(out),
        tile_(size_ * tile_width),
        workspace_(solver) {}

  void fit(std::size_t first, std::size_t count) {
    const LaneSet invalid = load(first, count);
    const std::size_t ahead = (first + 2 * tile_width) * size_;
    workspace_.upcoming = ahead < rows_.size() ? &rows_[ahead] : nullptr;
    solver_.solve_tile(tile_.data(), count, model_.fixed, solutions_, workspace_, invalid);
    if (model_.logarithmic()) {
      for (std::size_t lane = 0; lane != count; ++lane) {
        store(out_, first + lane, model_.to_estimate(solutions_.at(lane), reference_[lane]));
      }
      return;
    }
    const auto copy = [&](const auto& from, const auto& to) {
      if (!to.empty()) std::copy_n(from.begin(), count, to.subspan(first).begin());
    };
    if (!out_.shape.empty() && !model_.family.has_shape()) solutions_.shape.fill(not_a_number);
    copy(solutions_.shape, out_.shape);
    copy(solutions_.loc, out_.loc);
    copy(solutions_.scale, out_.scale);
    copy(solutions_.status, out_.status);
    copy(solutions_.run_off, out_.run_off);
  }

 private:
  /// Fills the tile with ordered values on the base scale, and returns the invalid samples.
  LaneSet load(std::size_t first, std::size_t count) {
    const Kernels& kernels = solver_.kernels();
    LaneSet invalid = 0;
    const auto reload = [&](LaneSet lanes, auto transform) {
      for_each_lane(lanes, count, [&](std::size_t lane) {
        const Row row = in_order(solver_, rows_.subspan((first + lane) * size_, size_), spare_);
        if (row.empty()) invalid |= LaneSet{1} << lane;
        for (std::size_t j = 0; j != row.size(); ++j) {
          tile_[j * tile_width + lane] = transform(row[j], lane);
        }
      });
    };
    reload(kernels.load_tile(&rows_[first * size_], size_, count, tile_.data()),
           [](double x, std::size_t /*lane*/) { return x; });
    if (!model_.logarithmic()) return invalid;
    for (std::size_t lane = 0; lane != tile_width; ++lane) {
      reference_[lane] = model_.reference_for(tile_[size_ / 2 * tile_width + lane]);
    }
    reload(kernels.take_logs(tile_.data(), size_, model_.threshold, reference_.data()),
           [&](double x, std::size_t lane) { return model_.to_base(x, reference_[lane]); });
    return invalid;
  }

  const Solver& solver_;
  const Model& model_;
  std::size_t size_;
  Row rows_;
  EstimateColumns out_;
  AlignedDoubles tile_;
  Solver::Workspace workspace_;
  std::vector<double> spare_;
  std::array<double, tile_width> reference_{};
  TileSolutions solutions_;
};

}  // namespace

Method method_named(std::string_view name) { return find_named("method", name, methods).value; }

Estimator::Estimator(const Family& family, const Scheme& scheme, Method method, const Known& known)
    : solver_(std::make_shared<const Solver>(Model(family, known), scheme, method)) {}

Estimate Estimator::estimate(std::span<const double> x) const {
  const std::size_t size = solver_->scheme().size();
  if (x.size() != size) reject("x has ", x.size(), " values, but the scheme observes ", size);
  return estimate_row(*solver_, x);
}

void Estimator::estimate(std::span<const double> rows, const EstimateColumns& out,
                         const Execution& execution) const {
  const Supervisor supervisor(execution);
  const Solver& solver = *solver_;
  const std::size_t size = solver.scheme().size();
  const std::size_t count = whole_rows(rows.size(), size);
  for (const std::size_t length : {out.shape.size(), out.loc.size(), out.scale.size(),
                                   out.status.size(), out.run_off.size()}) {
    if (length != 0 && length != count) {
      reject("an output has ", length, " elements, but there are ", count, " rows");
    }
  }
  const double cost = solver.nanoseconds_per_sample();
  if (size > Solver::largest_tiled) {
    parallel_each(count, cost, [&](std::size_t i) {
      store(out, i, estimate_row(solver, rows.subspan(i * size, size)));
    });
    return;
  }
  const std::size_t block = tile_width * tasks_per_block(cost * tile_width);
  const double block_cost = cost * static_cast<double>(std::min(block, count));
  parallel_for(divide_up(count, block), block_cost, [&]() -> Task {
    return [&, fitter = TileFitter(solver, rows, out)](std::size_t index) mutable {
      const std::size_t end = std::min(count, (index + 1) * block);
      for (std::size_t first = index * block; first < end; first += tile_width) {
        fitter.fit(first, std::min(tile_width, end - first));
      }
    };
  });
}

}  // namespace censorfit
