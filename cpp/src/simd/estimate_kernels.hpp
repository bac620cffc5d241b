// Closed forms with one sample in each lane, and the terms that a search from them needs.
#pragma once

#include <cstddef>

#include "kernels/closed_form.hpp"
#include "simd/curve_kernels.hpp"
#include "simd/tile_kernels.hpp"

namespace censorfit::detail::CENSORFIT_ISA {

CENSORFIT_FLATTEN inline LaneSet closed_form(const ClosedForm& form, const Fixed& fixed,
                                             const double* tile, const double* upcoming,
                                             double* loc, double* scale) {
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
      CENSORFIT_PREFETCH(reinterpret_cast<const void*>(address + offset));
    }
    address += sizeof(Wide) / 2;
  });
}

CENSORFIT_FLATTEN inline void reliability(const FamilyState& family, double z, const double* loc,
                                          const double* scale, double* out) {
  constexpr std::size_t count = tile_width / vector_width;
  Vector at[count];
  VectorJet<0> log_sf[count];
  for (std::size_t i = 0, lane = 0; i != count; ++i, lane += vector_width) {
    at[i] = (z - Vector::load(loc + lane)) / Vector::load(scale + lane);
  }
  curve_run<0>(on_lanes(family), Curve::log_sf, at, count, log_sf);
  for (std::size_t i = 0; i != count; ++i) {
    const Vector beyond = select(at[i] < 0.0, 1.0, select(at[i] > 0.0, Vector(0.0), not_a_number));
    select(abs(at[i]) < infinity, exp(log_sf[i].value), beyond).store(out + i * vector_width);
  }
}

/// Lays out the terms of one vector of samples, one vector after another.
class TermWriter {
 public:
  TermWriter(const double* column, const double* center, const double* spread, double*& scratch)
      : column_(column),
        center_(Vector::load(center)),
        inverse_(1.0 / Vector::load(spread)),
        next_(scratch) {}

  [[nodiscard]] const double* position() const { return next_; }

  void put(const Vector& value) {
    value.store(next_);
    next_ += vector_width;
  }
  void put_point(std::size_t j) {
    put((Vector::load(column_ + j * tile_width) - center_) * inverse_);
  }

  TermList put_list(const RankList& list, std::size_t back = 0) {
    const TermList written{next_, list.weight, list.count};
    for (std::size_t i = 0; i != list.count; ++i) put_point(list.index[i] - back);
    return written;
  }

 private:
  const double* column_;
  Vector center_;
  Vector inverse_;
  double*& next_;
};

CENSORFIT_FLATTEN inline void gather_ranked(const RankTerms& ranks, const double* tile,
                                            LaneSet wanted, const double* center,
                                            const double* spread, double* scratch, Terms* out) {
  for (std::size_t lane = 0; lane != tile_width; lane += vector_width, ++out) {
    if (!reaches(wanted, lane)) continue;
    TermWriter writer(tile + lane, center + lane, spread + lane, scratch);
    *out = {writer.put_list(ranks.exact),
            writer.put_list(ranks.left),
            writer.put_list(ranks.right),
            writer.put_list(ranks.gaps, 1),
            writer.put_list(ranks.gaps).at,
            writer.position(),
            ranks.chained};
    writer.put(static_cast<double>(ranks.exact.count));
  }
}

/// A term that a sample lacks lies at one of its points, with no weight.
CENSORFIT_FLATTEN inline void gather_timed(const RankList& removals, const TileCourses& courses,
                                           const double* tile, std::size_t height, LaneSet wanted,
                                           const double* center, const double* spread,
                                           double* scratch, Terms* out) {
  for (std::size_t lane = 0; lane != tile_width; lane += vector_width, ++out) {
    if (!reaches(wanted, lane)) continue;
    TermWriter writer(tile + lane, center + lane, spread + lane, scratch);
    const Vector failures = Vector::load(courses.failures + lane);
    const Vector withdrawals = Vector::load(courses.withdrawals + lane);
    const Vector left = Vector::load(courses.left + lane);
    *out = {.exact = {writer.position(), nullptr, 0},
            .left = {},
            .right = {},
            .interval = {},
            .interval_upper = nullptr,
            .exact_count = courses.failures + lane,
            .chained = false};

    std::size_t& exact = out->exact.vectors;
    while (any(failures > static_cast<double>(exact))) writer.put_point(exact++);
    out->exact.weight = writer.position();
    for (std::size_t j = 0; j != exact; ++j)
      writer.put(select(failures > static_cast<double>(j), Vector(1.0), 0.0));

    const auto took_place = [&](std::size_t i) {
      return withdrawals > static_cast<double>(removals.index[i]);
    };
    const bool any_left = any(left > 0.0);
    std::size_t planned = 0;
    out->right.at = writer.position();
    while (planned != removals.count && any(took_place(planned)))
      writer.put_point(removals.index[planned++]);
    if (any_left) writer.put_point(height - 1);
    out->right = {out->right.at, writer.position(), planned + (any_left ? 1 : 0)};
    for (std::size_t i = 0; i != planned; ++i) {
      writer.put(select(took_place(i), Vector::load(removals.weight + i * vector_width), 0.0));
    }
    writer.put(left);
  }
}

}  // namespace censorfit::detail::CENSORFIT_ISA
