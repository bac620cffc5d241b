#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "support.hpp"

namespace censorfit::testing {

TEST_CASE("every kind of interval surrounds its estimate") {
  using enum IntervalMethod;
  const Fits fits(Estimator(Family("weibull"), Scheme::progressive(removals)),
                  Observations::one(minutes));
  const Estimate& e = fits.estimates()[0];
  const double reliability = Family("weibull", e.shape).sf(2, 0, e.scale);
  for (const IntervalMethod method : {exact, profile, wald, bootstrap, calibrated}) {
    const auto [low, high] = fits.confidence({{Quantity::reliability, 2}},
                                             {.level = 0.9, .method = method, .simulation = {399}})
                                 .ends[0];
    CHECK((0.5 < low && low < reliability && reliability < high && high < 1));
  }
  CHECK(fits.prediction({19}, {.simulation = {399}}).ends[0].low > minutes.back());
  const double pvalue = fits.goodness_of_fit({399})[0].pvalue;
  CHECK((pvalue > 0.1 && pvalue <= 1));
}

TEST_CASE("a timed plan is sampled, fitted and judged") {
  const Population truth{Family("weibull", 2), 0, 3};
  const Scheme ten = Scheme::progressive(std::vector<std::int64_t>(10, 2));
  const std::vector<double> times{1.5, 2.5, 3.5};
  for (const Plan& plan : {Plan::type_i(30, 2.5), Plan::hybrid(ten, 2, 6), Plan::adaptive(ten, 1.5),
                           Plan::inspection(60, times, std::vector{0.1, 0.2}),
                           Plan::random_censoring(20, {Family("exponential"), 0, 9})}) {
    const Estimator estimator(Family("weibull"), plan);
    const Samples samples = sample(truth, plan, 1, 70);
    const Fits batch(estimator, samples.view());
    const Fits last(estimator, samples.view()[69]);
    const double shape = estimator.fit(samples.view()[69]).shape;
    CHECK(batch.estimates()[69].shape == doctest::Approx(shape));
    const Intervals found =
        last.confidence({{Quantity::shape}}, {.level = 0.8, .simulation = {99}});
    CHECK((found.method == IntervalMethod::calibrated && found.ends[0].low < shape &&
           shape < found.ends[0].high));
    CHECK(last.goodness_of_fit({99})[0].pvalue > 0);
    CHECK(last.prediction({}, {.simulation = {99}}).ends[0].high > 2);
    CHECK(fisher_information(truth, plan, {{Quantity::scale}})[0] > 0);
  }
}

TEST_CASE("a family can be defined by a formula") {
  const Expression z = Expression::z();
  const Family burr =
      define_family({.name = "Burr",
                     .form = FamilyDefinition::Form::sf,
                     .formula = pow(1 + pow(z, Expression::shape(0)), -Expression::shape(1)),
                     .shapes = {{"c"}, {"k"}},
                     .low = 0});
  const Family truth = burr.with_shape(0, 2).with_shape(1, 3);
  CHECK(truth.sf(2) == doctest::Approx(0.008));
  on_each_instruction_set([&] {
    const Samples samples = sample({truth}, Plan(Scheme::complete(200)), 1, 3);
    const Fits fits(Estimator(burr, Scheme::complete(200), Method::mle, {.scale = 1}),
                    samples.view());
    CHECK(fits.estimates()[2].shape_at(1) == doctest::Approx(3).epsilon(0.25));
    CHECK(fits.confidence({{Quantity::shape, 1}}).ends[2].low < fits.estimates()[2].shape_at(1));
  });
}

TEST_CASE("threads share a table of roots") {
  const Plan plan = Plan::type_i(12, 1);
  const Samples samples = sample({Family("weibull", 2)}, plan, 1, 12);
  const Fits fits(Estimator(Family("weibull"), plan), samples.view());
  const auto low = [&](int workers) {
    return fits.confidence({{Quantity::shape}}, {.simulation = {99}}, {.workers = workers})
        .ends[11]
        .low;
  };
  CHECK(low(1) == low(3));
}

TEST_CASE("a study takes the user's function, and control variates") {
  const auto first_value = [](const Observations& block, std::span<Estimate> estimates) {
    for (std::size_t i = 0; i != block.count; ++i) estimates[i].scale = 4 * block[i].values[0];
  };
  const std::vector<StudyRow> rows = simulate({.population = {Family("exponential")},
                                               .schemes = {Scheme::complete(4)},
                                               .methods = {Method::mle},
                                               .targets = {{Quantity::scale}},
                                               .replications = 1001,
                                               .functions = {first_value},
                                               .reduce_variance = true});
  CHECK(rows[0].mse == doctest::Approx(0.25));
  CHECK(rows[1].mse == doctest::Approx(1));
}

TEST_CASE("tests can be planned") {
  SchemeSearch search{
      {Family("smallest-extreme-value")}, {{Quantity::loc}, {Quantity::scale}}, 10, 5};
  CHECK(best_schemes(search).best[0].value == doctest::Approx(0.0183427925));
  search.max_exhaustive = 0;
  CHECK(best_schemes(search).best[0].removed == std::vector<std::int64_t>{0, 5, 0, 0, 0});
  CHECK(demonstration_units({.reliability = 0.999}) == 2995);
}

}  // namespace censorfit::testing
