"""The jobs that several benchmarks share."""

import numpy as np

import censorfit as cf

FAMILY = cf.ExponentiatedExtremeValue(1.5)
SEV = cf.SmallestExtremeValue()
METHODS = ["amle", "amle-quadratic"]


def complete(n):
    return cf.MultiplyTypeII(f"1~{n}", n)


SCHEME = complete(20)
FIRST_TEN = cf.MultiplyTypeII("1~10", 20)


def study(replications, family=FAMILY, scheme=SCHEME, workers=1, **options):
    return cf.simulate(family, scheme, METHODS, replications, rng=1, workers=workers, **options)


def assert_mses_agree(result, mses):
    """`mses` come from as many replications: the location's, then the two scales'."""
    rows = [result[0], result[1], result[3]]
    assert np.all(np.abs([row.mse for row in rows] - mses) < [6 * row.mse_se for row in rows])


def assert_linear_mse_is_right(result):
    for found, exact in zip(result, cf.exact_mse(FAMILY, SCHEME, "amle"), strict=False):
        assert abs(found.mse - exact.mse) < 5 * found.mse_se


def mle_study(family=FAMILY, scheme=SCHEME, count=200_000, method="mle", **options):
    return cf.simulate(family, scheme, method, count, rng=1, workers=1, **options)
