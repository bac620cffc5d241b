"""Families from one formula."""

import math
import multiprocessing
import pickle
from concurrent.futures import ProcessPoolExecutor

import crosscheck_formulas
import mpmath as mp
import numpy as np
import pytest
from cases import GAPS, METHODS, PLAN
from crosscheck_formulas import POSITIVE, Burr, Chen, ExpWeibull, Gompertz, Kumaraswamy, Lindley
from numpy.testing import assert_allclose
from scipy import special, stats

import censorfit as cf

LINE = (-np.inf, np.inf)
TWINS = [
    (cf.ExponentiatedExtremeValue(1.5), lambda z, s: (1 - np.exp(-np.exp(z))) ** s, POSITIVE, LINE),
    (cf.ExponentiatedLogistic(0.5), lambda z, s: (1 + np.exp(-z)) ** -s, POSITIVE, LINE),
    (cf.SkewedExponential(), lambda z: (1 - np.exp(-z)) ** 2, None, POSITIVE),
    (cf.GEV(c=0.2), lambda z, s: np.exp(-((1 - s * z) ** (1 / s))), LINE, LINE),
    (cf.GEV(c=-0.2), lambda z, s: np.exp(-((1 - s * z) ** (1 / s))), LINE, LINE),
    (cf.Normal(), special.ndtr, None, LINE),
]


@pytest.mark.parametrize(("builtin", "cdf", "shape", "support"), TWINS, ids=lambda x: repr(x)[:12])
def test_printed_formulas_match_the_built_in_families(
    builtin, cdf, shape, support, instruction_set
):
    kind = cf.define_family(
        "Twin", cdf=cdf, shapes={"s": shape} if shape else None, support=support
    )
    twin, both = kind(*builtin.shapes.values()), ("loc", "scale")
    for scheme in (GAPS, PLAN):
        ours, theirs = cf.coefficients(twin, scheme), cf.coefficients(builtin, scheme)
        for name in ("kappa", "delta", "alpha", "beta", "gamma"):
            assert_allclose(
                *(list(getattr(c, name).values()) for c in (ours, theirs)), rtol=1e-7, atol=1e-10
            )
        x = cf.sample(builtin, scheme, 40, loc=3, scale=2, rng=1)
        assert_allclose(cf.sample(twin, scheme, 40, loc=3, scale=2, rng=1), x, atol=1e-9)
        for method in [*METHODS, "mps"]:
            fits = [cf.fit(x, family, scheme, method, estimate=both) for family in (twin, builtin)]
            assert_allclose(*([f.loc, f.scale] for f in fits), rtol=1e-7)
        assert_allclose(
            *(cf.fisher_information(f, GAPS, estimate=both) for f in (twin, builtin)),
            rtol=1e-6,
            atol=1e-9,
        )
    if shape:
        x = builtin.ppf((np.arange(60) + 0.5) / 60)
        fits = cf.fit(x, kind()), cf.fit(x, type(builtin)())
        assert_allclose(
            *(
                [f.shape, f.loc, f.scale, *f.interval("shape"), *f.quantile_interval(0.99)]
                for f in fits
            ),
            rtol=1e-6,
            atol=1e-8,
        )


@pytest.mark.parametrize(
    ("family", "sf"),
    [
        (Burr(2, 3), lambda z: (1 + z**2) ** -3),
        (ExpWeibull(0.5, 2), lambda z: 1 - mp.sqrt(1 - mp.exp(-(z**2)))),
        (Kumaraswamy(2, 30), lambda z: (1 - z**2) ** 30),
        (Chen(0.5, 2), lambda z: mp.exp((1 - mp.exp(z**2)) / 2)),
        (Gompertz(0.25), lambda z: mp.exp((1 - mp.exp(z)) / 4)),
        (Lindley(2), lambda z: (1 + 2 * z / 3) * mp.exp(-2 * z)),
    ],
    ids=lambda x: repr(x)[:12],
)
@mp.workdps(400)
def test_formulas_as_printed_keep_their_tails(family, sf):
    for p in (1e-100, 1e-20, 1e-6, 0.3):
        for z, tail in ((family.ppf(p), lambda z: 1 - sf(z)), (family.isf(p), sf)):
            assert float(tail(mp.mpf(z))) == pytest.approx(p, rel=1e-10)
            expected = [
                float(v)
                for v in (
                    1 - sf(mp.mpf(z)),
                    sf(mp.mpf(z)),
                    -mp.diff(sf, mp.mpf(z), h=mp.mpf(z) / 10**60),
                )
            ]
            for x in (z, np.full(64, z)):
                assert_allclose(
                    np.transpose([family.cdf(x), family.sf(x), family.pdf(x)]) / expected,
                    1,
                    rtol=1e-11,
                )


