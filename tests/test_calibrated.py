"""Calibrated intervals, on samples that NumPy draws. bench/inference_tables.py has more designs."""

import numpy as np
import pytest
from cases import MINUTES, PLAN
from numpy.testing import assert_allclose
from scipy import stats

import censorfit as cf

pytestmark = pytest.mark.filterwarnings("ignore:.*have no estimate")

FIVE, TYPE_I = [0.21, 0.35, 0.48, 0.52, 0.66], cf.TypeI(20, 0.7)


def assert_misses(ends, truth, ok, low=0.019, high=0.031):
    assert ends.method == "calibrated"
    assert low < np.mean(ends.low[ok] > truth) < high
    assert low < np.mean(ends.high[ok] < truth) < high


@pytest.mark.parametrize(
    ("source", "n", "expected"),
    [(cf.Weibull(2), 20, 5), (cf.Weibull(2), 100, 3), (cf.LogNormal(1), 30, 10)],
)
def test_misses_on_each_side_under_type_i(source, n, expected):
    plan = cf.TypeI(n, source.ppf(expected / n))
    lives = np.sort(source.ppf(np.random.default_rng(1).random((20_000, n))))[:, :25]
    fits = cf.fit(np.where(lives <= plan.time, lives, np.nan), type(source)(), plan)
    assert_misses(fits.interval("shape"), source.shape, fits.ok)
    assert_misses(fits.quantile_interval(0.1), source.ppf(0.1), fits.ok)
    assert_misses(fits.reliability_interval(source.ppf(0.1)), 0.9, fits.ok)


def test_misses_of_a_return_level():
    x = stats.genextreme.rvs(-0.1, size=(4000, 20), random_state=1)
    fits = cf.fit(x, cf.GEV())
    ends = fits.return_level_interval(100, method="calibrated", replications=3999)
    assert_misses(ends, stats.genextreme.ppf(0.99, -0.1), fits.ok, 0.016, 0.034)


def test_with_a_pivot_it_agrees_with_the_exact_interval():
    fit = cf.fit(MINUTES, cf.Exponential(), PLAN)
    expected = 2 * MINUTES.size * fit.scale / stats.chi2.ppf([0.975, 0.025], 2 * MINUTES.size)
    assert_allclose(
        fit.interval("scale", method="calibrated", replications=200_000), expected, rtol=0.01
    )


def test_each_end_is_a_tail_quantile_at_its_own_constrained_fit():
    def fit_scale(x, shape):
        failures = np.isfinite(x).sum(axis=-1)
        exposure = np.nansum(x**shape, axis=-1) + (20 - failures) * 0.7**shape
        height = failures * (np.log(shape * failures / exposure) - 1) + (shape - 1) * np.nansum(
            np.log(x), axis=-1
        )
        return (exposure / failures) ** (1 / shape), height

    def root(x, shape):
        fits = cf.fit(x, cf.Weibull(), TYPE_I)
        return np.sign(fits.shape - shape) * np.sqrt(
            2 * np.abs(fits.loglik - fit_scale(x, shape)[1])
        )

    for shape, tail in zip(
        cf.fit(FIVE, cf.Weibull(), TYPE_I).interval("shape"), (0.975, 0.025), strict=True
    ):
        lives = fit_scale(np.array(FIVE), shape)[0] * np.random.default_rng(1).weibull(
            shape, (100_000, 20)
        )
        x = np.sort(np.where(lives <= 0.7, lives, np.nan)[lives.min(axis=1) <= 0.7])
        assert np.mean(root(x, shape) < root(np.array(FIVE), shape)) == pytest.approx(
            tail, abs=0.003
        )


def test_ends_nest_and_do_not_depend_on_the_batch():
    fit = cf.fit(FIVE, cf.Weibull(), TYPE_I)
    (low, high), wide = fit.quantile_interval(0.1, 0.9), fit.quantile_interval(0.1, 0.99)
    assert wide.low < low < fit.quantile(0.1) < high < wide.high
    assert fit.quantile_interval(0.1, side="lower") == pytest.approx((low, np.inf))
    assert fit.reliability_interval(low, 0.9).low == pytest.approx(0.9, abs=0.005)
    assert np.all(
        np.diff(fit.reliability_interval(np.geomspace(0.01, 3, 12), replications=3999)) <= 0
    )
    batch = cf.fit(
        [FIVE, np.multiply(FIVE, 0.5)], cf.Weibull(), TYPE_I, workers=2
    ).quantile_interval(0.1, 0.9)
    assert (batch.low[0], batch.high[0]) == pytest.approx((low, high), rel=1e-6)


@pytest.mark.parametrize(
    "plan",
    [
        cf.Adaptive(cf.Progressive("1*10"), 0.7),
        cf.Inspection(40, [0.4, 0.8, 1.2], 0.1),
        cf.RandomCensoring(15, cf.Exponential(), scale=2),
    ],
    ids=str,
)
def test_coverage_in_a_study(plan):
    study = cf.simulate(cf.Weibull(2), plan, "mle", 4000, scale=1.1, interval="calibrated", rng=1)
    assert [row.coverage for row in study] == pytest.approx([0.95] * 2, abs=0.013)


def test_a_large_test_gets_the_profile():
    plan = cf.TypeI(5000, 1)
    fit = cf.fit(cf.sample(cf.Weibull(2), plan, rng=1), cf.Weibull(), plan)
    assert fit.interval("shape").method == "profile"
    assert_allclose(fit.interval("shape"), fit.interval("shape", replications=999), rtol=0.005)
