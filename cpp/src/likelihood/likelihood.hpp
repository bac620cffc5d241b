#pragma once

#include <array>
#include <cstddef>
#include <optional>

#include "dispatch/kernels.hpp"
#include "families/standard.hpp"
#include "likelihood/terms.hpp"
#include "math/small_matrix.hpp"

namespace censorfit::detail {

/// With derivatives in a, b and the coordinate of each shape.
using FullJet = Jet<double, max_parameters>;

/// The same from one that has derivatives in the active shape alone.
FullJet widened(const Jet<double, 3>& jet, std::size_t active);

/// The log-likelihood of one sample of standardised values u, at z = b u - a. One object can
/// take sample after sample without allocating again.
class Likelihood {
 public:
  explicit Likelihood(const Kernels& kernels = active_kernels()) : kernels_(&kernels) {}
  Likelihood(const Likelihood& other) : Likelihood(other, std::nullopt) {}
  Likelihood& operator=(const Likelihood&) = delete;
  ~Likelihood() = default;

  /// The same sample with u measured from `edge`, where the support starts.
  Likelihood(const Likelihood& other, std::optional<double> edge);

  void assign(const Sample& sample, const Ruler& ruler, Objective objective);

  /// With derivatives in (a, b) for P = 2, in the active shape as well for P = 3, and in all for 5.
  template <std::size_t P>
  [[nodiscard]] Jet<double, P> at(const Standard& standard, double a, double b) const {
    report_work();
    return std::get<Kernels::OneLikelihood<P>>(kernels_->likelihood)(terms_, standard.state(), a,
                                                                     b);
  }

  /// With no more derivatives than so many free shapes need; the others are 0.
  [[nodiscard]] FullJet full(const Standard& standard, const Point<double>& point,
                             std::size_t free_shapes) const;

  [[nodiscard]] const Outline& outline() const { return outline_; }
  [[nodiscard]] const Outline::Anchor& low() const { return outline_.low; }
  [[nodiscard]] const Outline::Anchor& high() const { return outline_.high; }
  [[nodiscard]] double units() const { return outline_.units; }
  [[nodiscard]] double exact_count() const { return outline_.exact_count; }
  /// Whether it can level off toward a limit, as a probability or a ratio of two can.
  [[nodiscard]] bool can_level_off() const { return exact_count() == 0 || outline_.truncated; }

  /// Whether the rows have at least `count` different finite bounds.
  [[nodiscard]] bool has_distinct_bounds(std::size_t count) const;

 private:
  struct List {
    AlignedDoubles at;
    AlignedDoubles weight;
  };

  void finish();
  void report_work() const;

  const Kernels* kernels_;
  std::array<List, term_kinds> lists_;
  AlignedDoubles interval_upper_;
  std::array<double, 8> exact_share_;
  Terms terms_;
  Outline outline_;
  double nanoseconds_ = 0;
};

}  // namespace censorfit::detail
