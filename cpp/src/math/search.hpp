// Searches in one variable that need no derivatives. Both tolerate infinite function values.
#pragma once

#include <functional>

namespace censorfit::detail {

struct Probe {
  double x;
  double f;
};

/// A root of f between two probes whose values differ in sign.
double find_root(const std::function<double(double)>& f, Probe a, Probe b);

/// The local maximum of f on [lowest, highest] that lies uphill from `start`.
Probe climb(const std::function<double(double)>& f, double start, double step, double lowest,
            double highest);

}  // namespace censorfit::detail
