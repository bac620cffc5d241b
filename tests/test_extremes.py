"""Extreme shapes and patterns give a right answer or a status, never a wrong number."""

import itertools

import mpmath as mp
import numpy as np
import precise
import pytest
from cases import GAPS, complete

import censorfit as cf

pytestmark = pytest.mark.filterwarnings("ignore::censorfit.FitWarning")

FAMILIES = [
    *(
        kind(s)
        for kind in (
            cf.ExponentiatedExtremeValue,
            cf.ExponentiatedLogistic,
            cf.ExponentiatedExponential,
        )
        for s in (1e-3, 0.05, 1e3)
    ),
    *(cf.GEV(c=c) for c in (-5, -2, 0.95, 2, 5)),
    cf.Normal(),
]
SCHEMES = [
    complete(8),
    GAPS,
    cf.MultiplyTypeII("1~4", 10**9),
    cf.MultiplyTypeII("999997~1000000", 10**6),
    cf.MultiplyTypeII("1 500000 1000000", 10**6),
    cf.Progressive("1000000, 0*3, 2"),
]


@pytest.mark.parametrize("family", FAMILIES, ids=repr)
@pytest.mark.parametrize("scheme", SCHEMES, ids=str)
@mp.workdps(90)
def test_an_mle_is_a_stationary_point_or_a_status(family, scheme):
    x = cf.sample(family, scheme, 3, rng=1)
    fits = cf.fit(x, family, scheme)
    assert np.array_equal(fits.ok, np.isfinite(fits.scale))
    for row, loc, scale in zip(x[fits.ok], fits.loc[fits.ok], fits.scale[fits.ok], strict=True):

        def height(step, row=row, loc=loc, scale=scale):
            return precise.loglik(family, scheme, row, loc + step[0] * scale, (1 + step[1]) * scale)

        assert precise.newton_gain(height, 2) < 1e-6


@pytest.mark.parametrize(
    "source",
    [cf.GEV(xi=0.3), cf.ExponentiatedExtremeValue(0.3), cf.ExponentiatedLogistic(20)],
    ids=repr,
)
@pytest.mark.parametrize("removed", ["0, 4, 3, 5, 4, 8", "0, 4, 3, 5, 4, 78", "0*4, 1000", "0*20"])
@mp.workdps(90)
def test_rounding_makes_no_hill_where_the_shape_runs_off(source, removed):
    plan, family = cf.Progressive(removed), type(source)()
    x = cf.sample(source, plan, 2000, rng=1)
    fits = cf.fit(x, family, plan)
    for i in np.argsort(fits.shape)[: fits.ok.sum()][[0, 1, -1]]:  # The most extreme shapes.

        def height(step, i=i):
            at = step + np.array([fits.loc[i], fits.scale[i], fits.shape[i]])
            return precise.loglik(family, plan, x[i], *at)

        assert precise.newton_gain(height, 3) < 1e-6


@pytest.mark.parametrize("family", [*FAMILIES[:6], cf.Gumbel(), cf.Normal()], ids=repr)
@pytest.mark.parametrize("scheme", [complete(8), complete(50), GAPS], ids=str)
def test_a_concave_likelihood_is_maximised_however_wrong_the_family(family, scheme):
    x = np.random.default_rng(1).standard_cauchy((300, len(scheme))) ** 3
    assert cf.fit(x, family, scheme).ok.all()


@pytest.mark.parametrize("family", FAMILIES, ids=repr)
@pytest.mark.parametrize("scheme", SCHEMES, ids=str)
@mp.workdps(90)
def test_a_closed_form_matches_mpmath_or_gives_a_status(family, scheme):
    x = cf.sample(family, scheme, rng=1)
    found = [cf.Estimator(family, scheme, m).estimate(x) for m in ("amle", "amle-quadratic")]
    ok = [estimate.status <= cf.Status.LOCAL_MAXIMUM for estimate in found]
    assert ok == [np.isfinite(estimate.scale) for estimate in found]
    if not any(ok):
        return
    # The score and its slope along the two directions that the estimator needs.
    # Differences need more digits when the values span many orders of magnitude.
    mp.mp.dps += 9 * int(np.ptp(np.log10(np.abs([1, *x]))))
    xi = precise.quantile_points(family, scheme)
    y, one = np.array([mp.mpf(v) for v in x]), np.ones(x.size)

    def along(*directions):
        sizes = [max(np.abs(u)) / min(1, *np.abs(xi[xi != 0])) for u in directions]
        return np.prod(sizes) * precise.derivative(
            lambda step: precise.loglik(family, scheme, xi + step, 0, 1),
            *(u / size for u, size in zip(directions, sizes, strict=True)),
        )

    a0, a1 = along(one) - along(one, xi), x.size - along(xi, xi)
    b1_one, b1_y = along(one) + along(one, xi), along(y) + along(y, xi)
    loc = (a1 * along(one, y) - a0 * b1_y) / (a1 * along(one, one) - a0 * b1_one)
    b, c = along(y - loc) - along(y - loc, xi), along(y - loc, y - loc)
    scales = (loc * b1_one - b1_y) / a1, (mp.sqrt(b * b - 4 * x.size * c) - b) / (2 * x.size)
    for estimate, scale in itertools.compress(zip(found, scales, strict=True), ok):
        assert abs(estimate.scale - scale) < 1e-6 * abs(scale)
        assert abs(estimate.loc - loc) < 1e-6 * max(abs(loc), abs(scale))
