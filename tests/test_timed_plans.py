"""Tests that stop by the clock, against a simulation of them unit by unit."""

import json
import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import oracle
import pytest
from hypothesis import given
from hypothesis import strategies as st
from naive_tests import run_test
from numpy.testing import assert_allclose, assert_array_equal
from scipy import optimize, stats

import censorfit as cf
from censorfit._cli import main

pytestmark = pytest.mark.filterwarnings("ignore:.*have no estimate")

RAYLEIGH, TEN = cf.Weibull(2), cf.Progressive("1*10")
TYPE_I = cf.TypeI(20, 0.7)
FIVE = [0.21, 0.35, 0.48, 0.52, 0.66]
PLANS = [
    TYPE_I,
    cf.Hybrid(TEN, 1.1),
    cf.Hybrid(TEN, 0.8, at_least=8),
    cf.Adaptive(TEN, 0.7),
    cf.Inspection(50, [0.4, 0.8, 1.2], [0.1, 0.3]),
    cf.RandomCensoring(25, cf.Weibull(1), scale=2),
]
each_plan = pytest.mark.parametrize("plan", PLANS, ids=str)


def naive(plan, count, seed=1):
    rng = np.random.default_rng(seed)
    return [run_test(plan, rng.weibull(2, plan.n), rng) for _ in range(count)]


def as_given(plan, tests):
    """As `sample` would return them."""
    if isinstance(plan, cf.Inspection | cf.RandomCensoring):
        return [cf.Censored(*test.rows) for test in tests]
    return [np.r_[test.failures, np.full(plan.n - len(test.failures), np.nan)] for test in tests]


@pytest.mark.parametrize(
    ("plan", "failures", "duration"),
    [
        (TYPE_I, 7.747472, 0.7),
        (cf.Hybrid(cf.Progressive("0*9, 10"), 0.7), 7.577175, 0.685863),
        (cf.Hybrid(cf.MultiplyTypeII("1~20", 20), 0.7, 10), 10.170297, 0.821426),
        (cf.Hybrid(TEN, 1.1), 9.110784, 1.042441),
        (cf.Hybrid(TEN, 1.1, 8), 9.172711, 1.046657),
        (cf.Hybrid(cf.Progressive("1*9, 0*2"), 1.1, 10), 10.093348, 1.232391),
        (cf.Adaptive(TEN, 0.7), 10, 1.037945),
    ],
    ids=str,
)
def test_exact_mean_failures_and_durations(plan, failures, duration):
    row = cf.simulate(RAYLEIGH, plan, "amle", 400_000, estimate=["scale"], rng=1)[0]
    assert row.mean_observed == pytest.approx(failures, abs=0.012)
    assert row.mean_duration == pytest.approx(duration, abs=0.0013)
    # For this family, each failure brings the same information about the scale.
    assert cf.fisher_information(RAYLEIGH, plan, estimate=["scale"]) == pytest.approx(
        4 * failures, rel=2e-7
    )


@each_plan
@pytest.mark.filterwarnings("ignore:the MSE looks infinite")
def test_samples_match_a_test_run_unit_by_unit(plan, instruction_set):
    tests = naive(plan, 3000)
    ours, theirs = (
        cf.fit(x, cf.Weibull(), plan)
        for x in (cf.sample(RAYLEIGH, plan, 30_000, rng=1), as_given(plan, tests))
    )
    for name in ("shape", "scale", "loglik"):
        assert (
            stats.ks_2samp(
                *(getattr(fits, name)[fits.ok].round(9) for fits in (ours, theirs))
            ).pvalue
            > 1e-3
        )
    row = cf.simulate(RAYLEIGH, plan, "mle", 30_000, rng=1)[0]
    assert row.bias + 2 == pytest.approx(ours.shape[ours.ok].mean(), rel=1e-6)
    assert row.failed == np.count_nonzero(~ours.ok)
    for found, values in (
        (row.mean_observed, [t.observed for t in tests]),
        (row.mean_duration, [t.duration for t in tests]),
    ):
        assert abs(found - np.mean(values)) <= 4 * stats.sem(values) + 1e-9


