#include <cmath>
#include <limits>
#include <thread>

#include "support.hpp"

namespace censorfit::testing {

TEST_CASE("the insulating fluid has its published estimates") {
  on_each_instruction_set([] {
    const Scheme plan = Scheme::progressive(removals);
    const Estimate mle = Estimator(Family("weibull"), plan).estimate(minutes);
    CHECK(mle.shape == near(0.974323, 1e-6));
    CHECK(mle.scale == near(9.225424, 1e-6));
    const Estimate blue = Estimator(Family("weibull"), plan, Method::blue).estimate(minutes);
    CHECK(1 / blue.shape == near(1.157958, 1e-6));
    CHECK(std::log(blue.scale) == near(2.408281, 1e-6));
  });
}

TEST_CASE("a batch agrees with single fits for every family and method") {
  on_each_instruction_set([] {
    on_each_family([](const Family& family) {
      constexpr std::size_t count = 37;
      const Scheme scheme = with_gaps();
      const std::vector<double> rows = draw(family, scheme, count);
      for (const Method method : {Method::mle, Method::amle, Method::amle_joint}) {
        const Estimator estimator(family.is_logarithmic() ? Family(family.name()) : family, scheme,
                                  method);
        std::vector<double> scale(count);
        estimator.estimate(rows, {.scale = scale});
        for (const std::size_t i : {0U, 31U, 36U}) {
          const Estimate one =
              estimator.estimate(std::span(rows).subspan(i * scheme.size(), scheme.size()));
          CHECK(scale[i] == near(one.scale, 1e-9));
        }
      }
    });
  });
}

TEST_CASE("an unknown shape is found, or said to run off") {
  on_each_instruction_set([] {
    const Scheme large = Scheme::complete(3000);
    const Estimate found =
        Estimator(Family("gev"), large).estimate(draw(Family("gev", -0.3), large, 1));
    CHECK(found.shape == near(-0.3, 0.05));
    const std::array peaks{457.9, 711.6, 776.2, 860.3, 874.3, 973.7, 1028.5, 1088.2};
    const Estimate lost = Estimator(Family("gev"), Scheme::complete(8)).estimate(peaks);
    CHECK(lost.status == Status::no_maximum);
    CHECK(lost.run_off == RunOff::shape_up);
    CHECK(std::isnan(lost.scale));
  });
}

TEST_CASE("survivors enter through their count") {
  const double open = std::numeric_limits<double>::infinity();
  const std::vector<CensoredRow> rows{{1.6, 1.6}, {1.8, 1.8}, {1.9, 1.9}, {2, open, 5}};
  CHECK(fit_censored(Family("weibull"), rows).shape == near(9.090839, 1e-6));
}

TEST_CASE("threads share one estimator") {
  const Estimator estimator(Family("gumbel"), with_gaps());
  const std::vector<double> rows = draw(Family("gumbel"), with_gaps(), 5000);
  std::vector<std::vector<double>> scales(4, std::vector<double>(5000));
  std::vector<std::thread> threads;
  threads.reserve(scales.size());
  for (auto& scale : scales) {
    threads.emplace_back([&] { estimator.estimate(rows, {.scale = scale}, {.workers = 3}); });
  }
  for (std::thread& thread : threads) thread.join();
  for (const auto& scale : scales) CHECK(scale == scales[0]);
}

TEST_CASE("bad arguments throw") {
  const Estimator estimator(Family("normal"), Scheme::complete(4));
  std::array<double, 3> too_long{};
  CHECK_THROWS_AS(Family("cauchy"), std::invalid_argument);
  CHECK_THROWS_AS(Scheme::complete(0), std::invalid_argument);
  CHECK_THROWS_AS((void)estimator.estimate(too_long), std::invalid_argument);
  CHECK_THROWS_AS(estimator.estimate(minutes, {.loc = too_long}), std::invalid_argument);
}

}  // namespace censorfit::testing