@pytest.mark.parametrize(
    ("formula", "support", "law"),
    [
        ({"cdf": lambda z: 0.5 + np.arctan(z) / np.pi}, LINE, stats.cauchy),
        ({"cdf": lambda z: 2 / np.pi * np.arcsin(np.sqrt(z))}, (0, 1), stats.arcsine),
        ({"cdf": lambda z: (z + np.pi + np.sin(z)) / (2 * np.pi)}, (-np.pi, np.pi), stats.cosine),
        ({"cdf": lambda z: np.tanh(z / 2)}, POSITIVE, stats.halflogistic),
        ({"cdf": lambda z: special.erf(z / np.sqrt(2))}, POSITIVE, stats.halfnorm),
        (
            {"logcdf": lambda z: special.log_ndtr(1 + 2 * np.arcsinh(z))},
            LINE,
            stats.johnsonsu(1, 2),
        ),
        (
            {"cdf": lambda z: special.ndtr(2 * np.sinh(np.log(z) / 2) / 0.5)},
            POSITIVE,
            stats.fatiguelife(0.5),
        ),
        (
            {"sf": lambda z: z**-3, "ppf": lambda p: (1 - p) ** (-1 / 3)},
            (1, np.inf),
            stats.pareto(3),
        ),
    ],
)
def test_the_usual_functions(formula, support, law):
    family, p = (
        cf.define_family("Some", support=support, **formula)(),
        np.linspace(0.001, 0.999, 99),
    )
    assert_allclose(family.ppf(p), law.ppf(p), rtol=1e-9, atol=1e-12)
    assert_allclose(family.pdf(law.ppf(p)), law.pdf(law.ppf(p)), rtol=1e-9)