@each_plan
@pytest.mark.parametrize("kind", [cf.Weibull, cf.LogNormal, cf.Normal, cf.Gumbel])
def test_fits_match_an_independent_likelihood(plan, kind):
    tests, logarithmic = naive(plan, 6), kind in oracle.LOGARITHMIC
    fits = cf.fit(as_given(plan, tests), kind(), plan)
    for i, test in enumerate(tests):

        def height(p, rows=test.rows):
            return oracle.loglik(kind, rows, *((p[0], 0, p[1]) if logarithmic else (0, *p)))

        best = optimize.minimize(
            lambda p: -height(p),
            [1, 1],
            method="Nelder-Mead",
            options={"xatol": 1e-9, "fatol": 1e-12},
        )
        assert [fits.params[name][i] for name in fits.parameters] == pytest.approx(best.x, rel=1e-5)
        assert fits.loglik[i] == pytest.approx(-best.fun)
        alone = cf.fit(cf.Censored(*test.rows), kind(), plan)
        assert alone.scale == pytest.approx(fits.scale[i], rel=1e-9)


@each_plan
def test_the_expected_information_is_the_mean_observed(plan):
    source, names = cf.ExponentiatedLogistic(2), ("shape", "loc", "scale")
    options = {"loc": 0.5, "scale": 0.3, "estimate": names}
    x = cf.sample(source, plan, 3000, loc=0.5, scale=0.3, rng=1)
    observed = np.array(
        [cf.observed_information(x[i], source, plan, **options) for i in range(3000)]
    )
    assert np.all(
        np.abs(cf.fisher_information(source, plan, **options) - observed.mean(axis=0))
        <= 4 * stats.sem(observed) + 1e-9
    )


def test_a_clock_that_never_rings_changes_nothing():
    x = cf.sample(cf.Gumbel(), TEN, 40, rng=1)
    for plan in (cf.Hybrid(TEN, 99), cf.Adaptive(TEN, 99), cf.Hybrid(TEN, -99, at_least=10)):
        assert_allclose(
            cf.fisher_information(cf.Gumbel(), plan),
            cf.fisher_information(cf.Gumbel(), TEN),
            rtol=1e-9,
        )
        for method in ("mle", "amle", "amle-quadratic", "mps"):
            assert_allclose(
                *(cf.fit(x, cf.Gumbel(), p, method).scale for p in (plan, TEN)), rtol=1e-9
            )


def test_the_closed_form_is_nearly_as_good_as_the_maximum():
    study = cf.simulate(cf.SmallestExtremeValue(), cf.TypeI(30, 0), ["amle", "mle"], 100_000, rng=1)
    assert [row.mse for row in study[:2]] == pytest.approx([row.mse for row in study[2:]], rel=0.04)


def test_cost_follows_the_failures():
    plan = cf.TypeI(10**12, 3e-6)
    x = cf.sample(RAYLEIGH, plan, 5000, rng=1)
    assert x.shape[1] < 40
    assert np.isfinite(x).sum(axis=1).mean() == pytest.approx(9, abs=0.15)
    assert np.nanmedian(cf.fit(x, cf.Weibull(), plan).shape) == pytest.approx(2, rel=0.08)


def test_inspection_counts_are_binomial_at_any_size():
    for n in (7, 900, 10**9):
        counts = cf.sample(cf.Exponential(), cf.Inspection(n, [0.5]), 20_000, rng=1).counts[:, 0]
        law = stats.binom(n, -np.expm1(-0.5))
        jittered = law.cdf(counts - 1) + law.pmf(counts) * np.random.default_rng(1).random(
            counts.size
        )
        assert stats.kstest(jittered, "uniform").pvalue > 1e-3


