// Uses a prepared estimator in a loop of its own, in a batch and in a study, and checks that the
// three agree.
#include <censorfit/censorfit.hpp>
#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <iostream>
#include <new>
#include <vector>

namespace {
thread_local std::size_t allocations = 0;
}

// Counts allocations, to show that the loop makes none.
void* operator new(std::size_t size) {
  ++allocations;
  if (void* memory = std::malloc(size)) return memory;
  throw std::bad_alloc();
}
void operator delete(void* memory) noexcept { std::free(memory); }
void operator delete(void* memory, std::size_t /*size*/) noexcept { std::free(memory); }

int main() {
  using namespace censorfit;
  constexpr std::size_t count = 100'000;
  constexpr std::uint64_t seed = 1;
  const Population population{
      .family = Family("exponentiated-extreme-value", 1.5), .loc = 10, .scale = 2};
  const Scheme scheme = Scheme::multiply(std::vector<std::int64_t>{2, 3, 4, 5, 6, 10, 11, 12}, 20);

  std::vector<double> rows(count * scheme.size());
  sample(population, scheme, seed, rows);

  const Estimator estimator(population.family, scheme, Method::amle);
  allocations = 0;
  double in_loop = 0;
  for (std::size_t i = 0; i != count; ++i) {
    const Estimate estimate =
        estimator.estimate(std::span(rows).subspan(i * scheme.size(), scheme.size()));
    if (!has_estimate(estimate.status)) return 1;
    in_loop += estimate.scale / count;
  }
  const bool allocated = allocations != 0;

  std::vector<double> scales(count);
  estimator.estimate(rows, {.scale = scales});
  double in_batch = 0;
  for (const double scale : scales) in_batch += scale / count;

  const StudyRow row = simulate({.population = population,
                                 .schemes = {scheme},
                                 .methods = {Method::amle},
                                 .targets = {{Quantity::loc}, {Quantity::scale}},
                                 .replications = count,
                                 .seed = seed})[1];
  const double in_study = row.truth + row.bias;

  std::cout << "mean estimate of scale on " << instruction_set() << ": " << in_loop << ' '
            << in_batch << ' ' << in_study << '\n';
  return !allocated && std::abs(in_loop - in_batch) + std::abs(in_loop - in_study) < 1e-9 ? 0 : 1;
}
