"""What every interval must satisfy, whatever its method."""

from itertools import pairwise

import numpy as np
import pytest
from crosscheck_intervals import problem
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import censorfit as cf

METHODS = ["exact", "profile", "wald", "wald-symmetric", "bootstrap"]
pytestmark = pytest.mark.filterwarnings("ignore::censorfit.FitWarning")
seeds = st.integers(0, 10**6)
shares = st.floats(-8, 8).map(lambda odds: 1 / (1 + 10.0**-odds))


def fitted(seed, method):
    case = problem(seed)
    try:
        fit = cf.fit(case.data, case.family, case.scheme, **case.known)
        fit.interval(fit.parameters[0], method=method, replications=399)
    except (cf.FitError, ValueError):
        assume(False)
    return fit


def assert_rising(*values, unit=0):
    """Allows for the tolerance of a search, relative to the values or to `unit`."""
    for low, high in pairwise(values):
        assert low <= high or low - high <= 1e-6 * max(abs(low), abs(high), unit), values


@pytest.mark.parametrize("method", METHODS)
@settings(max_examples=50)
@given(seeds, shares)
def test_ends_are_in_order_in_range_nested_and_one_sided(method, seed, p):
    fit = fitted(seed, method)
    positive = {"scale"} | (set() if isinstance(fit.family, cf.GEV) else {"shape"})
    targets = [(fit.interval, n, 0 if n in positive else -np.inf, np.inf) for n in fit.parameters]
    targets += [(fit.quantile_interval, p, -np.inf, np.inf)]
    targets += [(fit.reliability_interval, fit.quantile(p), 0, 1)]
    for ask, at, least, most in targets:
        narrow, wide = (ask(at, level, method, replications=399) for level in (0.8, 0.95))
        assert_rising(wide.low, narrow.low, narrow.high, wide.high)
        if method != "wald-symmetric":
            assert least <= wide.low <= wide.high <= most
        lower, upper = (ask(at, 0.9, method, side=s, replications=399) for s in ("lower", "upper"))
        assert (lower.low, upper.high) == pytest.approx(narrow, rel=1e-6)
        assert_rising(upper.low, wide.low)
        assert_rising(wide.high, lower.high)


@pytest.mark.parametrize("method", ["exact", "profile", "wald", "bootstrap"])
@settings(max_examples=50)
@given(seeds)
def test_reliability_bounds_fall_with_time(method, seed):
    fit = fitted(seed, method)
    middle = fit.quantile(0.5)
    t = fit.quantile([1e-9, 1e-3, 0.1, 0.5, 0.9, 0.999, 1 - 1e-9])
    t = np.r_[2 * t[0] - middle, t, 2 * t[-1] - middle]
    for bound in fit.reliability_interval(t, method=method, replications=399):
        assert_rising(*bound[::-1])


@settings(max_examples=150)
@given(seeds, shares)
def test_profile_bounds_hold_the_estimate_and_invert_each_other(seed, p):
    fit = fitted(seed, "profile")
    low, high = fit.quantile_interval(p, method="profile")
    assert_rising(low, fit.quantile(p), high, unit=fit.scale)
    for side, end in enumerate((low, high)):
        if np.isfinite(end):
            nudge = 1e-6 * max(abs(end - fit.loc), fit.scale) + 4 * np.spacing(abs(end))
            before, after = fit.reliability_interval([end - nudge, end + nudge], method="profile")[
                side
            ]
            assert_rising(after, 1 - p, before)