@pytest.mark.parametrize(
    ("x", "plan", "message"),
    [
        ([0.2, 0.5, 0.9], TYPE_I, "after the plan stopped"),
        (np.linspace(0.1, 0.6, 11), PLANS[1], "stops at failure number 10"),
        ([0.2, 0.5], PLANS[2], "at least failure number 8"),
        ([0.2, 0.5], PLANS[3], "at least failure number 10"),
        ([0.2, np.nan, 0.5], TYPE_I, "NaN may only pad"),
        ([0.5, 0.2], PLANS[1], "non-decreasing"),
        (cf.Censored([0, 0.4], [0.4, np.inf], [9, 41]), PLANS[4], "withdraws 4"),
        (cf.Censored([0, 0.5], [0.5, np.inf], [9, 41]), PLANS[4], "inspection times"),
        (cf.Censored([1, 2], [1, 2]), PLANS[5], "25 units"),
    ],
)
def test_data_that_the_plan_could_not_have_produced(x, plan, message):
    with pytest.raises(ValueError, match=message):
        cf.fit(x, cf.Weibull(), plan)
    assert_array_equal(cf.fit([x, x], cf.Weibull(), plan).status, cf.Status.INVALID_DATA)


@pytest.mark.parametrize("method", ["mle", "amle"])
def test_no_failure_points_to_the_bound(method):
    with pytest.raises(cf.FitError, match="scale_lower_bound"):
        cf.fit([], RAYLEIGH, TYPE_I, method)


@given(st.sampled_from([1e-9, 1e-3, 7, 1e12]), st.sampled_from(["mle", "amle-quadratic", "mps"]))
def test_units_do_not_matter(unit, method):
    plain = cf.fit(FIVE, cf.Weibull(), TYPE_I, method)
    scaled = cf.fit(np.multiply(FIVE, unit), cf.Weibull(), cf.TypeI(20, 0.7 * unit), method)
    assert (scaled.shape, scaled.scale / unit) == pytest.approx((plain.shape, plain.scale))
    assert np.divide(scaled.quantile_interval(0.1, replications=999), unit) == pytest.approx(
        plain.quantile_interval(0.1, replications=999), rel=1e-3
    )


@each_plan
@pytest.mark.filterwarnings("ignore:the MSE looks infinite")
def test_plans_travel_and_plot(plan):
    assert pickle.loads(pickle.dumps(plan)) == plan == eval(repr(plan), vars(cf))
    with ThreadPoolExecutor(2) as pool:
        assert cf.simulate(RAYLEIGH, plan, "mle", 3000, rng=1, executor=pool) == cf.simulate(
            RAYLEIGH, plan, "mle", 3000, rng=1, workers=3
        )
    x = cf.sample(RAYLEIGH, plan, rng=1)
    fit = pickle.loads(pickle.dumps(cf.fit(x, cf.Weibull(), plan)))
    assert cf.Estimator(cf.Weibull(), plan).estimate(x).shape == fit.shape
    ax = cf.plot.reliability(fit, level=None)
    times, heights = ax.lines[1].get_data()
    assert np.abs(heights - fit.reliability(times)).max() < 0.25
    ax.figure.clear()


@each_plan
def test_the_fit_test_holds_its_level(plan):
    fits = cf.fit(as_given(plan, naive(plan, 500)), cf.Weibull(), plan)
    p = fits.goodness_of_fit(replications=199).pvalue[fits.ok]
    assert 0.06 < np.mean(p <= 0.1) < 0.14


@pytest.mark.parametrize(
    "plan",
    [
        cf.TypeI(200, 3),
        cf.Inspection(500, [0.5, 1, 2, 4, 8]),
        cf.RandomCensoring(200, cf.Exponential(), scale=9),
    ],
    ids=str,
)
def test_the_fit_test_has_power(plan):
    assert (
        cf.fit(cf.sample(cf.Frechet(1.5), plan, rng=1), cf.Weibull(), plan)
        .goodness_of_fit(replications=199)
        .pvalue
        < 0.02
    )


