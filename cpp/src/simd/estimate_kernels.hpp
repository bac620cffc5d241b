// Estimators with one sample in each lane.
#pragma once

#include "estimators/newton_step.hpp"
#include "simd/likelihood_kernels.hpp"
#include "simd/tile_kernels.hpp"

namespace censorfit::detail::CENSORFIT_ISA {

[[gnu::flatten]] inline LaneSet closed_form(const ClosedForm& form, const Fixed& fixed,
                                            const double* tile, const double* upcoming, double* loc,
                                            double* scale) {
  const auto solve = [&](auto on_each_read) {
    return across_tile([&](std::size_t lane) {
      const auto x = [&](std::size_t j) { return Wide::load(tile + j * tile_width + lane); };
      const LocScale<Wide> estimate = evaluate<Wide>(form, fixed, [&](std::size_t j) {
        on_each_read();
        return x(j);
      });
      estimate.loc.store(loc + lane);
      estimate.scale.store(scale + lane);
      return !(is_usable(estimate) && covers(form, estimate, x(0), x(form.size - 1)));
    });
  };
  if (upcoming == nullptr) return solve([] {});
  // Requests in a burst would stall. The tile is read twice, so each read asks for half as much.
  auto address = reinterpret_cast<std::uintptr_t>(upcoming);
  return solve([&address] {
    for (std::size_t offset = 0; offset < sizeof(Wide) / 2; offset += 64) {
      // NOLINTNEXTLINE(performance-no-int-to-ptr): the address may lie past the end of the rows.
      __builtin_prefetch(reinterpret_cast<const void*>(address + offset), 0, 2);
    }
    address += sizeof(Wide) / 2;
  });
}

[[gnu::flatten]] inline void reliability(const FamilyState& family, double z, const double* loc,
                                         const double* scale, double* out) {
  for (std::size_t lane = 0; lane != tile_width; lane += vector_width) {
    const Vector at = (z - Vector::load(loc + lane)) / Vector::load(scale + lane);
    const Vector sf =
        exp(curves<2>(family)[static_cast<std::size_t>(Curve::log_sf)](family, at).value);
    const Vector beyond = select(at < 0.0, 1.0, select(at > 0.0, Vector(0.0), not_a_number));
    select(abs(at) < infinity, sf, beyond).store(out + lane);
  }
}

/// Moves a start that excludes an extreme value until that value sits at its quantile point.
inline void pull_inside(LocScale<Vector>& start, const Fixed& fixed, const Mask<1>& outside,
                        const Vector& x, double xi) {
  if (fixed.has_loc) {
    start.scale = select(outside, (x - start.loc) / xi, start.scale);
  } else {
    start.loc = select(outside, x - start.scale * xi, start.loc);
  }
}

/// Lays out the terms of one vector of samples, standardised by their starting values.
inline Terms gather_terms(const RankTerms& ranks, const double* column,
                          const LocScale<Vector>& start, double* scratch) {
  const Vector inverse = 1.0 / start.scale;
  const auto gather = [&](const RankList& list, std::size_t back) {
    const TermList gathered{scratch, list.weight, list.count};
    for (std::size_t i = 0; i != list.count; ++i, scratch += vector_width) {
      const Vector x = Vector::load(column + (list.index[i] - back) * tile_width);
      ((x - start.loc) * inverse).store(scratch);
    }
    return gathered;
  };
  return {gather(ranks.exact, 0), gather(ranks.left, 0),    gather(ranks.right, 0),
          gather(ranks.gaps, 1),  gather(ranks.gaps, 0).at, static_cast<double>(ranks.exact.count)};
}

/// Newton's method with backtracking, for as long as the likelihood stays concave. Each lane
/// moves on its own, so a result does not depend on its neighbours.
inline Mask<1> ascend_lanes(const Terms& terms, const FamilyState& family, const Freedom& freedom,
                            Point<Vector>& at) {
  constexpr int most_evaluations = 24;
  Point<Vector> step{0.0, 0.0};
  Vector height = -infinity;
  auto active = height < 0.0;
  auto converged = !active;
  for (int evaluation = 0; evaluation != most_evaluations && any(active); ++evaluation) {
    const Point<Vector> trial{at.a + step.a, at.b + step.b};
    const auto jet = likelihood_by_lane<2>(terms, terms.exact_count, family, trial.a, trial.b);
    const NewtonStep<Vector> next = newton_step(jet, freedom);
    const auto accept = active && is_no_lower(jet.value, height) && trial.b > 0.0;
    const auto arrived = accept && next.concave && next.gain < converged_gain;
    at = {select(accept, trial.a, at.a), select(accept, trial.b, at.b)};
    height = select(accept, jet.value, height);
    step = {select(accept, next.move.a, select(active, 0.3 * step.a, step.a)),
            select(accept, next.move.b, select(active, 0.3 * step.b, step.b))};
    converged = converged || arrived;
    active = active && height > -infinity && !arrived && (next.concave || !accept);
  }
  at = {at.a + step.a, at.b + step.b};
  return converged;
}

[[gnu::flatten]] inline LaneSet newton(const RankTerms& ranks, const FamilyState& family,
                                       const Fixed& fixed, const double* tile, std::size_t count,
                                       double* loc, double* scale, double* scratch) {
  LaneSet abandoned = 0;
  for (std::size_t lane = 0; lane < count; lane += vector_width) {
    const Vector first = Vector::load(tile + lane);
    const Vector last = Vector::load(tile + (ranks.exact.count - 1) * tile_width + lane);
    LocScale<Vector> start{Vector::load(loc + lane), Vector::load(scale + lane)};
    pull_inside(start, fixed, first - start.loc <= start.scale * family.lower, first,
                ranks.first_xi);
    pull_inside(start, fixed, last - start.loc >= start.scale * family.upper, last, ranks.last_xi);

    Point<Vector> at{0.0, 1.0};
    const auto converged = ascend_lanes(gather_terms(ranks, tile + lane, start, scratch), family,
                                        {!fixed.has_loc, !fixed.has_scale}, at);
    const LocScale<Vector> estimate = to_loc_scale(at, start.loc, start.scale);
    estimate.loc.store(loc + lane);
    estimate.scale.store(scale + lane);
    abandoned |= (!(converged && is_usable(start) && is_usable(estimate))).bits() << lane;
  }
  return abandoned;
}

}  // namespace censorfit::detail::CENSORFIT_ISA
