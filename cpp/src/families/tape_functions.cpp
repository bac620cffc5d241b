// What a family in C++ states and a tape has to work out: its ends, tails and quantiles.
#include <cmath>
#include <cstddef>

#include "families/evaluator.hpp"
#include "families/taped.hpp"

namespace censorfit::detail {

namespace {

template <std::size_t N>
Jet<double, N> read_jet(Machine<double>& machine, const FamilyState& state, Curve curve, double z) {
  machine.feed(z);
  const auto inside = assemble<N>([&](std::size_t i) { return machine.output(i); });
  return confined(inside, curve, z, state.lower, state.upper);
}

template <std::size_t N>
Jet<double, N> tape_jet(const FamilyState& state, Curve curve, double z) {
  Machine<double> machine(program_for<N>(state, curve), state);
  return read_jet<N>(machine, state, curve, z);
}

double tape_value(const FamilyState& state, Curve curve, double z) {
  const auto at = [&](Curve which) { return tape_jet<0>(state, which, z).value; };
  const double value = at(curve);
  // Far out, the parts of a density can overflow against each other.
  const bool vanishes = curve == Curve::log_pdf && !(value < infinity) &&
                        (at(Curve::log_cdf) < -700 || at(Curve::log_sf) < -700);
  return vanishes ? -infinity : value;
}

OpenRange tape_ends(const Base& base, const FamilyState& state) {
  Machine<double> machine(state.tape->guards, state);
  machine.feed(0);
  OpenRange ends = base.support;
  for (std::size_t i = 0; i != state.tape->guard_count; ++i) {
    const double slope = machine.output(2 * i + 1);
    const double root = -machine.output(2 * i) / slope;
    if (slope > 0) ends.floor = max(ends.floor, root);
    if (slope < 0) ends.ceiling = min(ends.ceiling, root);
  }
  return ends;
}

/// Reads the tail's law off the slope of its logarithm at two points far into it.
Tail tape_tail(const FamilyState& state, bool upper) {
  const double end = upper ? state.upper : state.lower;
  const double outward = upper ? 1 : -1;
  const auto slope = [&](double z) {
    return abs(tape_jet<1>(state, upper ? Curve::log_sf : Curve::log_cdf, z).first[0]);
  };
  // A limit that is still on the move is 0 or infinite. Rounding keeps a whole power whole.
  const auto limit = [](double near, double far) {
    if (!(far <= 1.05 * near && far < 1e9)) return infinity;
    return far < 0.7 * near ? 0 : std::round(far * 1e6) / 1e6;
  };
  if (std::isfinite(end)) {
    const auto power = [&](double distance) {
      const double z = end - outward * distance;
      return abs(z - end) * slope(z);
    };
    return {end, end == 0 ? limit(power(1e-60), power(1e-120))
                          : limit(power(1e-6 * abs(end)), power(1e-9 * abs(end)))};
  }
  const double power = limit(1e30 * slope(outward * 1e30), 1e60 * slope(outward * 1e60));
  if (power < infinity) return {end, power, 0};
  return {end, infinity, limit(slope(outward * 1e7), slope(outward * 1e14))};
}

/// Newton's method on ln(-ln tail), in a coordinate that spans the support. Most tails are nearly
/// straight there.
double tape_quantile(const FamilyState& state, const LogTails<double>& p) {
  const OpenRange support{state.lower, state.upper};
  const double guess = state.tape->has_quantile ? raw_quantile(state, -p.sf) : not_a_number;
  const bool inside = guess > state.lower && guess < state.upper;
  if (inside && state.tape->quantile_is_exact) return guess;

  const bool lower_half = p.cdf < p.sf;
  const Curve curve = lower_half ? Curve::log_cdf : Curve::log_sf;
  const double wanted = lower_half ? p.cdf : p.sf;
  const bool whole_line = !support.has_floor() && !support.has_ceiling();
  const auto z_at = [&](double t) { return whole_line ? std::sinh(t) : support.value_at(t); };
  Machine<double> machine(program_for<1>(state, curve), state);
  double t = !inside ? 0 : whole_line ? std::asinh(guess) : support.coordinate_of(guess);
  double z = inside ? guess : z_at(t);
  OpenRange bracket{-746, 711};
  for (int iteration = 0; iteration != 200; ++iteration) {
    const Jet<double, 1> tail = read_jet<1>(machine, state, curve, z);
    const double miss = tail.value - wanted;
    if (abs(miss) < 1e-8 * min(1, -wanted) + 1e-14 * -wanted) {
      const double step = miss / tail.first[0];
      return std::isfinite(step) ? z - step : z;
    }
    const bool too_high = std::isnan(miss) ? t > 0 : (miss > 0) == lower_half;
    (too_high ? bracket.ceiling : bracket.floor) = t;
    const double slope = tail.first[0] * (whole_line ? std::cosh(t) : support.stretch(z));
    // Toward a finite end the tail itself is straighter.
    const bool power_law =
        tail.value < -0.3 && (lower_half ? support.has_floor() : support.has_ceiling());
    const double step = (power_law ? miss : log(tail.value / wanted) * tail.value) / slope;
    const double reach = 4 + 2 * abs(t);
    t -= abs(step) < reach ? step : too_high ? reach : -reach;
    if (!(t > bracket.floor && t < bracket.ceiling) || iteration % 8 == 7) {
      t = (max(bracket.floor, t - reach) + min(bracket.ceiling, t + reach)) / 2;
      t = t > bracket.floor && t < bracket.ceiling ? t : (bracket.floor + bracket.ceiling) / 2;
    }
    if (bracket.ceiling - bracket.floor < 4e-16 * (1 + abs(t))) break;
    z = z_at(t);
  }
  return z;
}

}  // namespace

double raw_quantile(const FamilyState& state, double hazard) {
  Machine<double> machine(state.tape->quantile, state);
  machine.feed(hazard);
  return machine.output(0);
}

void attach_tape_functions(Base& base) {
  base.ends = tape_ends;
  base.tail = tape_tail;
  base.value = tape_value;
  base.jet = tape_jet<2>;
  base.wide_jet = tape_jet<1 + max_shapes>;
  base.quantile = tape_quantile;
}

}  // namespace censorfit::detail
