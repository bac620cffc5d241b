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

/// The local maximum of f between `low` and `high`, neither of which is above `best`. It is found
/// to within `tolerance` in f.
Probe narrow_peak(const std::function<double(double)>& f, Probe low, Probe best, Probe high,
                  double tolerance);

}  // namespace censorfit::detail
