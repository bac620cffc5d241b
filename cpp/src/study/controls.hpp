// Control variates: functions of a sample whose means are known to be 0, and that move with an
// estimator's errors. They are a few uncorrelated linear forms of unit variance, and their
// products.
#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <vector>

#include "estimators/solver.hpp"
#include "moments/order_moments.hpp"

namespace censorfit::detail {

class Controls {
 public:
  /// The most controls that a model can have.
  static std::size_t room_for(const Model& model);

  /// Forms in the observed values: those of `blue`, then these, or else those of `amle`.
  static std::optional<Controls> of_values(const Model& model, const Plan& plan,
                                           const OrderMoments& moments,
                                           std::vector<std::vector<double>> forms = {});
  /// Forms in the score at the true parameters, and the Hessian there.
  static std::optional<Controls> of_score(const Model& model, const Plan& plan,
                                          const Distribution& truth);

  [[nodiscard]] std::size_t size() const {
    return linear_ * (linear_ + 3) / 2 + curvatures_.size();
  }
  /// Writes a row for each control, with 0 for the lanes that hold no sample.
  void evaluate(const Tile& tile, Workspace& workspace, double* out) const;

 private:
  void whiten(std::vector<std::vector<double>> forms, const std::vector<double>& mean,
              const Matrix& covariance);
  void take_scores(const Tile& tile, Workspace& workspace, double* scores,
                   double* curvatures) const;

  const Kernels* kernels_ = &active_kernels();
  std::size_t linear_ = 0;
  std::vector<double> weights_;
  std::vector<double> offsets_;
  // Only for the score.
  std::shared_ptr<const Solver> solver_;
  std::optional<Standard> standard_;
  std::vector<std::size_t> axes_;
  std::vector<double> curvatures_;
};

/// A linear method's weights for loc or for scale.
std::vector<double> linear_form(const Solver& solver, bool of_loc);

}  // namespace censorfit::detail
