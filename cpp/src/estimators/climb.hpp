#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "estimators/constraint.hpp"

namespace censorfit::detail {

/// Newton's method in all free parameters at once, up the nearest hill. Its owner evaluates the
/// likelihood, so that many climbs can share the lanes of a tile.
class Climb {
 public:
  enum class Outcome : std::uint8_t {
    climbing,
    summit,
    plateau,  ///< Nothing is left to gain, but there is no top: the likelihood tends to a limit.
    stuck,
  };

  /// A constraint must outlive the climb. A step that promises less than `tolerance` is the last.
  Climb(const Problem& problem, const Position& start, const Constraint* constraint = nullptr,
        double tolerance = converged_gain);

  /// Where to evaluate next. After a summit, it is the top.
  [[nodiscard]] const Position& trial() const { return trial_; }
  /// Takes the likelihood at the trial.
  void feed(const FullJet& jet);
  /// These two feed it from one sample: once, and until it ends.
  void step(const Likelihood& likelihood);
  void finish(const Likelihood& likelihood);

  [[nodiscard]] Outcome outcome() const { return outcome_; }
  /// Whether it ended on a top that can be told from a ridge.
  [[nodiscard]] bool is_on_a_hill() const {
    return outcome_ == Outcome::summit && shape_error() < 5e3;
  }
  /// The highest point so far, and its log-likelihood, with what a last step adds.
  [[nodiscard]] const Position& best() const { return best_; }
  [[nodiscard]] double height() const {
    return height_ + (outcome_ == Outcome::summit ? gain_ / 2 : 0);
  }
  /// The largest standard error of a shape there, in steps of its search.
  [[nodiscard]] double shape_error() const;
  /// The way in which the shapes were last moving.
  [[nodiscard]] RunOff heading() const;

 private:
  bool correct(const FullJet& jet);
  void choose_step(const FullJet& raw);
  void propose();

  const Problem* problem_;
  const Constraint* constraint_;
  std::size_t dependent_;
  double tolerance_;
  Position best_;
  Position trial_;
  double height_ = -infinity;
  Outcome outcome_ = Outcome::climbing;

  // The step, in a, ln b and the shapes' coordinates.
  std::array<std::size_t, max_parameters> axes_{};
  std::size_t size_ = 0;
  SmallMatrix curvature_{};
  SmallVector step_{};
  double length_ = 0;  ///< In units that a model can usually be trusted for.
  double gain_ = 0;
  double radius_ = 1;
  bool concave_ = false;
  bool corrected_ = false;
  int idle_ = 0;  ///< Steps in a row that gained next to nothing.
};

}  // namespace censorfit::detail
