#include "planning/rater.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include "inference/information.hpp"
#include "moments/fisher.hpp"
#include "moments/order_moments.hpp"
#include "runtime/parallel.hpp"

namespace censorfit::detail {

namespace {

double mean_of_rank(const Distribution& truth, double rank, double at_risk) {
  const auto growth = [&](bool upper) {
    return growth_of_values(truth.standard, truth.frame.log_scale, upper);
  };
  if (!converges_in_range(at_risk, growth(true))) return infinity;
  if (!converges_in_range(rank, growth(false))) return -infinity;
  double mean = 0;
  for (const HazardNode& node : rank_nodes(
           rank, at_risk,
           {growth(false), max(growth(true), at_risk * min(0.9, 0.25 * truth.frame.log_scale))})) {
    mean += node.weight *
            truth.frame.from_standard(truth.standard.quantile(tails_at_hazard(node.hazard)));
  }
  return mean;
}

}  // namespace

Rater::Rater(const SchemeSearch& search)
    : n_(static_cast<std::size_t>(search.n)), criterion_(search.criterion) {
  const Model model = model_for(search.population, search.estimated);
  const Distribution truth = distribution_in(model, search.population);
  const Growth growth = curvature_growth(truth.standard, model.freedom(), 1, 1);
  unknowns_ = model.parameters.size();
  parts_ = unknowns_ * (unknowns_ + 1) / 2 + 1;
  if (criterion_ == Criterion::quantile)
    gradient_ = gradient_of({Quantity::quantile, search.quantile}, model, truth);
  std::vector<Sums> of_rank(n_ + 1);
  parallel_each(n_, 1e5, [&](std::size_t before) {
    const auto rank = static_cast<double>(before + 1);
    const auto at_risk = static_cast<double>(n_ - before);
    const SmallMatrix information = information_matrix(
        model, truth, hazard_curvature(truth.standard, growth, rank_nodes(rank, at_risk, growth)));
    double* part = of_rank[before + 1].data();
    for (std::size_t i = 0; i != unknowns_; ++i)
      part = std::copy_n(information[i].begin(), i + 1, part);
    *part = mean_of_rank(truth, rank, at_risk);
  });
  // After i order statistics, the next one is observed with chance on_test/(n - i).
  next_.resize(n_ * n_ * parts_);
  for (std::size_t on_test = 1; on_test <= n_; ++on_test) {
    for (std::size_t part = 0; part != parts_; ++part) {
      double* row = &next_[((on_test - 1) * parts_ + part) * n_];
      row[n_ - on_test] = of_rank[n_ - on_test + 1][part];
      for (std::size_t i = n_ - on_test; i-- != 0;) {
        const double seen = static_cast<double>(on_test) / static_cast<double>(n_ - i);
        row[i] = seen * of_rank[i + 1][part] + (1 - seen) * row[i + 1];
      }
    }
  }
}

Rater::Prefix Rater::start() const {
  Prefix prefix{std::vector<double>(n_ + 1), 0, n_ + 1};
  prefix.chance[0] = 1;
  return prefix;
}

void Rater::add_failure(const Prefix& from, std::size_t on_test, Sums& sums) const {
  const std::size_t last = n_ + 1 - from.on_test;
  const double* row = &next_[(on_test - 1) * parts_ * n_];
  for (std::size_t part = 0; part != parts_; ++part, row += n_) {
    double sum = part + 1 == parts_ ? 0 : from.sums[part];
    for (std::size_t i = from.failures; i <= last; ++i) sum += from.chance[i] * row[i];
    sums[part] = sum;
  }
}

void Rater::extend(const Prefix& from, std::size_t on_test, Prefix& to) const {
  add_failure(from, on_test, to.sums);
  to.failures = from.failures + 1;
  to.on_test = on_test;
  double passed = 0;
  for (std::size_t i = from.failures; i <= n_ - on_test; ++i) {
    if (i + from.on_test <= n_ + 1) passed += from.chance[i];
    const double each = passed / static_cast<double>(n_ - i);
    to.chance[i + 1] = each * static_cast<double>(on_test);
    passed = each * static_cast<double>(n_ - i - on_test);
  }
}

Rater::Rating Rater::finish(const Prefix& from, std::size_t on_test) const {
  Sums sums;  // NOLINT(cppcoreguidelines-pro-type-member-init): most of these are never used.
  SmallMatrix information;  // NOLINT(cppcoreguidelines-pro-type-member-init)
  add_failure(from, on_test, sums);
  for (std::size_t i = 0, part = 0; i != unknowns_; ++i) {
    for (std::size_t j = 0; j <= i; ++j) information[i][j] = sums[part++];
  }
  const Factored factored(information, unknowns_, 1e-11);
  Rating rating{0, std::isnan(sums[parts_ - 1]) ? infinity : sums[parts_ - 1]};
  if (!factored.is_positive()) {
    rating.value = infinity;
  } else if (criterion_ == Criterion::determinant) {
    rating.value = factored.inverse_determinant();
  } else if (criterion_ == Criterion::quantile) {
    rating.value = dot(gradient_, factored.solve(gradient_), unknowns_);
  } else {
    for (std::size_t i = 0; i != unknowns_; ++i) rating.value += factored.inverse_row(i)[i];
  }
  return rating;
}

}  // namespace censorfit::detail
