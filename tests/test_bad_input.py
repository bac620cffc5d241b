import numpy as np
import pytest
from cases import GAPS, METHODS, MINUTES, PLAN, complete
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

import censorfit as cf

NORMAL, WEIBULL = cf.Normal(), cf.Weibull()
FIT = cf.fit(MINUTES, WEIBULL, PLAN)
FIELD = cf.fit(cf.Censored([1, 2, 3], [1, 2.5, np.inf]), WEIBULL)

WRONG_VALUES = [
    ("shape.*got 0", lambda: cf.Weibull(0)),
    ("shape.*nan", lambda: cf.GEV(c=np.nan)),
    ("no shape", lambda: cf.Normal(1)),
    ("no shape", lambda: WEIBULL.cdf(1)),
    ("scale.*-1", lambda: NORMAL.cdf(0, scale=-1)),
    ("probability.*1.5", lambda: NORMAL.ppf([0.5, 1.5])),
    ("broadcast", lambda: NORMAL.cdf([1, 2], [1, 2, 3])),
    ("n must.*got 0", lambda: cf.MultiplyTypeII("1", 0)),
    (r"15 values.*\(8,\)", lambda: cf.fit(MINUTES, NORMAL, GAPS)),
    ("nan at index 1", lambda: cf.fit([1, np.nan, 3], NORMAL)),
    ("nan at index 1", lambda: cf.fit([1, None, 3], NORMAL)),
    ("nan at index 2", lambda: cf.fit(np.ma.masked_equal([1, 2, -99], -99), NORMAL)),
    ("equal length", lambda: cf.fit([[1, 2], [3]], NORMAL)),
    ("non-decreasing.*6.5 after 7.35", lambda: cf.fit(MINUTES[::-1], NORMAL, PLAN)),
    ("above loc = 0.*got 0", lambda: cf.fit([0, 1, 2], WEIBULL)),
    ("too few values", lambda: cf.fit([1, 2], cf.GEV())),
    ("too few values", lambda: cf.fit(cf.Censored([1], [1]), NORMAL)),
    ("x must have from 1", lambda: cf.fit([], NORMAL)),
    ("cannot estimate the shape", lambda: cf.fit(MINUTES, cf.GEV(), method="amle")),
    ("'amle-joint'.*got 'MLE'", lambda: cf.fit(MINUTES, NORMAL, method="MLE")),
    ("method must", lambda: cf.fit(MINUTES, NORMAL, method="\0\ud800")),
    ("every parameter is known", lambda: cf.fit(MINUTES, NORMAL, loc=0, scale=1)),
    ("loc must be finite", lambda: cf.fit(MINUTES, NORMAL, loc=np.nan)),
    ("workers.*got 0", lambda: cf.fit(MINUTES, NORMAL, workers=0)),
    ("3.0 and 2.0 at index 1", lambda: cf.Censored([1, 3], [1, 2])),
    ("counts.*-1", lambda: cf.Censored([1], [1], [-1])),
    ("failed must.*2", lambda: cf.Censored.from_times([1, 2], [1, 2])),
    ("got 'amle'", lambda: cf.fit(cf.Censored([1, 2], [1, 2]), NORMAL, method="amle")),
    ("scheme must be left out", lambda: cf.fit(cf.Censored([1, 2], [1, 2]), NORMAL, GAPS)),
    ("'shape', 'scale'; got 'loc'", lambda: FIT.interval("loc")),
    ("level.*95", lambda: FIT.interval("shape", 95)),
    ("side", lambda: FIT.interval("shape", side="left")),
    ("raise replications", lambda: FIT.interval("shape", replications=10)),
    ("rng", lambda: FIT.interval("shape", rng=-1)),
    ("p must.*nan", lambda: FIT.quantile_interval(np.nan)),
    ("period.*0.5", lambda: FIT.return_level(0.5)),
    ("rank 2 was observed", lambda: FIT.prediction_interval(2)),
    ("rank.*n = 19, got 20", lambda: FIT.prediction_interval(20)),
    ("'profile'", lambda: FIELD.interval("shape", method="exact")),
    ("needs a scheme", FIELD.goodness_of_fit),
    ("replications.*got 0", lambda: cf.simulate(NORMAL, GAPS, replications=0)),
    ("estimate.*'sigma'", lambda: cf.simulate(NORMAL, GAPS, estimate=["sigma"])),
    ("has none", lambda: cf.simulate(NORMAL, GAPS, estimate=["shape"])),
    ("must not be empty", lambda: cf.simulate(NORMAL, [])),
    ("size", lambda: cf.sample(NORMAL, GAPS, 10**15)),
    ("not linear", lambda: cf.exact_mse(NORMAL, GAPS, "mle")),
    ("as far as failure number 500", lambda: cf.order_moments(NORMAL, complete(501))),
    ("'sse3'", lambda: cf.use_instruction_set("sse3")),
]
WRONG_TYPES = [
    (r"Weibull\(\)", lambda: cf.fit(MINUTES, cf.Weibull)),
    ("family.*'weibull'", lambda: cf.fit(MINUTES, "weibull")),
    ("scheme.*'1~8'", lambda: cf.fit(MINUTES, NORMAL, "1~8")),
    ("x must hold real numbers", lambda: cf.fit(["1", "2"], NORMAL)),
    ("x must hold real numbers", lambda: cf.fit([1j, 2], NORMAL)),
    ("x must hold real numbers", lambda: cf.fit([True, False], NORMAL)),
    ("each of x", lambda: cf.fit(np.array([1, "2"], dtype=object), NORMAL)),
    ("shape.*'2'", lambda: cf.Weibull("2")),
    ("rng", lambda: cf.sample(NORMAL, GAPS, rng="seed")),
    ("executor", lambda: cf.simulate(NORMAL, GAPS, executor=4)),
    ("base class", cf.Family),
]


