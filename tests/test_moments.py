import numpy as np
import oracle
import pytest
from cases import FAMILIES, GAPS, MINUTES, PLAN, complete
from numpy.testing import assert_allclose
from scipy import special

import censorfit as cf


@pytest.mark.parametrize(
    "scheme",
    [
        complete(1),
        GAPS,
        PLAN,
        cf.MultiplyTypeII("1 250 500", 500),
        cf.MultiplyTypeII("1~5", 10**9),
        cf.Progressive("100000, 0, 3"),
    ],
    ids=str,
)
def test_exponential_moments_are_sums_over_the_units_on_test(scheme):
    if isinstance(scheme, cf.Progressive):
        on_test, index = np.cumsum(scheme.removed[::-1] + 1.0)[::-1], np.arange(len(scheme))
    else:
        on_test, index = scheme.n - np.arange(scheme.ranks[-1], dtype=float), scheme.ranks - 1
    moments = cf.order_moments(cf.Weibull(1), scheme)
    assert_allclose(moments.mean, np.cumsum(1 / on_test)[index], rtol=1e-11)
    assert_allclose(moments.cov, np.cumsum(on_test**-2)[np.minimum.outer(index, index)], rtol=1e-9)


def test_logistic_and_normal_identities():
    logistic, ranks = cf.order_moments(cf.Logistic(), GAPS), GAPS.ranks
    assert_allclose(logistic.mean, special.digamma(ranks) - special.digamma(21 - ranks), atol=1e-12)
    assert_allclose(
        logistic.cov.diagonal(),
        special.polygamma(1, ranks) + special.polygamma(1, 21 - ranks),
        rtol=1e-11,
    )
    assert_allclose(cf.order_moments(cf.Normal(), complete(100)).cov.sum(axis=1), 1, rtol=1e-10)


@pytest.mark.parametrize(
    "family",
    [
        *FAMILIES,
        cf.GEV(xi=0.45),
        cf.GEV(c=2),
        cf.ExponentiatedLogistic(0.01),
        cf.Weibull(0.2),
        cf.LogNormal(2),
    ],
    ids=repr,
)
def test_a_complete_sample_adds_up_to_the_familys_moments(family):
    moments = cf.order_moments(family, complete(12))
    assert_allclose(
        [moments.mean.sum() / 12, moments.cov.sum() / 12],
        [family.mean(), family.var()],
        rtol=1e-9,
        atol=1e-12,
    )


def test_moments_that_do_not_exist_are_refused():
    with pytest.raises(ValueError, match="no finite variance"):
        cf.order_moments(cf.GEV(xi=0.5), complete(20))
    assert np.isfinite(cf.order_moments(cf.GEV(xi=0.5), GAPS).cov).all()


def test_blue_on_the_insulating_fluid():
    fit = cf.fit(np.log(MINUTES), cf.SmallestExtremeValue(), PLAN, "blue")
    assert (fit.loc, fit.scale) == pytest.approx((2.408281, 1.157958), abs=5e-7)
    exact = cf.exact_mse(cf.SmallestExtremeValue(), PLAN, scale=fit.scale)
    assert_allclose(fit.cov.diagonal(), [row.mse for row in exact])
    assert_allclose([row.bias for row in exact], 0, atol=1e-12)


@pytest.mark.parametrize("family", FAMILIES[:10], ids=repr)
def test_exact_errors_agree_with_simulation(family):
    design = {"scheme": [GAPS, PLAN], "methods": ["amle", "blue"], "loc": 1, "scale": 2}
    exact, study = (
        cf.exact_mse(family, **design),
        cf.simulate(family, replications=200_000, rng=1, **design),
    )
    for true, row in zip(exact, study, strict=True):
        assert abs(row.mse - true.mse) < 3.5 * row.mse_se
        assert abs(row.bias - true.bias) < 3.5 * np.sqrt(true.variance / 200_000)


def test_fisher_information_of_complete_samples():
    assert_allclose(
        cf.fisher_information(cf.Normal(), complete(10), scale=2), np.diag([2.5, 5]), atol=1e-10
    )
    g = 1 - np.euler_gamma
    assert_allclose(
        cf.fisher_information(cf.Weibull(2), cf.Progressive("0*10"), scale=3),
        10 * np.array([[(np.pi**2 / 6 + g * g) / 4, -g / 3], [-g / 3, 4 / 9]]),
        rtol=1e-10,
    )
    with pytest.raises(ValueError, match="infinite"):
        cf.fisher_information(cf.GEV(c=0.6), complete(10))


@pytest.mark.parametrize("family", [cf.GEV(xi=0.3), cf.ExponentiatedExtremeValue(1.5)], ids=repr)
@pytest.mark.parametrize("scheme", [GAPS, PLAN], ids=str)
def test_fisher_information_is_the_mean_observed_information(family, scheme):
    at = {"loc": 1, "scale": 2, "estimate": ("shape", "loc", "scale")}
    x = family.ppf(oracle.life_test(scheme, 2000, np.random.default_rng(1))[0], 1, 2)
    observed = np.array([cf.observed_information(row, family, scheme, **at) for row in x])
    error = observed.mean(axis=0) - cf.fisher_information(family, scheme, **at)
    assert (np.abs(error) < 4 * observed.std(axis=0) / np.sqrt(len(x)) + 1e-9).all()
