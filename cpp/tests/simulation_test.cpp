#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "data/tile.hpp"
#include "kernels/xoshiro.hpp"
#include "support.hpp"

namespace censorfit::testing {

TEST_CASE("the generators give their published sequences") {
  detail::Xoshiro<std::uint64_t> generator{{1, 2, 3, 4}};
  for (const std::uint64_t expected : {41943041ULL, 58720359ULL, 3588806011781223ULL,
                                       3591011842654386ULL, 9228616714210784205ULL}) {
    CHECK(generator.next() == expected);
  }
  CHECK(detail::splitmix(1234567, 0) == 6457827717110365317ULL);
  CHECK(detail::splitmix(1234567, 2) == 9817491932198370423ULL);
}

TEST_CASE("the kernels draw from that generator, and their logarithm is accurate") {
  on_each_instruction_set([] {
    constexpr std::size_t count = 3200;
    const std::vector<double> x =
        draw(Family("smallest-extreme-value"), Scheme::complete(1), count);
    const std::uint64_t key = detail::key_for(1, detail::Purpose::samples);
    double worst = 0;
    for (std::size_t i = 0; i != count; ++i) {
      const auto [seeds] = detail::seeds_for(key, i / detail::tile_width);
      const std::size_t s = i % 8;
      detail::Xoshiro<std::uint64_t> stream{{seeds[0][s], seeds[1][s], seeds[2][s], seeds[3][s]}};
      for (std::size_t skip = i % detail::tile_width / 8; skip != 0; --skip) stream.next();
      const double u =
          std::bit_cast<double>(detail::unit_interval_bits(stream.next())) - detail::below_one;
      worst = std::max(worst, std::abs(x[i] - std::log(-std::log(u))));
    }
    CHECK(worst < 1e-14);
  });
}

TEST_CASE("each rank of a sample has the right mean probability") {
  on_each_instruction_set([] {
    on_each_family([](const Family& family) {
      constexpr std::size_t count = 1000;
      const std::vector<double> rows = draw(family, with_gaps(), count);
      double sum = 0;
      for (std::size_t i = 0; i != count; ++i) sum += family.cdf(rows[i * with_gaps().size() + 5]);
      CHECK(std::abs(sum / count - 20.0 / 31) < 0.01);
    });
  });
}

TEST_CASE("a study does not depend on its threads, and its intervals cover") {
  const StudyDesign design{
      .population = {Family("normal"), 1, 2},
      .schemes = {Scheme::complete(30), with_gaps()},
      .methods = {Method::mle, Method::blue},
      .targets = {{Quantity::loc}, {Quantity::scale}, {Quantity::reliability, 1}},
      .replications = 3001,
      .interval = IntervalMethod::wald};
  const std::vector<StudyRow> alone = simulate(design, {.workers = 1});
  const std::vector<StudyRow> shared = simulate(design, {.workers = 7});
  CHECK(std::abs(alone[0].mse - 4.0 / 30) < 3 * alone[0].mse_se);
  for (std::size_t i = 0; i != alone.size(); ++i) {
    CHECK(alone[i].mse == shared[i].mse);
    CHECK(std::abs(alone[i].coverage - 0.94) < 0.03);
  }
}

TEST_CASE("a monitor can stop a study") {
  struct Enough : std::exception {};
  const StudyDesign endless{
      {Family("normal")}, {with_gaps()}, {Method::amle}, {{Quantity::scale}}, 1ULL << 48U};
  CHECK_THROWS_AS(simulate(endless, {.workers = 3, .monitor = [](double) { throw Enough(); }}),
                  Enough);
}

}  // namespace censorfit::testing
