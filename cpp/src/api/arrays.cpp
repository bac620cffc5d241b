#include "censorfit/arrays.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <optional>
#include <span>
#include <string_view>

#include "dispatch/kernels.hpp"
#include "runtime/parallel.hpp"
#include "runtime/require.hpp"
#include "sampling/quantile_piece.hpp"

namespace censorfit {

namespace {

using namespace detail;

struct ArrayFunction {
  enum class Kind : std::uint8_t {
    log_curve,
    curve,
    lower_quantile,
    upper_quantile,
    scalar,
    integral
  };

  std::string_view name;
  double (*of_one)(const Family&, double x, double loc, double scale);
  Kind kind;
  Curve curve = Curve::log_pdf;
};

template <auto Member>
double of_argument(const Family& family, double x, double loc, double scale) {
  return (family.*Member)(x, loc, scale);
}

template <auto Member>
double of_parameters(const Family& family, double /*x*/, double loc, double scale) {
  return (family.*Member)(loc, scale);
}

constexpr auto array_functions = std::to_array<ArrayFunction>({
    {"pdf", of_argument<&Family::pdf>, ArrayFunction::Kind::curve},
    {"logpdf", of_argument<&Family::logpdf>, ArrayFunction::Kind::log_curve},
    {"cdf", of_argument<&Family::cdf>, ArrayFunction::Kind::curve, Curve::log_cdf},
    {"logcdf", of_argument<&Family::logcdf>, ArrayFunction::Kind::log_curve, Curve::log_cdf},
    {"sf", of_argument<&Family::sf>, ArrayFunction::Kind::curve, Curve::log_sf},
    {"logsf", of_argument<&Family::logsf>, ArrayFunction::Kind::log_curve, Curve::log_sf},
    {"hazard", of_argument<&Family::hazard>, ArrayFunction::Kind::scalar},
    {"ppf", of_argument<&Family::ppf>, ArrayFunction::Kind::lower_quantile},
    {"isf", of_argument<&Family::isf>, ArrayFunction::Kind::upper_quantile},
    {"mgf", of_argument<&Family::mgf>, ArrayFunction::Kind::integral},
    {"mean", of_parameters<&Family::mean>, ArrayFunction::Kind::integral},
    {"var", of_parameters<&Family::var>, ArrayFunction::Kind::integral},
});

double element(std::span<const double> values, std::size_t i) {
  return values[values.size() == 1 ? 0 : i];
}

/// Nothing if a shape is NaN.
std::optional<Family> family_at(Family family, const Arguments& arguments, std::size_t i) {
  for (std::size_t k = 0; k != Family::max_shapes; ++k) {
    if (arguments.shapes[k].empty()) continue;
    if (std::isnan(element(arguments.shapes[k], i))) return std::nullopt;
    family = family.with_shape(k, element(arguments.shapes[k], i));
  }
  return family;
}

/// Where each quantile takes a search, a large array pays for polynomials over the usual range.
class QuantileTable {
 public:
  explicit QuantileTable(const Standard& standard) {
    for (std::size_t i = 0; i != pieces_.size(); ++i) {
      const double from = lowest + static_cast<double>(i) / 2;
      pieces_[i] = approximate_quantiles(standard, from, from + 0.5);
    }
  }

  /// NaN outside that range.
  [[nodiscard]] double at(double hazard) const {
    const double log_hazard = log(hazard);
    const double place = 2 * (log_hazard - lowest);
    if (!(place >= 0 && place < static_cast<double>(pieces_.size()))) return not_a_number;
    const QuantilePiece& piece = pieces_[static_cast<std::size_t>(place)];
    const double position =
        piece.position(hazard, [log_hazard](double /*same*/) { return log_hazard; });
    return abs(position) <= 1 ? piece.at(position) : not_a_number;
  }

 private:
  static constexpr double lowest = -7;  // In ln(-ln S).
  std::array<QuantilePiece, 18> pieces_;
};

/// Leaves NaN wherever scalar code must have the last word.
void evaluate_on_lanes(const Kernels& kernels, const ArrayFunction& function, const Distribution& d,
                       std::span<const double> x, std::span<double> out) {
  using enum ArrayFunction::Kind;
  const std::size_t whole = x.size() - x.size() % kernels.vector_width;
  if (function.kind == curve || function.kind == log_curve) {
    kernels.curve_values(d.standard.state(), d.frame, function.curve, function.kind == curve,
                         x.data(), whole, out.data());
  } else {
    kernels.quantile_values(d.standard.state(), d.frame, function.kind == upper_quantile, x.data(),
                            whole, out.data());
  }
  std::ranges::fill(out.subspan(whole), not_a_number);
}

}  // namespace

void evaluate(const Family& family, std::string_view function, const Arguments& arguments,
              std::span<double> out, const Execution& execution) {
  const Supervisor supervisor(execution);
  const ArrayFunction& chosen = find_named("function", function, array_functions);
  const auto fits = [&](std::span<const double> values) {
    return values.size() == 1 || values.size() == out.size();
  };
  if (!fits(arguments.x) || !fits(arguments.loc) || !fits(arguments.scale) ||
      !std::ranges::all_of(arguments.shapes,
                           [&](auto values) { return values.empty() || fits(values); })) {
    reject("arrays differ in size");
  }
  std::optional<Distribution> shared;
  if (chosen.kind < ArrayFunction::Kind::scalar && arguments.x.size() >= 64 &&
      arguments.loc.size() == 1 && arguments.scale.size() == 1 &&
      std::ranges::all_of(arguments.shapes, [](auto values) { return values.size() <= 1; })) {
    if (const std::optional<Family> shaped = family_at(family, arguments, 0))
      shared.emplace(*shaped, arguments.loc[0], arguments.scale[0]);
  }
  const bool upper = chosen.kind == ArrayFunction::Kind::upper_quantile;
  const Tape* tape = shared ? shared->standard.state().tape : nullptr;
  std::optional<QuantileTable> table;
  if ((upper || chosen.kind == ArrayFunction::Kind::lower_quantile) && out.size() >= 10'000 &&
      tape != nullptr && !tape->quantile_is_exact) {
    table.emplace(shared->standard);
  }
  const Kernels& kernels = active_kernels();
  const double cost = chosen.kind == ArrayFunction::Kind::integral ? 1e5 : shared ? 10 : 60;
  const std::size_t block = shared ? 2048 : tasks_per_block(cost);
  parallel_each(
      divide_up(out.size(), block), cost * static_cast<double>(block), [&](std::size_t index) {
        const std::size_t first = index * block;
        const std::size_t count = std::min(block, out.size() - first);
        for (std::size_t i = first; table && i != first + count; ++i) {
          out[i] = shared->frame.from_standard(
              table->at(upper ? -log(arguments.x[i]) : -log1p(-arguments.x[i])));
        }
        if (shared && !table) {
          evaluate_on_lanes(kernels, chosen, *shared, arguments.x.subspan(first, count),
                            out.subspan(first, count));
        }
        // Most blocks have no NaN, and a sum shows that sooner than a search.
        if (const std::span block_out = out.subspan(first, count);
            shared && !std::isnan(std::reduce(block_out.begin(), block_out.end())))
          return;
        for (std::size_t i = first; i != first + count; ++i) {
          if (shared && !std::isnan(out[i])) continue;
          const std::optional<Family> shaped = family_at(family, arguments, i);
          out[i] = shaped ? chosen.of_one(*shaped, element(arguments.x, i),
                                          element(arguments.loc, i), element(arguments.scale, i))
                          : not_a_number;
        }
      });
}

}  // namespace censorfit
