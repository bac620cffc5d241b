import pickle

import numpy as np
import oracle
import pytest
from cases import FAMILIES, GAPS, MINUTES, PLAN, complete, to_fit
from numpy.testing import assert_allclose
from scipy import optimize, stats

import censorfit as cf

SAMPLES = 40_000
DESIGNS = [
    (cf.SmallestExtremeValue(), cf.MultiplyTypeII("1~10", 20), "mle", {}),
    (cf.Weibull(0.8), cf.MultiplyTypeII("1~3", 10), "mle", {}),
    (cf.Weibull(2), PLAN, "amle", {}),
    (cf.Normal(), cf.MultiplyTypeII("2 5 8", 9), "blue", {}),
    (cf.LogNormal(0.5), cf.Progressive("2, 1, 2"), "mle", {}),
    (cf.Logistic(), cf.MultiplyTypeII("3~6", 8), "amle-joint", {"scale": 2}),
    (cf.LogLogistic(3), cf.MultiplyTypeII("1~5", 12), "mle", {"scale": 2}),
    (cf.Gumbel(), cf.MultiplyTypeII("4~8", 8), "mle", {"loc": 0}),
    (cf.ExponentiatedExtremeValue(1.5), GAPS, "amle-quadratic", {}),
    (cf.ExponentiatedLogistic(0.5), cf.Progressive("4, 0*3"), "amle", {}),
    (cf.SkewedExponential(), cf.MultiplyTypeII("1~4 7", 9), "amle", {}),
    (cf.ExponentiatedExponential(3), cf.MultiplyTypeII("1~3", 6), "mle", {"loc": 0}),
    (cf.GEV(xi=0.2), cf.MultiplyTypeII("1~6", 7), "mle", {}),
]