@each_plan
def test_predictions_cover(plan):
    tests = naive(plan, 600)
    fits, rank = cf.fit(as_given(plan, tests), cf.Weibull(), plan), plan.n - 4
    for ends, truth in (
        (
            fits.prediction_interval(rank, 0.9, replications=399),
            np.array([np.sort(test.lives)[rank - 1] for test in tests]),
        ),
        (
            fits.prediction_interval(level=0.9, replications=399),
            np.random.default_rng(5).weibull(2, 600),
        ),
    ):
        assert 0.86 < np.mean(((ends.low <= truth) & (truth <= ends.high))[fits.ok]) < 0.96


def test_the_command_line_takes_a_clock(tmp_path, capsys):
    (tmp_path / "failures.txt").write_text("\n".join(map(str, FIVE)))
    (tmp_path / "all.txt").write_text("\n".join(map(str, [*FIVE, *["0.7+"] * 15])))
    for arguments in ([str(tmp_path / "failures.txt"), "--n", "20"], [str(tmp_path / "all.txt")]):
        assert main(["fit", *arguments, "--family", "weibull", "--time", "0.7", "--json"]) == 0
        ends = json.loads(capsys.readouterr().out)["intervals"]["shape"]
        assert (ends["low"], ends["method"]) == (
            cf.fit(FIVE, cf.Weibull(), TYPE_I).interval("shape").low,
            "calibrated",
        )
    options = "--removed 1*10 --time 0.7 --adaptive --seed 1 --format csv"
    assert main(["simulate", "--family", "weibull", "--shape", "2", *options.split()]) == 0
    assert capsys.readouterr().out == cf.simulate(RAYLEIGH, PLANS[3], rng=1).to_csv()


class TestLateEntry:
    rng = np.random.default_rng(1)
    lives, entry = rng.weibull(2, 400), rng.uniform(0, 1, 400)
    lives, entry = lives[lives > entry], entry[lives > entry]
    data = cf.Censored.from_times(np.minimum(lives, 1.5), lives < 1.5, entry=entry)

    def loglik(self, shape, scale):
        law = stats.weibull_min(shape, scale=scale)
        return (
            np.where(self.lives < 1.5, law.logpdf(self.lives), law.logsf(1.5)).sum()
            - law.logsf(self.entry).sum()
        )

    def test_the_fit_and_its_profile(self):
        fit = cf.fit(self.data, cf.Weibull())
        assert fit.loglik == pytest.approx(self.loglik(fit.shape, fit.scale))
        for shape in fit.interval("shape"):
            best = optimize.minimize_scalar(
                lambda scale, shape=shape: -self.loglik(shape, scale), bounds=(0.3, 3)
            )
            assert 2 * (fit.loglik + best.fun) == pytest.approx(stats.chi2.ppf(0.95, 1), abs=1e-4)

    def test_a_ragged_batch(self):
        parts = [
            cf.Censored(self.data.lower[:k], self.data.upper[:k], entry=self.entry[:k])
            for k in range(30, 130, 2)
        ]
        assert_allclose(
            cf.fit(parts, cf.Weibull()).shape,
            [cf.fit(part, cf.Weibull()).shape for part in parts],
            rtol=1e-8,
        )

    def test_plots_allow_for_it(self):
        ends = np.ceil(10 * self.lives) / 10
        for data in (
            self.data,
            cf.Censored(np.maximum(ends - 0.1, self.entry), ends, entry=self.entry),
        ):
            ax = cf.plot.reliability(cf.fit(data, cf.Weibull()), level=None)
            times, heights = ax.lines[1].get_data()
            assert np.abs(heights - RAYLEIGH.sf(times)).max() < 0.09
            ax.figure.clear()
