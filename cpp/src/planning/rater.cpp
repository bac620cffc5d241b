#include "planning/rater.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <span>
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
  for (const HazardNode& node :
       rank_nodes(rank, at_risk,
                  {growth(false), outward_growth(growth(true), at_risk, truth.frame.log_scale)})) {
    mean += node.weight * truth.value_at_hazard(node.hazard);
  }
  return mean;
}

template <class Action>
auto for_unknowns(std::size_t count, Action action) {
  if (count == 2) return action.template operator()<2>();
  if (count == 3) return action.template operator()<3>();
  if (count == 1) return action.template operator()<1>();
  return count == 4 ? action.template operator()<4>()
                    : action.template operator()<max_parameters>();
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
  of_rank_.resize(n_);
  parallel_each(n_, 1e5, [&](std::size_t before) {
    const auto rank = static_cast<double>(before + 1);
    const auto at_risk = static_cast<double>(n_ - before);
    const SmallMatrix information = information_matrix(
        model, truth, hazard_curvature(truth.standard, growth, rank_nodes(rank, at_risk, growth)));
    double* part = of_rank_[before].data();
    for (std::size_t i = 0; i != unknowns_; ++i)
      part = std::copy_n(information[i].begin(), i + 1, part);
    *part = mean_of_rank(truth, rank, at_risk);
  });
  for (std::size_t on_test = 1; on_test <= n_; ++on_test) {
    inverse_.push_back(1 / static_cast<double>(n_ + 1 - on_test));
    last_.push_back(prepend(on_test, {}));
  }
}

Rater::Ending Rater::prepend(std::size_t on_test, const Ending& later) const {
  Ending ending((n_ - on_test + 1) * parts_);
  // After i order statistics, the next one is observed with chance on_test/(n - i).
  for (std::size_t i = n_ - on_test + 1; i-- != 0;) {
    const double seen = static_cast<double>(on_test) / static_cast<double>(n_ - i);
    for (std::size_t part = 0; part != parts_; ++part) {
      const std::size_t next = (i + 1) * parts_ + part;
      const bool is_duration = part + 1 == parts_;
      const double if_seen =
          later.empty() ? of_rank_[i][part] : later[next] + (is_duration ? 0 : of_rank_[i][part]);
      ending[next - parts_] = seen * if_seen + (i + on_test == n_ ? 0 : (1 - seen) * ending[next]);
    }
  }
  return ending;
}

Rater::Prefix Rater::start() const {
  Prefix prefix{std::vector<double>(n_ + 2, -1), 0, n_ + 1};
  prefix.chance[0] = 1;
  return prefix;
}

template <std::size_t K>
auto Rater::joined(const Prefix& from, const Ending& ending) {
  constexpr std::size_t parts = K * (K + 1) / 2 + 1;
  std::array<double, parts> sums{};
  const double* row = &ending[from.failures * parts];
  // With no count of rounds, the compiler vectorises across the parts, which needs no shuffles.
  for (const double* chance = &from.chance[from.failures]; *chance >= 0; ++chance, row += parts) {
    for (std::size_t part = 0; part != parts; ++part) sums[part] += *chance * row[part];
  }
  for (std::size_t part = 0; part + 1 != parts; ++part) sums[part] += from.sums[part];
  return sums;
}

template <std::size_t K>
Rater::Rating Rater::rate(const Prefix& from, const Ending& ending) const {
  const auto sums = joined<K>(from, ending);
  SmallMatrix information;  // Only the part that is read gets a value.
  for (std::size_t i = 0, part = 0; i != K; ++i) {
    for (std::size_t j = 0; j <= i; ++j) information[i][j] = sums[part++];
  }
  const Factored factored(information, K, 1e-11);
  Rating rating{0, std::isnan(sums.back()) ? infinity : sums.back()};
  if (!factored.is_positive()) {
    rating.value = infinity;
  } else if (criterion_ == Criterion::determinant) {
    rating.value = factored.inverse_determinant();
  } else if (criterion_ == Criterion::quantile) {
    rating.value = dot(gradient_, factored.solve(gradient_), K);
  } else {
    for (std::size_t i = 0; i != K; ++i) rating.value += factored.inverse_row(i)[i];
  }
  return rating;
}

void Rater::extend(const Prefix& from, std::size_t on_test, Prefix& to) const {
  for_unknowns(unknowns_, [&]<std::size_t K> {
    std::ranges::copy(joined<K>(from, last(on_test)), to.sums.begin());
  });
  to.failures = from.failures + 1;
  to.on_test = on_test;
  const auto units = static_cast<double>(on_test);
  double passed = 0;
  for (std::size_t i = from.failures; i <= n_ - on_test; ++i) {
    if (i + from.on_test <= n_ + 1) passed += from.chance[i];
    const double seen = units * inverse_[i];
    to.chance[i + 1] = passed * seen;
    passed *= 1 - seen;
  }
  to.chance[n_ + 2 - on_test] = -1;
}

CENSORFIT_FLATTEN void Rater::finish(const Prefix& from, std::span<const Ending> endings,
                                     Rating* ratings) const {
  for_unknowns(unknowns_, [&]<std::size_t K> {
    for (const Ending& ending : endings) *ratings++ = rate<K>(from, ending);
  });
}

}  // namespace censorfit::detail