@pytest.mark.parametrize("seed", range(24))
def test_fits_and_intervals_match_scipy(seed):
    verdicts = crosscheck_formulas.check(seed, intervals=seed < 16)
    assert [v for v in verdicts if v[0] in crosscheck_formulas.FAULTS] == []


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"cdf": lambda z: np.exp(-z), "support": POSITIVE}, "not a distribution function.*falls"),
        ({"cdf": lambda z: 2 - 2 * np.exp(-z), "support": POSITIVE}, "not a distribution function"),
        ({"cdf": lambda z: 0.5 - 0.5 * np.exp(-z), "support": POSITIVE}, "ends at 0.5"),
        ({"cdf": lambda z: 1 - np.exp(-z)}, "support|outside"),
        ({"cdf": lambda z: z if z > 0 else 0}, "branches"),
        ({"cdf": lambda z: np.where(z, z, 0)}, "branches"),
        ({"cdf": lambda z: np.maximum(z, 0)}, "branches"),
        ({"cdf": lambda z: special.gammainc(2, z)}, "gammainc, an unknown operation"),
        ({"cdf": lambda z: 1 - math.exp(-z)}, "unknown operation.*math"),
        ({"cdf": lambda z: stats.norm.cdf(z)}, "ndtr"),
        ({"cdf": lambda z: 0.5}, "does not depend on z"),
        (
            {
                "sf": lambda z, a, b: np.exp(-(z ** (a * b))),
                "shapes": dict.fromkeys("ab", POSITIVE),
                "support": POSITIVE,
            },
            "a and b cannot be told apart",
        ),
        (
            {"sf": lambda z, a: np.exp(-z), "shapes": {"a": POSITIVE}, "support": POSITIVE},
            "does not depend on a",
        ),
        ({"sf": lambda z: np.exp(-z), "ppf": lambda p: p, "support": POSITIVE}, "disagree"),
        ({"sf": lambda z, a: z}, r"must take \(z\)"),
        ({"sf": np.exp, "cdf": np.exp}, "exactly one"),
        ({"sf": np.exp, "shapes": {"scale": POSITIVE}}, "identifier other than"),
    ],
)
def test_bad_formulas_say_what_is_wrong(options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        cf.define_family("Bad", **options)


def test_a_rate_and_a_scale_cannot_both_be_estimated():
    kind = cf.define_family(
        "Rated", sf=lambda z, rate: np.exp(-rate * z), shapes={"rate": POSITIVE}, support=POSITIVE
    )
    with pytest.raises(ValueError, match="scale and rate cannot be told apart"):
        cf.fit([1, 2, 6], kind())
    assert cf.fit([1, 2, 6], kind(), scale=1).params == pytest.approx(
        {"rate": 1 / 3, "loc": 0, "scale": 1}
    )


def test_three_shapes():
    kind = cf.define_family(
        "KumWeibull",
        sf=lambda z, a, b, c: (1 - (1 - np.exp(-(z**c))) ** a) ** b,
        shapes=dict.fromkeys("abc", POSITIVE),
        support=POSITIVE,
    )
    x = kind(2, 0.5, 1.5).ppf((np.arange(3000) + 0.5) / 3000)
    fit = cf.fit(x, kind(), scale=1)
    assert fit.shape == pytest.approx((2, 0.5, 1.5), rel=0.02)
    assert cf.fit(x, kind(b=0.5), scale=1).parameters == ("a", "c")
    expected = np.linalg.inv(
        cf.fisher_information(kind(*fit.shape), cf.TypeI(3000, 1e3), estimate=list("abc"))
    )
    assert_allclose(fit.cov, expected, rtol=0.05)


def test_everything_works_with_two_shapes():
    scheme = cf.Progressive("2*10, 0*70")
    x = cf.sample(Burr(c=2, k=3), scheme, 300, rng=1)
    fits, fit = (pickle.loads(pickle.dumps(cf.fit(y, Burr(), scheme, scale=1))) for y in (x, x[0]))
    assert list(fits.to_pandas().iloc[0, :2]) == pytest.approx(
        [fit.params["c"], fit.params["k"]], rel=1e-8
    )
    assert cf.Estimator(Burr(), scheme, scale=1).estimate(x[0]).shape == fit.shape
    # Percentiles follow the skew of the estimate, which is that of a reciprocal.
    for method, close in (("wald", 0.02), ("bootstrap", 0.08), ("calibrated", 0.03)):
        assert_allclose(
            fit.interval("k", method=method, replications=1999), fit.interval("k"), rtol=close
        )
    assert fit.goodness_of_fit(replications=199).pvalue > 0.01
    assert fit.prediction_interval(replications=999) == pytest.approx(
        fit.quantile([0.025, 0.975]), rel=0.25
    )
    assert fit.to_scipy().mean() == pytest.approx(stats.burr12(*fit.shape).mean())
    assert "Burr fit" in repr(fit)
    cf.plot.probability(fit).figure.clear()
    job = (Burr(c=2, k=3), scheme, ["mle", "mps"], 300)
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        study = cf.simulate(*job, estimate=("c", "k"), rng=1, executor=pool)
    assert study == cf.simulate(*job, estimate=("c", "k"), rng=1)
    assert (study[1].parameter, study[1].bias) == ("k", pytest.approx(fits.params["k"].mean() - 3))


def test_a_name_stays_text():
    family = cf.define_family("<b>=1", sf=lambda z: np.exp(-z), support=POSITIVE)()
    assert (
        "<b>"
        not in cf.simulate(family, GAPS, "amle", 100)._repr_html_()
        + cf.fit([1, 2], family)._repr_html_()
    )
