// Prints the best nanoseconds a call, and the sum of the scale estimates, for rows of 20 doubles
// on standard input.
#include <algorithm>
#include <censorfit/censorfit.hpp>
#include <chrono>
#include <cstdio>
#include <vector>

int main() {
  using namespace censorfit;
  constexpr std::size_t size = 20;
  std::vector<double> rows(10'000 * size);
  const std::size_t count = std::fread(rows.data(), size * sizeof(double), 10'000, stdin);
  const Estimator estimator(Family("exponentiated-extreme-value", 1.5), Scheme::complete(size),
                            Method::amle_quadratic);
  std::chrono::duration<double, std::nano> best = std::chrono::hours(1);
  double total = 0;
  for (int round = 0; round != 50; ++round) {
    const auto start = std::chrono::steady_clock::now();
    total = 0;
    for (std::size_t i = 0; i != count; ++i) {
      total += estimator.estimate(std::span(rows).subspan(i * size, size)).scale;
    }
    best = std::min<decltype(best)>(best, std::chrono::steady_clock::now() - start);
  }
  std::printf("%g %.17g\n", best.count() / static_cast<double>(count), total);
}
