import json
from pathlib import Path

import mpmath as mp
import numpy as np
import precise
import pytest
from cases import GAPS, METHODS, MINUTES, PLAN, complete
from numpy.testing import assert_allclose

import censorfit as cf

# From 50-digit numerical differentiation of the likelihood.
REFERENCE = json.loads((Path(__file__).parent / "data" / "amle_cases.json").read_text())


def unpack(case):
    family = getattr(cf, case["family"])()._with_shape(case["shape"])
    ranked = "ranks" in case
    return family, cf.MultiplyTypeII(case["ranks"], case["n"]) if ranked else cf.Progressive(
        case["removed"]
    )


@pytest.mark.parametrize("case", REFERENCE, ids=range(len(REFERENCE)))
@pytest.mark.filterwarnings("ignore::censorfit.FitWarning")
def test_reference_cases(case, instruction_set):
    family, scheme = unpack(case)
    c = cf.coefficients(family, scheme)
    assert_allclose(c.xi, case["xi"], rtol=1e-10, atol=1e-14)
    if case.get("K"):
        assert_allclose(c.K, case["K"], rtol=1e-10)
    for loc, expected in ((None, case["scale"]), (case["known_loc"], case["scale_given_loc"])):
        for method, scale in expected.items():
            estimator = cf.Estimator(family, scheme, method, loc=loc)
            for found in (estimator.estimate(case["x"]), estimator.fit([case["x"]])):
                if scale is None:
                    assert found.status == cf.Status.NO_ROOT
                else:
                    assert_allclose(found.scale, scale, rtol=1e-10)
                    assert_allclose(found.loc, case["loc"] if loc is None else loc, rtol=1e-10)


@pytest.mark.parametrize(
    "family",
    [
        cf.ExponentiatedExtremeValue(1.5),
        cf.ExponentiatedLogistic(2),
        cf.SkewedExponential(),
        cf.GEV(c=0.3),
    ],
    ids=repr,
)
@mp.workdps(40)
def test_coefficients_are_the_taylor_expansions(family):
    c = cf.coefficients(family, GAPS)
    assert_allclose(c.p, GAPS.ranks / 21)
    big_f, big_s, f = (lambda z, i=i: precise.curves(family, z)[i] for i in range(3))
    points = {
        "f'/f": lambda z: mp.diff(f, z) / f(z),
        "f/F": lambda z: f(z) / big_f(z),
        "f/S": lambda z: f(z) / big_s(z),
    }
    points |= {f"z {name}": lambda z, h=h: z * h(z) for name, h in points.items()}
    gaps = {
        "upper": lambda u, v: f(u),
        "lower": lambda u, v: f(v),
        "difference": lambda u, v: u * f(u) - v * f(v),
    }
    for j in (1, 5, 14):
        at = mp.mpf(c.xi[j]), mp.mpf(c.xi[j - 1])
        for name, h in points.items():
            slope = mp.diff(h, at[0])
            assert_allclose(
                [c.kappa[name][j], c.delta[name][j]],
                [float(h(at[0]) - slope * at[0]), float(slope)],
                rtol=1e-10,
            )
        for name, top in gaps.items():

            def g(u, v, top=top):
                return top(u, v) / (big_f(u) - big_f(v))

            beta, gamma = mp.diff(g, at, (1, 0)), mp.diff(g, at, (0, 1))
            expected = map(float, (g(*at) - beta * at[0] - gamma * at[1], beta, gamma))
            assert_allclose(
                [k[name][j - 1] for k in (c.alpha, c.beta, c.gamma)], list(expected), rtol=1e-9
            )


@pytest.mark.parametrize("scheme", [GAPS, PLAN], ids=str)
def test_amle_joint_solves_both_linearised_equations(scheme):
    family = cf.ExponentiatedLogistic(2)
    x, c = cf.sample(family, scheme, rng=3), cf.coefficients(family, scheme)
    fit = cf.fit(x, family, scheme, "amle-joint")
    z = (x - fit.loc) / fit.scale
    line = {h: c.kappa[h] + c.delta[h] * z for h in c.kappa}
    if scheme is PLAN:
        slope = line["f'/f"] - PLAN.removed * line["f/S"]
    else:
        slope = line["f'/f"] + (GAPS.ranks == 2) * line["f/F"] - (GAPS.ranks == 19) * line["f/S"]
        upper, lower = (
            c.alpha[g][4] + c.beta[g][4] * z[5] + c.gamma[g][4] * z[4] for g in ("upper", "lower")
        )
        slope[4:6] += 3 * np.array([-lower, upper])
    assert_allclose([slope.sum(), len(x) + z @ slope], 0, atol=1e-11)


@pytest.mark.parametrize("method", METHODS)
def test_log_families_are_fits_to_the_logarithms(method):
    for kind, base, power in (
        (cf.Weibull, cf.SmallestExtremeValue, -1),
        (cf.LogNormal, cf.Normal, 1),
        (cf.LogLogistic, cf.Logistic, -1),
    ):
        logs, fit = (
            cf.fit(np.log(MINUTES), base(), PLAN, method),
            cf.fit(MINUTES + 3, kind(), PLAN, method, loc=3),
        )
        assert_allclose(
            [fit.shape, fit.loc, fit.scale], [logs.scale**power, 3, np.exp(logs.loc)], rtol=1e-10
        )


def test_no_root_is_a_status_in_a_batch_and_an_error_alone():
    family = cf.GEV(c=-0.5)
    x = cf.sample(family, complete(20), 20_000, rng=1)
    with pytest.warns(cf.FitWarning, match="NO_ROOT") as caught:
        fits = cf.fit(x, family, method="amle-quadratic")
    assert [warning.filename for warning in caught] == [__file__]
    assert np.mean(fits.status == cf.Status.NO_ROOT) == pytest.approx(0.15, abs=0.015)
    assert np.array_equal(np.isnan(fits.scale), ~fits.ok)
    with pytest.raises(cf.FitError, match="no positive root"):
        cf.fit(x[~fits.ok][0], family, method="amle-quadratic")


def test_estimates_that_exclude_the_data_are_kept_and_flagged():
    x = cf.sample(cf.SkewedExponential(), complete(20), 20_000, rng=1)
    fits = cf.fit(x, cf.SkewedExponential(), method="amle")
    flagged = fits.status == cf.Status.OUTSIDE_SUPPORT
    assert fits.ok.all()
    assert np.array_equal(flagged, fits.loc >= x[:, 0])
    assert flagged.mean() == pytest.approx(0.18, abs=0.015)
    one = cf.fit(x[flagged][0], cf.SkewedExponential(), method="amle")
    assert one.loglik == -np.inf
    assert "OUTSIDE_SUPPORT" in str(one)
    # The likelihood has no curvature there, so these are the closed form's own.
    assert one.stderr["loc"] / one.scale == pytest.approx(fits.loc.std(), rel=0.03)
