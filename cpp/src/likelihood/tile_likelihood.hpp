#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "likelihood/likelihood.hpp"

namespace censorfit::detail {

/// The terms that all samples of a plan share, if its samples are compact.
class TermLayout {
 public:
  TermLayout(const Rule& rule, Objective objective, const Kernels& kernels);

  [[nodiscard]] Objective objective() const { return objective_; }
  [[nodiscard]] RankList list(TermKind kind) const {
    const Storage& held = lists_[static_cast<std::size_t>(kind)];
    return {held.index.data(), held.weight.data(), held.index.size()};
  }

 private:
  struct Storage {
    std::vector<std::size_t> index;
    AlignedDoubles weight;
  };

  Objective objective_;
  std::array<Storage, term_kinds> lists_;
};

/// The log-likelihoods of a tile, one sample in each lane.
class TileLikelihood {
 public:
  explicit TileLikelihood(const Kernels& kernels) : kernels_(&kernels) {}

  /// Takes the `lanes` of a tile, with u = (x - center)/spread. Returns those that it cannot take,
  /// because one point explains all of their rows.
  LaneSet assign(const Tile& tile, const TermLayout& layout, LaneSet lanes,
                 const Column<double>& center, const Column<double>& spread);

  /// The same with u = x.
  LaneSet assign_standard(const Tile& tile, const TermLayout& layout, LaneSet lanes) {
    return assign(tile, layout, lanes, {}, column_of_ones);
  }
  /// For a sample that was given as rows.
  [[nodiscard]] const Outline& outline(std::size_t lane) const { return outlines_[lane]; }

  /// Moves each sample's (a, b) to its maximum. Returns the samples it gave up on.
  LaneSet ascend(const Standard& standard, const Freedom& freedom, LaneSet lanes) {
    return kernels_->newton(terms_.data(), standard.state(), freedom, lanes, places.a, places.b,
                            heights.data());
  }

  /// Sets every sample's (a, b).
  void reset_places(const Point<double>& at = {0, 1});
  void set_place(std::size_t lane, const Standard& standard, const Point<double>& at);

  /// Evaluates the samples at their places, with the derivatives that so many free shapes need.
  void evaluate(const Standard& standard, std::size_t free_shapes, LaneSet lanes);
  [[nodiscard]] FullJet jet(std::size_t lane) const;
  [[nodiscard]] const TileJets& jets() const { return jets_; }

  /// After `evaluate` at maxima: where the signed root reaches `root`. Returns what it gave up on.
  LaneSet touch(const Standard& standard, const Freedom& freedom, GaugeKind kind,
                const Column<double>& marks, double root, LaneSet lanes,
                Column<double>& coordinates) const {
    return kernels_->touch(terms_.data(), standard.state(), freedom, jets_, kind, marks.data(),
                           root, lanes, coordinates.data());
  }

  TilePlaces places{};
  Column<double> heights{};  ///< Where `ascend` ended.

 private:
  struct Entry {
    double at;
    double upper;
    double weight;
  };
  using Entries = std::array<std::vector<Entry>, term_kinds>;

  LaneSet assign_rows(const Tile& tile, Objective objective, LaneSet lanes,
                      const Column<double>& center, const Column<double>& spread);
  Terms lay_out(std::size_t first, double*& next) const;

  const Kernels* kernels_;
  AlignedDoubles scratch_;
  std::array<Terms, tile_width / 2> terms_{};
  TileCourses courses_{};
  Column<Entries> entries_;
  Column<Outline> outlines_;
  TileJets jets_{};
  std::size_t free_shapes_ = 0;
  std::size_t active_ = 0;
};

}  // namespace censorfit::detail
