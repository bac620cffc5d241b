#include "estimators/mle.hpp"

#include "estimators/ascent.hpp"

namespace censorfit::detail {

namespace {

/// The outcome for data that one point explains entirely, if the parameters can single it out.
std::optional<Maximum> collapse(const Likelihood& likelihood, const Freedom& freedom) {
  const double low = likelihood.low().at;
  const double high = likelihood.high().at;
  const auto runs = [](RunOff way) {
    return Maximum{.status = Status::no_maximum, .run_off = way};
  };
  if (likelihood.units() == 0) return Maximum{.status = Status::invalid_data};
  if (freedom.loc && low == infinity) return runs(RunOff::loc_up);
  if (freedom.loc && high == -infinity) return runs(RunOff::loc_down);
  if (!freedom.scale || high > low || (!freedom.loc && (high > 0 || low < 0))) return std::nullopt;
  if (likelihood.exact_count() == likelihood.units()) return Maximum{.status = Status::degenerate};
  return runs(RunOff::scale_down);
}

}  // namespace

Standardiser::Standardiser(const Fixed& fixed, double low, double middle, double high)
    : center(fixed.has_loc ? fixed.loc : middle), spread(fixed.scale) {
  if (fixed.has_scale) return;
  const auto reach = [&](double x) { return std::isfinite(x) ? abs(x - center) : 0; };
  spread = max(reach(low), reach(high));
  if (spread == 0) spread = 1;
}

Solution Standardiser::restore(const Maximum& maximum) const {
  if (!has_estimate(maximum.status)) return {.status = maximum.status, .run_off = maximum.run_off};
  const LocScale<double> estimate = to_loc_scale(maximum.at, center, spread);
  if (!is_usable(estimate)) return {};
  return {maximum.shape, estimate.loc, estimate.scale, maximum.status, maximum.run_off};
}

Maximum maximise(const Likelihood& likelihood, const Base& base, std::optional<double> shape,
                 const Freedom& freedom) {
  if (const std::optional<Maximum> outcome = collapse(likelihood, freedom)) return *outcome;
  // Without exact values, the data tell only F at their bounds: one number for each.
  const auto unknowns = static_cast<std::size_t>(freedom.loc + freedom.scale + !shape);
  if (likelihood.exact_count() == 0 && !likelihood.has_distinct_bounds(unknowns)) {
    return {.status = Status::no_maximum, .run_off = RunOff::flat_ridge};
  }
  if (!shape) return search_shape(likelihood, base, freedom);
  const Standard standard(base, *shape);
  const Ascent<2> ascent =
      ascend<2>(likelihood, standard, freedom, robust_start(likelihood, standard, freedom));
  return {ascent.summit(), *shape, ascent.status, ascent.run_off};
}

}  // namespace censorfit::detail
