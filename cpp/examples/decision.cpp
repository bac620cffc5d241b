// An exact interval and a p-value for the insulating fluid at 34 kV (Nelson 1982).
#include <censorfit/censorfit.hpp>
#include <cmath>
#include <cstdint>
#include <iostream>
#include <vector>

int main() {
  using namespace censorfit;
  const std::vector<double> minutes{0.19, 0.78, 0.96, 1.31, 2.78, 4.85, 6.50, 7.35};
  const Scheme scheme = Scheme::progressive(std::vector<std::int64_t>{0, 0, 3, 0, 3, 0, 0, 5});

  const Fits fit(Estimator(Family("weibull"), scheme), Observations::one(minutes));
  const Interval shape =
      fit.confidence({{Quantity::shape}}, {.method = IntervalMethod::exact}).ends[0];
  const double pvalue = fit.goodness_of_fit()[0].pvalue;

  std::cout << "shape " << fit.estimates()[0].shape << ", from " << shape.low << " to "
            << shape.high << "; p-value " << pvalue << '\n';
  return std::abs(shape.low - 0.40) + std::abs(shape.high - 1.50) + std::abs(pvalue - 0.71) < 0.05
             ? 0
             : 1;
}