@pytest.mark.parametrize(("family", "scheme", "method", "known"), DESIGNS, ids=str)
@pytest.mark.filterwarnings("ignore::censorfit.FitWarning")
def test_exact_intervals_cover_95_percent(family, scheme, method, known):
    rng = np.random.default_rng(11)
    x, everything = (family.ppf(u, 0, 2) for u in oracle.life_test(scheme, SAMPLES, rng))
    fits = cf.fit(x, to_fit(family), scheme, method, **known)
    truth = {"shape": family.shape, "loc": 0, "scale": 2}
    b10 = family.ppf(0.1, 0, 2)
    checks = {name: (fits.interval(name), truth[name]) for name in fits.parameters}
    checks["quantile"] = fits.quantile_interval(0.1), b10
    checks["lower bound"] = fits.quantile_interval(0.1, side="lower"), b10
    checks["reliability"] = fits.reliability_interval(b10), 0.9
    checks["new unit"] = fits.prediction_interval(), family.ppf(rng.random(SAMPLES), 0, 2)
    progressive = isinstance(scheme, cf.Progressive)
    hidden = [scheme.n] if progressive else sorted(set(range(1, scheme.n + 1)) - set(scheme.ranks))
    for rank in {hidden[0], hidden[len(hidden) // 2], hidden[-1]}:
        checks[f"rank {rank}"] = fits.prediction_interval(rank), everything[:, rank - 1]
    for name, (interval, true) in checks.items():
        # The last of all units may be the last one observed.
        covered = (interval.low - 1e-12 <= true) & (true <= interval.high)
        assert interval.method == "exact"
        if progressive and name.startswith("rank") and scheme.removed[-1] == 0:
            assert 0.945 <= covered[fits.ok].mean() <= 0.98, name
        else:
            assert 0.945 <= covered[fits.ok].mean() <= 0.955, name


def test_prediction_among_the_units_withdrawn_at_one_stage():
    rng = np.random.default_rng(2)
    u = oracle.life_test(PLAN, SAMPLES, rng)[0]
    second = np.sort(rng.uniform(u[:, [4]], 1, (SAMPLES, 3)))[:, 1]
    low, high = cf.fit(cf.Weibull(2).ppf(u), cf.Weibull(), PLAN).prediction_interval(2, stage=5)
    true = cf.Weibull(2).ppf(second)
    assert np.mean((low <= true) & (true <= high)) == pytest.approx(0.95, abs=0.005)


def test_exact_intervals_match_the_normal_theory():
    x = np.array([4.1, 5.3, 3.8, 6.0, 5.1, 4.4])
    fit, s, big = cf.fit(x, cf.Normal()), x.std(ddof=1), {"replications": 1_000_000}
    assert_allclose(
        fit.interval("loc", **big), stats.t.interval(0.95, 5, x.mean(), s / 6**0.5), rtol=2e-3
    )
    assert_allclose(
        fit.interval("scale", **big), s * np.sqrt(5 / stats.chi2.isf([0.025, 0.975], 5)), rtol=5e-3
    )
    assert_allclose(
        fit.prediction_interval(**big),
        stats.t.interval(0.95, 5, x.mean(), s * (7 / 6) ** 0.5),
        rtol=5e-3,
    )
    factor = stats.nct.ppf(0.95, 5, stats.norm.isf(0.1) * 6**0.5) / 6**0.5
    assert_allclose(
        fit.quantile_interval(0.1, side="lower", **big), [x.mean() - factor * s, np.inf], rtol=5e-3
    )


def test_the_default_seed_is_fixed():
    fit = cf.fit(MINUTES, cf.Weibull(), PLAN)
    interval = fit.interval("shape")
    assert (
        interval
        == cf.fit(MINUTES, cf.Weibull(), PLAN, workers=7).interval("shape")
        != fit.interval("shape", rng=1)
    )
    assert vars(pickle.loads(pickle.dumps(interval))) == {"method": "exact", "level": 0.95}


def test_a_batch_gets_the_intervals_of_its_single_fits():
    x = cf.sample(cf.Weibull(2), PLAN, 300, rng=1)
    for method in ("exact", "profile", "wald", "bootstrap"):
        low, high = cf.fit(x, cf.Weibull(), PLAN).reliability_interval(
            [[0.3], [1]], method=method, replications=999
        )
        for i in (0, 150, 299):
            one = cf.fit(x[i], cf.Weibull(), PLAN).reliability_interval(
                [0.3, 1], method=method, replications=999
            )
            assert_allclose([low[:, i], high[:, i]], one, rtol=1e-7)


@pytest.mark.parametrize("family", [*FAMILIES, "shape"], ids=repr)
def test_profile_ends_lie_on_the_likelihood_ratio_contour(family):
    source, model = (cf.GEV(xi=0.1), cf.GEV()) if family == "shape" else (family, to_fit(family))
    x = cf.sample(source, GAPS, rng=2)
    fit, rows = cf.fit(x, model, GAPS), oracle.as_rows(x, GAPS)

    def drop(p, value):
        """Twice the fall in log-likelihood when the p-quantile is held at `value`."""

        def depth(free):
            shape = fit.shape + free[-1] if "shape" in fit.parameters else fit.shape
            z = (
                model._with_shape(shape).ppf(p)
                if shape is None or shape > 0 or family == "shape" or model == source
                else np.nan
            )
            scale = value / z if "loc" not in fit.parameters else fit.scale * np.exp(free[0])
            return min(-oracle.loglik(type(model), rows, shape, value - scale * z, scale), 1e10)

        starts = (np.full(len(fit.parameters) - 1, s) for s in (-0.4, 0.01, 0.4))
        return 2 * (
            fit.loglik
            + min(optimize.minimize(depth, s, method="Nelder-Mead", tol=1e-9).fun for s in starts)
        )

    t = fit.quantile(0.7)
    drops = [drop(0.9, end) for end in fit.quantile_interval(0.9, method="profile")]
    drops += [drop(1 - end, t) for end in fit.reliability_interval(t, method="profile")]
    assert_allclose(drops, stats.chi2.ppf(0.95, 1), rtol=1e-5)


def test_a_profile_that_never_closes_has_an_infinite_end():
    x = cf.sample(cf.ExponentiatedLogistic(2), complete(15), rng=3)
    fit = cf.fit(x, cf.ExponentiatedLogistic())
    assert fit.loglik - cf.fit(x, cf.Gumbel()).loglik < 1.92  # The limit of a large shape.
    assert (fit.interval("shape").method, fit.interval("shape").high) == ("profile", np.inf)


def test_default_wald_intervals_stay_in_range_and_the_plain_ones_need_not():
    fit = cf.fit([5.79, 1579.52, 2323.7], cf.Weibull())
    margin = stats.norm.isf(0.025) * fit.stderr["scale"] * np.array([-1, 1])
    assert_allclose(fit.interval("scale", method="wald-symmetric"), fit.scale + margin)
    assert_allclose(fit.interval("scale", method="wald"), fit.scale * np.exp(margin / fit.scale))
    assert (
        fit.reliability_interval(10, method="wald").high
        < 1
        < fit.reliability_interval(10, method="wald-symmetric").high
    )


@pytest.mark.parametrize("method", ["wald", "wald-symmetric", "bootstrap"])
def test_all_methods_agree_on_a_large_sample(method):
    fit = cf.fit(cf.sample(cf.GEV(xi=0.1), complete(1500), rng=1), cf.GEV())
    for ask, at in (
        (fit.interval, "xi"),
        (fit.interval, "scale"),
        (fit.return_level_interval, 20),
        (fit.reliability_interval, 1),
    ):
        profile = ask(at)
        assert_allclose(
            ask(at, method=method, replications=600),
            profile,
            atol=0.1 * (profile.high - profile.low),
        )


@pytest.mark.parametrize("method", ["exact", "profile", "wald", "bootstrap"])
def test_one_sided_bounds(method):
    fit = cf.fit(MINUTES, cf.Weibull(), PLAN)
    for ask, at, top in (
        (fit.interval, "shape", np.inf),
        (fit.quantile_interval, 0.1, np.inf),
        (fit.reliability_interval, 2, 1),
    ):
        low, high = ask(at, 0.9, method)
        assert_allclose(
            [ask(at, 0.95, method, side=s) for s in ("lower", "upper")],
            [(low, top), (0, high)],
            rtol=1e-6,
        )
