import math

import mpmath as mp
import numpy as np
import precise
import pytest
from cases import FAMILIES, FROM_FORMULAS
from numpy.testing import assert_allclose
from scipy import special

import censorfit as cf
from censorfit._families import BY_NAME

WIDE = [
    *FAMILIES,
    *(
        kind(shape)
        for kind in (
            cf.ExponentiatedExtremeValue,
            cf.ExponentiatedLogistic,
            cf.ExponentiatedExponential,
        )
        for shape in (1e-3, 0.3, 1, 30, 1e3)
    ),
    *(cf.GEV(c=sign * c) for c in (1e-300, 1e-15, 1e-9, 1e-4, 0.01, 0.5, 1, 5) for sign in (1, -1)),
    cf.GEV(c=0),
]
TAILS = np.r_[0.5, 0.3, 0.1, 10.0 ** -np.r_[2, 5, 10, 15, 17, 30, 100, 150:301:10]]


def inner_points(family):
    """Quantiles from both tails, without those that round onto an end of the support."""
    for function, side in ((family.ppf, 0), (family.isf, 1)):
        for p, z in zip(TAILS, function(TAILS), strict=True):
            if (
                family.ppf(0) < np.nextafter(z, -np.inf)
                and np.nextafter(z, np.inf) < family.ppf(1)
                and abs(z) > 1e-300
            ):
                yield side, p, z


def test_every_family_is_covered():
    assert {type(family) for family in [*FAMILIES, *FROM_FORMULAS.values()]} == set(
        BY_NAME.values()
    )


@pytest.mark.parametrize("family", WIDE, ids=repr)
@mp.workdps(60)
def test_functions_match_mpmath_in_both_tails(family):
    for _, _, z in inner_points(family):
        cdf, sf, pdf = precise.curves(family, z)
        expected = {
            "cdf": cdf,
            "sf": sf,
            "pdf": pdf,
            "hazard": pdf / sf,
            "logcdf": mp.log(cdf) if cdf < 0.5 else mp.log1p(-sf),
            "logsf": mp.log(sf) if sf < 0.5 else mp.log1p(-cdf),
        }
        for name, value in expected.items():
            assert getattr(family, name)(z) == pytest.approx(float(value), rel=1e-12, abs=1e-315), (
                name,
                z,
            )
        # Where the density is 1, its logarithm has no relative accuracy to keep.
        assert family.logpdf(z) == pytest.approx(float(mp.log(pdf)), rel=1e-12, abs=1e-14)


@pytest.mark.parametrize("family", WIDE, ids=repr)
@mp.workdps(60)
def test_quantiles_match_mpmath_in_both_tails(family):
    for side, p, z in inner_points(family):
        curves = precise.curves(family, z)
        error = mp.log(curves[side] / p) * curves[side] / curves[2]
        assert abs(error) <= 1e-12 * abs(z) + (1e-16 if p > 0.01 else 0), p


@pytest.mark.parametrize("family", FAMILIES, ids=repr)
def test_ends_and_outside(family):
    assert family.cdf([-np.inf, np.inf]).tolist() == [0, 1]
    assert family.sf([-1e308, 1e308]) == pytest.approx([1, 0], abs=1e-300)
    assert family.pdf([-np.inf, -1e308, 1e308, np.inf]).tolist() == [0] * 4
    assert family.isf([1, 0]).tolist() == family.ppf([0, 1]).tolist()
    assert all(np.isnan(getattr(family, name)(np.nan)) for name in ("cdf", "pdf", "hazard", "ppf"))


@pytest.mark.parametrize("family", FAMILIES, ids=repr)
def test_loc_and_scale_broadcast(family):
    z, loc, scale = family.ppf([0.2, 0.7]), np.array([[1.0], [-4.0]]), 3
    assert_allclose(family.cdf(loc + scale * z, loc, scale), [[0.2, 0.7]] * 2)
    assert_allclose(family.pdf(loc + scale * z, loc, scale), [family.pdf(z) / scale] * 2)
    assert_allclose(family.mean(loc, scale), loc + scale * family.mean())
    assert family.var(5, scale) == pytest.approx(9 * family.var())


@pytest.mark.parametrize("family", FAMILIES, ids=repr)
@mp.workdps(20)
def test_moments_match_mpmath(family):
    knots = (
        family.ppf([1e-30, 1e-6, 0.1, 0.5, 0.9]).tolist()
        + family.isf([1e-3, 1e-8, 1e-15, 1e-30]).tolist()
    )

    def expectation(g):
        return float(mp.quad(lambda z: g(z) * precise.curves(family, z)[2], knots))

    mean = expectation(lambda z: z)
    assert family.mean() == pytest.approx(mean, rel=1e-11, abs=1e-14)
    assert family.var() == pytest.approx(expectation(lambda z: (z - mean) ** 2), rel=1e-11)
    assert family.mgf(-0.2) == pytest.approx(expectation(lambda z: mp.exp(-z / 5)), rel=1e-11)


@pytest.mark.parametrize("shape", [1e-3, 0.5, 2, 1e3])
def test_moments_match_closed_forms_at_any_shape(shape):
    logistic, exponential = cf.ExponentiatedLogistic(shape), cf.ExponentiatedExponential(shape)
    psi, trigamma = special.digamma, lambda x: special.polygamma(1, x)
    assert logistic.mean() == pytest.approx(psi(shape) - psi(1), rel=1e-12)
    assert logistic.var() == pytest.approx(trigamma(shape) + trigamma(1), rel=1e-12)
    assert exponential.mean() == pytest.approx(psi(shape + 1) - psi(1), rel=1e-12)
    assert exponential.var() == pytest.approx(trigamma(1) - trigamma(shape + 1), rel=1e-11)
    assert exponential.mgf(0.9) == pytest.approx(float(shape * mp.beta(shape, 1 - 0.9)), rel=1e-12)


def test_the_corrected_moments_of_the_paper():
    family = cf.ExponentiatedExtremeValue(2)
    assert (family.mean(), family.var()) == pytest.approx((0.1159315157, 0.684028039), abs=1e-9)


def test_moments_that_do_not_exist_are_infinite():
    absent = [
        cf.GEV(xi=1).mean(),
        cf.GEV(xi=0.5).var(),
        cf.GEV(xi=0.01).mgf(1e-3),
        cf.GEV(c=2).mgf(-0.1),
        cf.ExponentiatedLogistic(0.5).mgf(-0.5),
        cf.SkewedExponential().mgf(1),
        cf.LogLogistic(2).var(),
        cf.LogNormal(1).mgf(0.01),
        cf.Weibull(0.9).mgf(0.01),
    ]
    assert absent == [math.inf] * len(absent)
    assert cf.Weibull(1).mgf(0.5) == pytest.approx(2)


def test_the_gev_sign_is_always_named():
    assert cf.GEV(c=-0.3) == cf.GEV(xi=0.3) != cf.GEV(c=0.3)
    assert (cf.GEV(xi=0.3).c, cf.GEV(c=0.3).xi) == (-0.3, -0.3)
    with pytest.raises(TypeError):
        cf.GEV(0.3)
    with pytest.raises(TypeError, match="not both"):
        cf.GEV(c=1, xi=-1)
