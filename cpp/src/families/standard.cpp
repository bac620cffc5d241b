#include "families/standard.hpp"

#include <numbers>

#include "families/list.hpp"

namespace censorfit::detail {

namespace {

template <class F, Curve C>
double value_of(const FamilyState& state, double z) {
  using Values = Evaluator<F, double, 0>;
  if (std::isnan(z)) return z;
  if (std::isinf(z)) return Values::template beyond<C>(z < 0);
  return Values(state).template at<C>(z).value;
}

template <class F, Curve C>
CurveJet jet_of(const FamilyState& state, double z) {
  return Evaluator<F, double, 2>(state).template at<C>(z);
}

template <class F>
constexpr Base describe() {
  using enum Curve;
  return {index_of<F>(BaseFamilies{}),
          F::shape_kind,
          F::shape_range,
          F::bounded,
          F::tails,
          F::mean,
          F::variance,
          {value_of<F, log_pdf>, value_of<F, log_cdf>, value_of<F, log_sf>},
          {jet_of<F, log_pdf>, jet_of<F, log_cdf>, jet_of<F, log_sf>},
          quantile_of<F, double>};
}

template <class... F>
constexpr auto describe_all(FamilyList<F...> /*list*/) {
  return std::array{describe<F>()...};
}

}  // namespace

const Base& base_family(std::size_t index) {
  static constexpr auto bases = describe_all(BaseFamilies{});
  return bases.at(index);
}

Standard::Standard(const Base& base, double shape, double log_shape)
    : base_(&base),
      tails_(base.tails(shape)),
      state_{base.index, shape, log_shape, tails_.lower.end, tails_.upper.end} {}

Standard::Standard(const Base& base, double shape)
    : Standard(base, shape, base.shape_kind == ShapeKind::positive ? log(shape) : 0) {}

Standard Standard::at_coordinate(const Base& base, double coordinate) {
  return {base, base.shape_at(coordinate), coordinate};
}

LogTails<double> Standard::tails_at(double z) const {
  const double log_cdf = value(Curve::log_cdf, z);
  return {log_cdf, log_cdf < -1e-200 ? log1mexp(log_cdf) : value(Curve::log_sf, z)};
}

double Standard::quantile(const LogTails<double>& p) const {
  if (std::isnan(p.cdf)) return p.cdf;
  if (p.cdf == -infinity) return state_.lower;
  if (p.sf == -infinity) return state_.upper;
  return base_->quantile(state_, p);
}

double Standard::log_hazard(double z) const {
  if (z >= state_.upper && std::isfinite(state_.upper)) return infinity;
  const double log_sf = value(Curve::log_sf, z);
  if (!(log_sf < -1)) return value(Curve::log_pdf, z) - log_sf;
  // In the upper tail ln f - ln S cancels, but the slope of ln S does not.
  return log(-jet(Curve::log_sf, min(z, std::numeric_limits<double>::max())).first[0]);
}

double Standard::quantile_drift(double z) const {
  const bool lower_half = value(Curve::log_cdf, z) < -std::numbers::ln2;
  const CurveJet tail = jet(lower_half ? Curve::log_cdf : Curve::log_sf, z);
  return -tail.first[1] / tail.first[0];
}

}  // namespace censorfit::detail
