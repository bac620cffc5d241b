#include "math/search.hpp"

#include <functional>
#include <utility>

#include "math/scalar.hpp"

namespace censorfit::detail {

namespace {

/// The abscissa of the vertex of the parabola through three probes.
double vertex(const Probe& a, const Probe& b, const Probe& c) {
  const double left = (b.x - a.x) * (b.f - c.f);
  const double right = (b.x - c.x) * (b.f - a.f);
  return b.x - 0.5 * ((b.x - a.x) * left - (b.x - c.x) * right) / (left - right);
}

}  // namespace

Probe narrow_peak(const std::function<double(double)>& f, Probe low, Probe best, Probe high,
                  double tolerance) {
  // Parabolas while they make progress, and golden sections otherwise.
  constexpr double golden = 0.3819660112501051;
  for (int iteration = 0; iteration != 100; ++iteration) {
    const bool flat = best.f - min(low.f, high.f) <= tolerance;
    if (flat || high.x - low.x < 1e-9 * (1 + abs(best.x))) break;
    const double wider = high.x - best.x > best.x - low.x ? high.x - best.x : low.x - best.x;
    double x = vertex(low, best, high);
    if (!(x > low.x && x < high.x) || iteration % 4 == 3) {
      x = best.x + golden * wider;
    } else if (abs(x - best.x) < 0.01 * abs(wider)) {
      x = best.x + 0.01 * wider;
    }
    Probe trial{x, f(x)};
    if (trial.f > best.f) std::swap(trial, best);
    (trial.x < best.x ? low : high) = trial;
  }
  return best;
}

double find_root(const std::function<double(double)>& f, Probe a, Probe b) {
  // Regula falsi with the Illinois rule, which halves the weight of an end that has stayed put.
  for (int iteration = 0; iteration != 200; ++iteration) {
    double x = (a.x * b.f - b.x * a.f) / (b.f - a.f);
    if (!(x > min(a.x, b.x) && x < max(a.x, b.x))) x = (a.x + b.x) / 2;
    const Probe trial{x, f(x)};
    if (abs(trial.f) < 1e-9 || abs(b.x - a.x) < 1e-12 * abs(x)) return x;
    if ((trial.f < 0) == (b.f < 0)) {
      a.f /= 2;
    } else {
      a = b;
    }
    b = trial;
  }
  return b.x;
}

}  // namespace censorfit::detail
