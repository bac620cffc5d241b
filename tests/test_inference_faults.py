"""Answers that were once silently wrong, each with its right value."""

import sys
import warnings

import crosscheck_intervals
import numpy as np
import oracle
import pytest
from cases import complete
from numpy.testing import assert_allclose
from scipy import optimize, stats

import censorfit as cf
from censorfit._base import progress

LATE_FAILURES = cf.Censored.from_times(
    [850, 910, 940, 980, 995, 1000], [1, 1, 1, 1, 1, 0], [1, 1, 1, 1, 1, 5]
)


@pytest.mark.parametrize("seed", range(108))
def test_an_independent_profile_confirms_each_end(seed):
    assert {verdict for verdict, *_ in crosscheck_intervals.check(seed)} <= {"confirmed"}


def test_reliability_bounds_where_the_estimate_underflows():
    fit = cf.fit(LATE_FAILURES, cf.Weibull())
    assert fit.reliability_interval(2500, side="lower") == (0, 1)
    assert 0 < fit.reliability_interval(2500).high < 1e-90
    assert fit.reliability_interval(1e-30, side="upper") == (0, 1)
    assert fit.reliability_interval(1e-30) == (1, 1)


def test_reliability_bounds_beyond_the_fitted_endpoint():
    fit = cf.fit(stats.genextreme.rvs(0.3, size=30, random_state=3), cf.GEV())
    t = fit.quantile(1) + 0.2
    low, high = fit.reliability_interval(t)
    assert (fit.reliability(t), low) == (0, 0)
    assert fit.quantile_interval(1 - high).high == pytest.approx(t, rel=1e-6)


def test_a_return_level_with_a_known_scale():
    x = stats.genextreme.rvs(-0.5, size=30, random_state=2)
    fit = cf.fit(x, cf.GEV(), scale=1)
    high = fit.return_level_interval(100).high
    c = np.linspace(-1.2, -1, 20_001)
    heights = stats.genextreme.logpdf(x[:, None], c, high - stats.genextreme.isf(0.01, c)).sum(0)
    assert high == pytest.approx(140.05, abs=0.01)
    assert 2 * (fit.loglik - heights.max()) == pytest.approx(stats.chi2.ppf(0.95, 1), abs=1e-3)


def test_one_sided_bounds_with_only_the_shape_free():
    fit = cf.fit(stats.genextreme.rvs(0.3, size=30, random_state=3), cf.GEV(), loc=0, scale=1)
    assert fit.reliability_interval(2.5, side="lower") == (0, 1)
    assert_allclose(fit.reliability_interval(2.5, side="upper"), (0, 0.0257), atol=5e-5)


@pytest.mark.parametrize(("method", "count"), [("bootstrap", 4000), ("exact", 600_000)])
def test_a_studys_coverage_varies_by_its_binomial_error(method, count):
    scheme = cf.MultiplyTypeII("1~6", 9)
    shares = [
        cf.simulate(cf.Normal(), scheme, "amle", count, interval=method, rng=k)[1].coverage
        for k in range(12)
    ]
    mean = np.mean(shares)
    assert np.std(shares, ddof=1) < 1.8 * np.sqrt(mean * (1 - mean) / count)


@pytest.mark.parametrize(
    "family", [cf.SkewedExponential(), cf.GEV(c=0.4), cf.GEV(c=-0.15)], ids=repr
)
def test_a_closed_form_has_its_own_standard_error_near_an_edge(family):
    x = family.ppf(oracle.life_test(complete(12), 100_000, np.random.default_rng(1))[0])
    fits = cf.fit(x, family, method="amle")
    for name in ("loc", "scale"):
        assert_allclose(fits.stderr[name] / fits.scale, getattr(fits, name).std(), rtol=0.03)


def test_a_closed_form_with_no_finite_variance_says_so():
    fit = cf.fit(cf.sample(cf.GEV(c=-0.6), complete(12), rng=1), cf.GEV(c=-0.6), method="amle")
    assert fit.stderr["scale"] == np.inf


@pytest.mark.parametrize("method", ["bootstrap", "wald", "wald-symmetric"])
def test_a_method_that_fails_at_an_edge_names_a_better_one(method):
    x = cf.sample(cf.SkewedExponential(), complete(12), rng=1)
    with pytest.warns(cf.FitWarning, match="use method='exact'"):
        cf.fit(x, cf.SkewedExponential()).interval("loc", method=method)
    with pytest.warns(cf.FitWarning, match="use method='profile'"):
        cf.fit(cf.Censored(x, x), cf.SkewedExponential()).interval("loc", method="wald")


