#include "families/standard.hpp"

#include <array>
#include <cmath>
#include <cstddef>
#include <limits>
#include <numbers>

#include "families/evaluator.hpp"
#include "families/list.hpp"

namespace censorfit::detail {

namespace {

template <class F, std::size_t N>
Jet<double, N> jet_of(const FamilyState& state, Curve curve, double z) {
  using enum Curve;
  const Evaluator<F, double, N> family(state);
  if (curve == log_pdf) return family.template at<log_pdf>(z);
  return curve == log_cdf ? family.template at<log_cdf>(z) : family.template at<log_sf>(z);
}

template <class F>
Base describe() {
  Base base{.index = index_of<F>(BaseFamilies{}),
            .shapes = F::shape_kind == ShapeKind::none ? 0U : 1U,
            .search = {F::shape_range},
            .moving_ends = F::moving_ends,
            .mean = F::mean,
            .variance = F::variance,
            .jet = jet_of<F, 2>,
            .quantile = quantile_of<F, double>};
  if (F::shape_kind == ShapeKind::positive) base.range[0].floor = 0;
  if (!F::moving_ends) base.support = {F::tails(1).lower.end, F::tails(1).upper.end};
  base.ends = [](const Base& /*base*/, const FamilyState& state) -> OpenRange {
    const Tails tails = F::tails(state.shape[0]);
    return {tails.lower.end, tails.upper.end};
  };
  base.tail = [](const FamilyState& state, bool upper) {
    const Tails tails = F::tails(state.shape[0]);
    return upper ? tails.upper : tails.lower;
  };
  base.value = [](const FamilyState& state, Curve curve, double z) {
    return jet_of<F, 0>(state, curve, z).value;
  };
  base.wide_jet = [](const FamilyState& state, Curve curve, double z) {
    return padded<1 + max_shapes>(base_family(state.index).jet(state, curve, z));
  };
  return base;
}

template <class... F>
auto describe_all(FamilyList<F...> /*list*/) {
  return std::array{describe<F>()...};
}

}  // namespace

const Base& base_family(std::size_t index) {
  static const auto bases = describe_all(BaseFamilies{});
  return bases.at(index);
}

Standard::Standard(const Base& base, const Shapes& shapes, std::size_t active)
    : base_(&base), state_{base.index, base.tape, active} {
  for (std::size_t i = 0; i != base.shapes; ++i) {
    state_.shape[i] = shapes[i];
    coordinates_[i] = base.range[i].coordinate_of(shapes[i]);
  }
  find_ends();
}

void Standard::find_ends() {
  state_.coordinate = coordinates_[state_.active];
  const OpenRange found = base_->moving_ends ? base_->ends(*base_, state_) : base_->support;
  state_.lower = found.floor;
  state_.upper = found.ceiling;
}

Standard Standard::at(const Shapes& coordinates) const {
  Standard moved = *this;
  for (std::size_t i = 0; i != base_->shapes; ++i) {
    if (coordinates[i] == coordinates_[i]) continue;
    moved.coordinates_[i] = coordinates[i];
    moved.state_.shape[i] = base_->range[i].value_at(coordinates[i]);
  }
  moved.find_ends();
  return moved;
}

Standard Standard::at(double coordinate) const {
  Shapes coordinates = coordinates_;
  coordinates[state_.active] = coordinate;
  return at(coordinates);
}

double Standard::value(Curve curve, double z) const {
  if (std::isnan(z)) return z;
  return std::isinf(z) ? beyond_support<double>(curve, z < 0) : base_->value(state_, curve, z);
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

Shapes Standard::quantile_drift(double z) const {
  const bool lower_half = value(Curve::log_cdf, z) < -std::numbers::ln2;
  const auto slopes = wide_jet(lower_half ? Curve::log_cdf : Curve::log_sf, z).first;
  return {-slopes[1] / slopes[0], -slopes[2] / slopes[0], -slopes[3] / slopes[0]};
}

}  // namespace censorfit::detail
