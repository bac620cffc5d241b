#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <cstring>
#include <limits>
#include <random>

#include "censorfit/censorfit.h"
#include "support.hpp"

namespace censorfit::testing {

TEST_CASE("the C interface reports null pointers") {
  censorfit_estimator* estimator = nullptr;
  std::array<double, 3> out{};
  CHECK(censorfit_prepare_progressive("weibull", "mle", nullptr, nullptr, 8, &estimator) ==
        CENSORFIT_BAD_ARGUMENT);
  CHECK(std::string(censorfit_last_error()) == "removed must not be a null pointer");
  CHECK(censorfit_prepare_progressive(nullptr, "mle", nullptr, removals.data(), 8, &estimator) ==
        CENSORFIT_BAD_ARGUMENT);
  CHECK(censorfit_prepare_progressive("weibull", "mle", nullptr, removals.data(), 8, nullptr) ==
        CENSORFIT_BAD_ARGUMENT);
  CHECK(censorfit_estimate(nullptr, minutes.data(), 8, out.data()) == CENSORFIT_BAD_ARGUMENT);
  censorfit_release(nullptr);
}

TEST_CASE("fuzzed arguments give a status, and an estimate is finite") {
  constexpr double inf = std::numeric_limits<double>::infinity();
  constexpr double nan = std::numeric_limits<double>::quiet_NaN();
  constexpr std::int64_t most = std::numeric_limits<std::int64_t>::max();
  const std::vector<double> odd_values{0,     -1,      1e-3,     1e3, 5e-324, 1e-300,
                                       1e300, 1.7e308, -1.7e308, inf, nan};
  const std::vector<std::int64_t> odd_counts{0, -1, 1'000'000, 999'999'999'990, most, -most - 1};
  const std::vector<const char*> methods{"mle",        "mle", "mle", "amle", "amle-quadratic",
                                         "amle-joint", ""};
  const std::vector<std::string_view> families = Family::names();
  std::mt19937_64 random(1);  // NOLINT(bugprone-random-generator-seed): the test must repeat.
  const auto pick = [&](const auto& choices) { return choices[random() % choices.size()]; };
  const auto rarely = [&] { return random() % 12 == 0; };

  const char* const asked = std::getenv("FUZZ_TRIALS");
  const int trials = asked == nullptr ? 6000 : std::stoi(asked);
  int estimates = 0;
  for (int trial = 0; trial != trials; ++trial) {
    INFO(trial);
    const bool progressive = trial % 2 == 0;
    std::vector<std::int64_t> counts(random() % 9);
    std::vector<double> x;
    std::int64_t rank = 0;
    for (std::int64_t& count : counts) {
      const auto step = static_cast<std::int64_t>(random() % 3);
      rank += step + 1;
      count = progressive ? step : rank;
      x.push_back(rarely() ? pick(odd_values) : static_cast<double>(random() % 1000) / 64);
    }
    if (!counts.empty() && rarely()) counts[random() % counts.size()] = pick(odd_counts);
    if (std::ranges::none_of(x, [](double v) { return std::isnan(v); })) std::ranges::sort(x);
    std::array known{nan, nan, nan};
    for (double& value : known) value = random() % 5 == 0 ? pick(odd_values) : value;

    const std::string family(pick(families));
    censorfit_estimator* estimator = nullptr;
    int status = progressive
                     ? censorfit_prepare_progressive(family.c_str(), pick(methods), known.data(),
                                                     counts.data(), counts.size(), &estimator)
                     : censorfit_prepare_multiply(
                           family.c_str(), pick(methods), known.data(), counts.data(),
                           counts.size(), rarely() ? pick(odd_counts) : rank + 2, &estimator);
    REQUIRE((status == CENSORFIT_OK) == (estimator != nullptr));
    std::array<double, 3> out{};
    status = censorfit_estimate(estimator, x.data(), rarely() ? SIZE_MAX : x.size(), out.data());
    censorfit_release(estimator);
    const bool estimated = status >= CENSORFIT_OK && status <= CENSORFIT_LOCAL_MAXIMUM;
    REQUIRE(estimated == (std::isfinite(out[1]) && std::isfinite(out[2]) && out[2] > 0));
    estimates += static_cast<int>(estimated);
  }
  CHECK(estimates > trials / 12);
}

}  // namespace censorfit::testing