@pytest.mark.parametrize(
    ("family", "draw", "step"),
    [
        (cf.Normal(), lambda rng, size: np.round(2 * rng.normal(size=size)) / 2, 0.5),
        (cf.Normal(), lambda rng, size: np.round(rng.normal(20, 0.3, size), 1).astype("f4"), 0.1),
        (cf.Weibull(), lambda rng, size: np.ceil(20 * rng.weibull(1.5, size)), 1),
        (cf.Weibull(), lambda rng, size: np.maximum(np.round(8 * rng.weibull(2, size)), 1), 1),
    ],
)
def test_rounded_data_pass_the_fit_test_as_often_as_they_should(family, draw, step):
    # The rows of a batch share their random numbers, so there are many small batches.
    tests = [
        cf.fit(x, family).goodness_of_fit(replications=39, rng=seed)
        for seed, x in enumerate(draw(np.random.default_rng(1), (500, 4, 100)))
    ]
    assert_allclose([test.grid for test in tests], step, rtol=1e-5)
    test = cf.GoodnessOfFit(*np.moveaxis(tests, 1, 0))
    assert 0.03 < np.mean(test.pvalue <= 0.05) < 0.065
    assert 0.45 < np.mean(test.pvalue <= 0.5) < 0.55


def test_rounded_data_from_another_family_still_fail_and_the_grid_is_named():
    x = np.round(2 * np.random.default_rng(1).gumbel(size=300)) / 2
    statistic, pvalue = test = cf.fit(x, cf.Normal()).goodness_of_fit()
    assert pvalue < 0.001 < statistic
    assert "grid=0.5" in repr(test)
    assert "steps of 0.5" in str(cf.rank_families(x, [cf.Normal()], replications=99))


def test_few_failures_among_very_many_units():
    family, x = cf.ExponentiatedExponential(), [1, 70, 100, 300, 500, 600, 1100, 1500, 3500, 4100]
    fit = cf.fit(x, family, cf.MultiplyTypeII("1~10", 10_000), loc=0)
    assert (fit.shape, fit.loglik) == pytest.approx((0.3965, -156.289), abs=5e-4)
    scheme = cf.MultiplyTypeII("1~10", 10**6)
    x = cf.sample(cf.ExponentiatedExponential(0.5), scheme, 300, rng=1)
    # So far down, F is a power of x, whose exponent has a closed form.
    power = 10 / np.log(x[:, -1:] / x).sum(axis=1)
    assert_allclose(cf.fit(x, family, scheme, loc=0).shape, power, rtol=0.01)


@pytest.mark.parametrize(
    "data",
    [
        cf.Censored([-np.inf, 1, 2], [1, 2, np.inf], [300_000, 500_000, 200_000]),
        cf.Censored([-np.inf, 1, 2], [1, 2, np.inf], [3, 5, 2]),
    ],
)
def test_a_flat_ridge_is_no_estimate(data):
    with pytest.raises(cf.FitError, match="ridge"):
        cf.fit(data, cf.GEV())


def test_a_gev_fit_to_counts_is_ok_only_if_no_extreme_shape_fits_better():
    statuses = []
    for seed in range(120, 160):
        rng = np.random.default_rng(seed)
        cuts = np.sort(2 * rng.normal(size=rng.integers(3, 7)))
        units = int(10 ** rng.uniform(1, rng.choice([2, 6])))
        counts = rng.multinomial(units, rng.dirichlet(np.ones(cuts.size + 1)))
        rows = [
            column[counts > 0] for column in (np.r_[-np.inf, cuts], np.r_[cuts, np.inf], counts)
        ]
        try:
            fit = cf.fit(cf.Censored(*rows), cf.GEV())
        except cf.FitError:
            continue
        statuses.append(fit.status)
        for c in (-3, 1.5, 6) if fit.status == cf.Status.OK else ():

            def depth(p, c=c, rows=rows):
                return min(-oracle.loglik(cf.GEV, rows, c, p[0], np.exp(p[1])), 1e300)

            found = optimize.minimize(depth, [fit.loc, 4], method="Nelder-Mead")
            assert -found.fun < fit.loglik + 1e-9, (seed, c)
    assert set(statuses) == {cf.Status.OK, cf.Status.LOCAL_MAXIMUM}


def test_the_default_interval_of_a_large_sample_is_the_profile_and_agrees_with_the_exact_one():
    fit = cf.fit(np.random.default_rng(1).weibull(2, 2500), cf.Weibull())
    cheap, exact = fit.interval("shape"), fit.interval("shape", replications=20_000)
    assert (cheap.method, exact.method) == ("profile", "exact")
    assert_allclose(cheap, exact, atol=0.02 * (exact.high - exact.low))


@pytest.mark.parametrize("tqdm", [True, False])
def test_a_long_interval_shows_progress_on_a_terminal(tqdm, monkeypatch, capsys):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setattr(progress, "_PATIENCE_SECONDS", 0)
    if not tqdm:
        monkeypatch.setitem(sys.modules, "tqdm", None)
    fit = cf.fit(np.random.default_rng(1).gumbel(size=100), cf.GEV())
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        fit.interval("shape", method="bootstrap", replications=30_000)
    assert "interval: " in capsys.readouterr().err


def test_a_low_hill_at_the_foot_of_a_spike_is_found():
    x = cf.sample(cf.ExponentiatedExponential(4), cf.MultiplyTypeII("1~40", 40), 400, rng=1)[386]
    fit = cf.fit(x, cf.ExponentiatedExponential())
    at = np.array(list(fit.params.values()))
    slope, curvature = oracle.derivatives(
        lambda p: stats.exponweib.logpdf(x, p[0], 1, *p[1:]).sum(), at, 1e-5
    )
    assert np.abs(slope).max() < 1e-3
    assert np.linalg.eigvalsh(curvature).max() < 0
