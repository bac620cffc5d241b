#include "estimators/expansion.hpp"

#include <array>
#include <cmath>
#include <cstddef>
#include <functional>

#include "runtime/parallel.hpp"

namespace censorfit::detail {

namespace {

/// The density and its slope at a quantile point.
struct Density {
  double xi = 0;
  double f = 0;
  double slope = 0;
};

void expand_gap(Expansion& e, const Density& low, const Density& high) {
  const double mass = e.stage.step;
  const double up = high.f / mass;
  const double down = low.f / mass;
  e.k = high.xi * up - low.xi * down;
  const auto through = [&](double value, double beta, double gamma) {
    return Plane{value - beta * high.xi - gamma * low.xi, beta, gamma};
  };
  e.upper = through(up, high.slope / mass - up * up, up * down);
  e.lower = through(down, -up * down, low.slope / mass + down * down);
  e.difference = through(e.k, (1 - e.k) * up + high.xi * high.slope / mass,
                         -(1 - e.k) * down - low.xi * low.slope / mass);
}

}  // namespace

bool expand(const Standard& standard, const Course& course,
            const std::function<void(std::size_t, const Expansion&)>& visit) {
  bool resolved = true;
  Density previous;
  for_each_stage(course, [&](std::size_t j, const Stage& stage) {
    checkpoint(500);
    const LogTails<double> position = stage.position();
    Expansion e{.stage = stage, .xi = standard.quantile(position)};
    const std::array<CurveJet, 3> curves{standard.jet(Curve::log_pdf, e.xi),
                                         standard.jet(Curve::log_cdf, e.xi),
                                         -standard.jet(Curve::log_sf, e.xi)};
    for (std::size_t i = 0; i != curves.size(); ++i) {
      const double h = curves[i].first[0];
      const double slope = curves[i](0, 0);
      e.factor[i] = {h - e.xi * slope, slope};
      e.product[i] = {-e.xi * e.xi * slope, h + e.xi * slope};
      resolved = resolved && std::isfinite(e.product[i].kappa + e.factor[i].kappa);
    }
    const double miss = abs(curves[1].value - position.cdf) + abs(curves[2].value + position.sf);
    resolved = resolved && miss < 1e-9;

    const double f = exp(curves[0].value);
    const Density here{e.xi, f, f * curves[0].first[0]};
    if (j != 0) expand_gap(e, previous, here);
    previous = here;
    visit(j, e);
  });
  return resolved;
}

}  // namespace censorfit::detail
