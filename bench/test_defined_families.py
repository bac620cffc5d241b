"""Families from a formula, and the product of spacings."""

import numpy as np
import pytest
from standard import FAMILY, FIRST_TEN, SCHEME, SEV, mle_study, study

import censorfit as cf

POSITIVE = (0, np.inf)
TWINS = {
    FAMILY: cf.define_family(
        "Twin", cdf=lambda z, s: (1 - np.exp(-np.exp(z))) ** s, shapes={"s": POSITIVE}
    )(1.5),
    cf.ExponentiatedLogistic(1.5): cf.define_family(
        "Twin", cdf=lambda z, s: (1 + np.exp(-z)) ** -s, shapes={"s": POSITIVE}
    )(1.5),
    cf.GEV(c=0.2): cf.define_family(
        "Twin", cdf=lambda z, c: np.exp(-((1 - c * z) ** (1 / c))), shapes={"c": (-np.inf, np.inf)}
    )(0.2),
    SEV: cf.define_family("Twin", sf=lambda z: np.exp(-np.exp(z)))(),
}


@pytest.mark.parametrize("builtin", TWINS, ids=repr)
@pytest.mark.parametrize(
    ("name", "job", "most"),
    [
        ("closed-form", lambda f: study(400_000, f), 1.5),
        ("mle", lambda f: mle_study(f, count=100_000), 4),
    ],
)
def test_against_the_built_in_twin(race, report, builtin, name, job, most):
    defined, written = race(lambda: job(TWINS[builtin]), lambda: job(builtin))
    assert [row.mse for row in defined.answer] == pytest.approx(
        [row.mse for row in written.answer], rel=1e-7
    )
    report(
        f"defined {builtin}, {name} study: time over its twin",
        defined.seconds / written.seconds,
        at_most=most,
    )


@pytest.mark.filterwarnings("ignore")
def test_against_surpyval(race, report):
    surpyval, autograd = pytest.importorskip("surpyval"), pytest.importorskip("autograd.numpy")
    ours = cf.define_family(
        "Gompertz",
        logsf=lambda z, c: -c * (np.exp(z) - 1),
        shapes={"c": POSITIVE},
        support=POSITIVE,
    )
    theirs = surpyval.CustomDistribution(
        "Gompertz",
        lambda x, *p: p[0] * (autograd.exp(p[1] * x) - 1),
        ["c", "b"],
        ((0, None), (0, None)),
        POSITIVE,
    )
    scheme = cf.MultiplyTypeII("1~40", 50)
    x, calls = cf.sample(ours(0.3), scheme, rng=1), 200
    fast, slow = race(
        lambda: [cf.fit(x, ours(), scheme) for _ in range(calls)][-1],
        lambda: theirs.fit(np.r_[x, [x[-1]] * 10], c=np.arange(50) // 40),
    )
    assert (fast.answer.shape, 1 / fast.answer.scale) == pytest.approx(slow.answer.params, rel=1e-3)
    report("one fit of a defined Gompertz family", fast.seconds / calls * 1e6, "µs")
    report(
        "the same against surpyval's custom distribution",
        slow.seconds / fast.seconds * calls,
        at_least=200,
    )


@pytest.mark.parametrize("scheme", [SCHEME, FIRST_TEN], ids=str)
@pytest.mark.parametrize("family", [FAMILY, SEV, cf.Normal()], ids=repr)
def test_spacings(race, report, family, scheme):
    mps, mle = race(
        lambda: mle_study(family, scheme, 100_000, "mps"),
        lambda: mle_study(family, scheme, 100_000),
    )
    x, estimator = cf.sample(family, scheme, 5000, rng=2), cf.Estimator(family, scheme, "mps")
    assert mps.answer[1].bias == pytest.approx(
        np.mean([estimator.estimate(row).scale for row in x]) - 1, abs=0.02
    )
    report(
        f"mps study, {family}, ranks {scheme}: time over mle", mps.seconds / mle.seconds, at_most=3
    )
