#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <stdexcept>
#include <vector>

#include "censorfit/planning.hpp"
#include "censorfit/sampling.hpp"
#include "inference/information.hpp"
#include "math/normal.hpp"
#include "moments/fisher.hpp"
#include "runtime/parallel.hpp"
#include "runtime/require.hpp"

namespace censorfit {

namespace {

using namespace detail;

constexpr std::int64_t most_planned_units = 1'000'000;

class SizeFinder {
 public:
  explicit SizeFinder(const SizeSearch& search)
      : search_(search),
        model_(model_for(search.population, search.estimated)),
        truth_(distribution_in(model_, search.population)),
        gradient_(gradient_of(search.target, model_, truth_)) {}

  SampleSize run() {
    try {
      result_.by_information =
          fewest(20, [&](const Plan& plan) { return large_sample_width(plan); }, 1);
    } catch (const std::invalid_argument&) {
      // The information is infinite or out of reach, and the simulation starts without it.
      result_.by_information = 0;
    }
    const bool hopeless = result_.by_information > most_planned_units;
    if (!hopeless) {
      result_.n = fewest(
          std::max<std::int64_t>(result_.by_information, 10),
          [&](const Plan& plan) { return simulated_width(plan); }, 1.005);
    }
    if (hopeless || result_.n > most_planned_units) {
      reject("no plan of up to ", most_planned_units, " units gives a width of ", search_.width,
             "; the narrowest is about ", result_.width);
    }
    result_.method = methods_[result_.n];
    return result_;
  }

 private:
  /// Widths fall about as 1/sqrt(n), which guides the probes until they bracket the answer closely.
  template <class Width>
  std::int64_t fewest(std::int64_t n, Width width_of, double resolution) {
    std::int64_t too_few = std::ssize(model_.parameters) - 1;
    std::int64_t enough = most_planned_units + 1;
    for (int probe = 0; enough > too_few + 1 &&
                        (enough > most_planned_units ||
                         static_cast<double>(enough) > resolution * static_cast<double>(too_few));
         ++probe) {
      n = std::clamp(n, too_few + 1, enough - 1);
      const std::optional<Plan> plan = search_.plan_for(n);
      if (plan && plan->n() != n) reject("the plan for n = ", n, " has ", plan->n(), " units");
      const double width = plan ? width_of(*plan) : infinity;
      if (width <= search_.width || enough > most_planned_units) result_.width = width;
      (width <= search_.width ? enough : too_few) = n;
      const double factor = std::clamp(square(width / search_.width), 0.25, probe < 6 ? 4.0 : 30.0);
      const double least = probe < 6 ? resolution : 1.5;
      n = std::llround(static_cast<double>(n) *
                       (factor > 1 ? max(factor, least) : min(factor, 1 / least)));
      if (probe >= 4 && enough <= most_planned_units)
        n = std::max(n == too_few ? n : 0, (too_few + enough) / 2);
    }
    return enough;
  }

  [[nodiscard]] double large_sample_width(const Plan& plan) const {
    const std::size_t k = model_.parameters.size();
    const Factored information(
        information_matrix(model_, truth_,
                           expected_curvature(truth_, plan.rule(), model_.freedom())),
        k);
    if (!information.is_positive()) return infinity;
    return 2 * normal_quantile((1 + search_.interval.level) / 2) *
           sqrt(dot(gradient_, information.solve(gradient_), k));
  }

  /// A sample with no interval counts as one of infinite width.
  double simulated_width(const Plan& plan) {
    if (plan.size() < model_.parameters.size()) return infinity;
    // Large samples give widths that hardly vary.
    const std::size_t count =
        std::min(search_.replications, std::max<std::size_t>(20'000'000 / plan.size(), 40));
    const Samples samples = sample(search_.population, plan, search_.seed, count);
    const Fits fits(Estimator(model_.family, plan, Method::mle, model_.known), samples.view());
    const Intervals intervals = fits.confidence({search_.target}, search_.interval);
    methods_[plan.n()] = intervals.method;
    std::vector<double> widths;
    widths.reserve(count);
    for (const auto& [low, high] : intervals.ends) {
      widths.push_back(low <= high ? high - low : infinity);
    }
    const auto nth =
        widths.begin() +
        static_cast<std::ptrdiff_t>(std::ceil(search_.assurance * static_cast<double>(count))) - 1;
    std::ranges::nth_element(widths, nth);
    return *nth;
  }

  const SizeSearch& search_;
  Model model_;
  Distribution truth_;
  SmallVector gradient_;
  SampleSize result_;
  std::map<std::int64_t, IntervalMethod> methods_;
};

}  // namespace

SampleSize sample_size(const SizeSearch& search, const Execution& execution) {
  const Supervisor supervisor(execution);
  require_positive("width", search.width);
  require_probability("assurance", search.assurance);
  require_probability("level", search.interval.level);
  if (search.interval.side != Side::two_sided) reject("only a two-sided interval has a width");
  if (search.replications < 1 || !search.plan_for) reject("a search needs plans and replications");
  return SizeFinder(search).run();
}

}  // namespace censorfit
