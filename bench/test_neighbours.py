"""Ordinary calls beside the fastest ones, and the time to a given precision."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from standard import FAMILY, SCHEME, SEV, complete, mle_study

import censorfit as cf

GAPS = cf.MultiplyTypeII("2~6 10~19", 20)
LAWS = {
    cf.Normal(): stats.norm(),
    cf.Logistic(): stats.logistic(),
    cf.Gumbel(): stats.gumbel_r(),
    SEV: stats.gumbel_l(),
    cf.GEV(c=0.2): stats.genextreme(0.2),
    cf.ExponentiatedLogistic(1.5): stats.genlogistic(1.5),
    cf.ExponentiatedExponential(1.5): stats.exponweib(1.5, 1),
    cf.Weibull(1.5): stats.weibull_min(1.5),
    cf.LogNormal(0.5): stats.lognorm(0.5),
    cf.LogLogistic(3): stats.fisk(3),
    cf.Frechet(3): stats.invweibull(3),
    cf.Exponential(): stats.expon(),
    cf.Rayleigh(): stats.rayleigh(),
    cf.HalfLogistic(): stats.halflogistic(),
    cf.Gamma(2.5): stats.gamma(2.5),
    cf.GeneralizedPareto(0.2): stats.genpareto(0.2),
}


@pytest.mark.parametrize(
    ("family", "scheme"), [(FAMILY, SCHEME), (cf.Gumbel(), GAPS), (cf.Normal(), GAPS)], ids=str
)
def test_time_to_a_standard_error(race, report, family, scheme):
    reduced, plain = race(
        lambda: mle_study(family, scheme, reduce_variance=True), lambda: mle_study(family, scheme)
    )
    pairs = list(zip(reduced.answer, plain.answer, strict=True))
    assert all(abs(fine.mse - rough.mse) < 5 * rough.mse_se for fine, rough in pairs)
    gain = (
        min((rough.mse_se / fine.mse_se) ** 2 for fine, rough in pairs)
        * plain.seconds
        / reduced.seconds
    )
    report(f"reduce_variance, {family}, ranks {scheme}: sooner by", gain, at_least=20)


def test_unsorted_rows_by_a_closed_form(race, report):
    x = np.random.default_rng(1).gumbel(size=(200_000, 50))
    ours, presorted = race(
        *(
            lambda order=order: cf.fit(order(x), cf.Gumbel(), method="amle", workers=1)
            for order in (np.asarray, np.sort)
        )
    )
    assert np.array_equal(ours.answer.scale, presorted.answer.scale)
    report(
        "amle on unsorted rows of 50: time over np.sort and the same call",
        ours.seconds / presorted.seconds,
        at_most=1,
    )


@pytest.mark.parametrize("n", [20, 50])
def test_unsorted_rows_by_maximum_likelihood(race, report, n):
    x = np.random.default_rng(1).gumbel(size=(200_000, n))
    unsorted, ordered = race(
        *(lambda rows=rows: cf.fit(rows, cf.Gumbel(), workers=1) for rows in (x, np.sort(x)))
    )
    assert np.array_equal(unsorted.answer.scale, ordered.answer.scale)
    report(
        f"mle on unsorted rows of {n}: time over sorted ones",
        unsorted.seconds / ordered.seconds,
        at_most=1.2,
    )


@pytest.mark.usefixtures("one_core")
@pytest.mark.parametrize("function", ["cdf", "logpdf", "ppf"])
@pytest.mark.parametrize("family", LAWS, ids=repr)
def test_large_arrays(race, report, family, function):
    p = np.random.default_rng(1).random(1_000_000)
    x = p if function == "ppf" else family.ppf(p)
    ours, scipy = race(
        *(lambda law=law: getattr(law, function)(x) for law in (family, LAWS[family])), rounds=5
    )
    assert_allclose(ours.answer, scipy.answer, rtol=1e-8, atol=1e-12)
    report(f"{family}.{function}: against SciPy", scipy.seconds / ours.seconds, at_least=4)


@pytest.mark.parametrize("family", [FAMILY, cf.Weibull(2)], ids=repr)
@pytest.mark.parametrize(("interval", "most"), [("wald", 1.5), ("exact", 1.5), ("profile", 12)])
def test_a_study_with_intervals(race, report, family, interval, most):
    with_them, without = race(
        lambda: mle_study(family, interval=interval), lambda: mle_study(family)
    )
    assert with_them.answer[1].mse == pytest.approx(without.answer[1].mse)
    assert with_them.answer[1].coverage == pytest.approx(
        0.95, abs=0.003 if interval == "exact" else 0.03
    )
    report(
        f"study of {family} with {interval} intervals: time over none",
        with_them.seconds / without.seconds,
        at_most=most,
    )


@pytest.mark.filterwarnings("ignore::censorfit.FitWarning")
def test_a_free_shape(race, report):
    job = (cf.GEV(xi=0.1), complete(50), 20_000)
    free, known = race(
        lambda: mle_study(*job, estimate=("shape", "loc", "scale")), lambda: mle_study(*job)
    )
    careful = cf.Estimator(cf.GEV(), job[1])
    assert free.answer[0].bias == pytest.approx(
        np.nanmean([careful.estimate(x).shape for x in cf.sample(*job, rng=1)]) + 0.1
    )
    report("three-parameter GEV study, n = 50: a replication", free.seconds / job[2] * 1e6, "µs")
    report(
        "three-parameter GEV study: time over a known shape",
        free.seconds / known.seconds,
        at_most=4,
    )


@pytest.mark.parametrize(
    "family", [FAMILY, SEV, cf.Gumbel(), cf.Logistic(), cf.GEV(c=0.2), cf.Normal()], ids=repr
)
def test_gaps(race, report, family):
    gaps, whole = race(lambda: mle_study(family, GAPS), lambda: mle_study(family))
    assert gaps.answer[1].bias == pytest.approx(
        cf.fit(cf.sample(family, GAPS, 200_000, rng=1), family, GAPS).scale.mean() - 1
    )
    report(
        f"mle study of {family}, ranks {GAPS}: time over 1~20",
        gaps.seconds / whole.seconds,
        at_most=2.5 if family == cf.Normal() else 1.5,
    )


def test_order_moments(race, report):
    (lap,) = race(lambda: cf.order_moments(cf.Normal(), complete(500)), rounds=3)
    assert_allclose(lap.answer.cov.sum(axis=0), 1, rtol=1e-9)
    report("order_moments at n = 500", lap.seconds, "s", at_most=0.54)