@pytest.mark.parametrize(("message", "call"), WRONG_VALUES)
def test_wrong_values(message, call):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize(("message", "call"), WRONG_TYPES)
def test_wrong_types(message, call):
    with pytest.raises(TypeError, match=message):
        call()


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("family", [NORMAL, WEIBULL], ids=repr)
def test_bad_rows_leave_the_rest_of_a_batch_alone(family, method, instruction_set):
    x = cf.sample(cf.Weibull(2), PLAN, 40, rng=1)
    clean = cf.fit(x, family, PLAN, method)
    x[1, 3], x[2, -1], x[33], x[39] = np.nan, np.inf, x[33, ::-1].copy(), 2
    with pytest.warns(cf.FitWarning, match="4 of 40.*1 DEGENERATE, 3 INVALID_DATA") as caught:
        fits = cf.fit(x, family, PLAN, method)
    assert len(caught) == 1
    assert np.flatnonzero(~fits.ok).tolist() == [1, 2, 33, 39]
    assert_array_equal(fits.scale, np.where(fits.ok, clean.scale, np.nan))
    assert_array_equal(np.isnan(fits.interval("scale", replications=99).low), ~fits.ok)


def test_changing_the_data_after_a_fit_never_changes_its_results():
    small, large = (cf.sample(NORMAL, GAPS, size, rng=1) for size in (10, 70_000))
    expected = cf.fit(small, NORMAL, GAPS).loglik
    small_fits, large_fits = cf.fit(small, NORMAL, GAPS), cf.fit(large, NORMAL, GAPS)
    small[0, 0] = large[0, 0] = -9
    assert_array_equal(small_fits.loglik, expected)
    with pytest.raises(ValueError, match="x has changed"):
        _ = large_fits.loglik


@settings(max_examples=400)
@given(
    st.lists(st.floats(), min_size=3, max_size=6),
    st.sampled_from(
        [NORMAL, WEIBULL, cf.GEV(), cf.SkewedExponential(), cf.ExponentiatedLogistic()]
    ),
    st.sampled_from(METHODS),
)
def test_any_floats_give_a_finite_fit_or_a_clear_error(x, family, method):
    try:
        fit = cf.fit(x, family, method=method)
    except (ValueError, cf.FitError):
        return
    assert np.isfinite(fit.loc)
    assert 0 < fit.scale < np.inf
    assert type(family).__name__ in str(fit)
