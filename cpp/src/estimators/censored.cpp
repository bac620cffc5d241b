#include <algorithm>
#include <vector>

#include "censorfit/estimator.hpp"
#include "estimators/model.hpp"
#include "runtime/require.hpp"

namespace censorfit {

using namespace detail;

namespace {

void check(const CensoredRow& row, std::size_t index, const Model& model) {
  if (!(row.lower <= row.upper) || row.lower == infinity || row.upper == -infinity) {
    reject("row ", index, " needs lower <= upper and a finite value between them, got ", row.lower,
           " and ", row.upper);
  }
  if (!(row.count >= 0 && row.count <= static_cast<double>(Scheme::max_units))) {
    reject("counts must be from 0 to ", Scheme::max_units, ", got ", row.count, " in row ", index);
  }
  if (model.logarithmic() && row.count > 0 && row.upper <= model.threshold) {
    reject("the ", model.family.name(), " family needs values above loc = ", model.threshold,
           ", got ", row.upper, " in row ", index);
  }
}

/// The median of the finite bounds above `floor`.
double typical_value(std::span<const CensoredRow> rows, double floor) {
  std::vector<double> bounds;
  for (const CensoredRow& row : rows) {
    const double bound = row.lower > floor ? row.lower : row.upper;
    if (row.count > 0 && std::isfinite(bound)) bounds.push_back(bound);
  }
  if (bounds.empty()) reject("the data hold no unit with an informative, finite bound");
  const auto middle = bounds.begin() + std::ssize(bounds) / 2;
  std::ranges::nth_element(bounds, middle);
  return *middle;
}

}  // namespace

Estimate fit_censored(const Family& family, std::span<const CensoredRow> rows, const Known& known) {
  const Model model(family, known);
  double low = infinity;
  double high = -infinity;
  for (std::size_t i = 0; i != rows.size(); ++i) {
    check(rows[i], i, model);
    if (rows[i].count == 0) continue;
    low = min(low, rows[i].upper);
    high = max(high, rows[i].lower);
  }
  double middle = typical_value(rows, model.logarithmic() ? model.threshold : -infinity);
  if (low < high) middle = std::clamp(middle, low, high);
  const double reference = model.reference_for(middle);
  const auto y = [&](double x) { return model.to_base(x, reference); };

  const Standardiser unit(model.fixed, y(low), y(middle), y(high));
  if (std::isinf(unit.spread)) return {.status = Status::numerical_failure};
  Likelihood likelihood;
  likelihood.assign(rows, [&](double x) { return unit(y(x)); });
  const Maximum maximum = maximise(likelihood, *model.base, model.shape, model.freedom());
  return model.to_estimate(unit.restore(maximum), reference);
}

}  // namespace censorfit
