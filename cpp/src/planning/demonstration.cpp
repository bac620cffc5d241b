// What few failures or none can show.
#include <cmath>
#include <cstdint>
#include <span>

#include "censorfit/planning.hpp"
#include "families/frame.hpp"
#include "math/binomial.hpp"
#include "runtime/require.hpp"

namespace censorfit {

namespace {

using namespace detail;

void check_goal(const Demonstration& goal) {
  constexpr std::int64_t most_failures = 1'000'000;
  require_probability("reliability", goal.reliability);
  require_probability("level", goal.level);
  require_positive("shape", goal.shape);
  if (goal.failures < 0 || goal.failures > most_failures)
    reject("failures must be from 0 to ", most_failures, ", got ", goal.failures);
}

/// Whether a product that just misses the goal is unlikely enough to pass.
bool shows(const Demonstration& goal, std::int64_t n, double hazard) {
  return binomial_cdf(static_cast<double>(goal.failures), static_cast<double>(n), hazard) <=
         (1 - goal.level) * (1 + 1e-13);
}

/// The least positive x at which `holds` does, given that it holds for all larger ones.
template <class Holds>
double least_where(Holds holds) {
  double low = -744;
  double high = 709;
  for (int halving = 0; halving != 64; ++halving)
    (holds(exp((low + high) / 2)) ? high : low) = (low + high) / 2;
  return exp(high);
}

}  // namespace

std::int64_t demonstration_units(const Demonstration& goal, double lives) {
  check_goal(goal);
  require_positive("lives", lives);
  const double hazard = -log(goal.reliability) * std::pow(lives, goal.shape);
  std::int64_t too_few = goal.failures;
  std::int64_t enough = Scheme::max_units;
  if (!shows(goal, enough, hazard)) {
    reject("that takes more than ", enough,
           " units; so many would need lives = ", demonstration_lives(goal, enough));
  }
  while (enough - too_few > 1) {
    const std::int64_t n = (too_few + enough) / 2;
    (shows(goal, n, hazard) ? enough : too_few) = n;
  }
  return enough;
}

double demonstration_lives(const Demonstration& goal, std::int64_t n) {
  check_goal(goal);
  if (n <= goal.failures || n > Scheme::max_units) {
    reject("n must be from ", goal.failures + 1, ", one more than the failures allowed, to ",
           Scheme::max_units, ", got ", n);
  }
  return std::pow(
      least_where([&](double hazard) { return shows(goal, n, hazard); }) / -log(goal.reliability),
      1 / goal.shape);
}

double scale_lower_bound(const Family& family, std::span<const CensoredRow> survivors, double level,
                         double loc) {
  require_probability("level", level);
  Distribution trial(Population{family, loc});
  if (!family.is_logarithmic() && trial.standard.ends().floor != 0) {
    reject(
        "a bound on the scale needs a family of lifetimes that start at loc, such as the Weibull; "
        "got ",
        family.name());
  }
  Plan::unplanned().check(Observations::one(survivors));
  bool exposed = false;
  for (const CensoredRow& row : survivors) {
    if (row.count > 0 && row.upper < infinity) {
      reject("the data hold a failure, by ", row.upper,
             "; fit them, and ask for an interval with side='lower'");
    }
    exposed = exposed || (row.count > 0 && row.lower > max(loc, row.entry));
  }
  if (!exposed) reject("no unit has run past loc = ", loc);
  const double bound = least_where([&](double scale) {
    trial.frame.scale = scale;
    double total = 0;
    for (const CensoredRow& row : survivors) {
      total +=
          row.count > 0 ? row.count * (trial.hazard_at(row.lower) - trial.hazard_at(row.entry)) : 0;
    }
    return total < -log1p(-level);
  });
  return bound < 1e-300 ? 0 : bound;
}

}  // namespace censorfit
