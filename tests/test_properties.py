"""Identities that every family and method must keep."""

import numpy as np
import pandas as pd
import pytest
from cases import FAMILIES, GAPS, METHODS, PLAN, complete, to_fit
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import censorfit as cf

pytestmark = pytest.mark.filterwarnings("ignore::censorfit.FitWarning")

families, methods, seeds = (
    st.sampled_from(FAMILIES),
    st.sampled_from(METHODS),
    st.integers(0, 2**32),
)
ranked = st.sets(st.integers(1, 25), min_size=4).map(lambda r: cf.MultiplyTypeII(sorted(r), 25))
schemes = ranked | st.lists(st.integers(0, 4), min_size=4, max_size=20).map(cf.Progressive)


@settings(max_examples=200)
@given(families, schemes, methods, seeds, st.sampled_from([1e-100, 1e-7, 3.0, 1e100]))
def test_equivariance(family, scheme, method, seed, unit):
    x = cf.sample(family, scheme, 3, rng=seed)
    shift = 0 if family._native.is_logarithmic else 5
    fit, moved = (cf.fit(y, to_fit(family), scheme, method) for y in (x, unit * (x + shift)))
    assert_array_equal(moved.status, fit.status)
    assert_allclose(moved.scale / unit, fit.scale, rtol=1e-9)
    assert_allclose(moved.loc / unit, fit.loc + shift, atol=1e-9)


@pytest.mark.parametrize("method", METHODS)
def test_a_huge_offset_costs_only_its_rounding(method):
    far = cf.sample(FAMILIES[0], GAPS, 40, loc=1e9, rng=1)
    fit, moved = (cf.fit(y, FAMILIES[0], GAPS, method) for y in (far - 1e9, far))
    assert_allclose(moved.scale, fit.scale, rtol=1e-6)
    assert_allclose(moved.loc - 1e9, fit.loc, atol=3e-7)


@given(st.sampled_from(FAMILIES[:3] + FAMILIES[4:6]), seeds, st.sampled_from([1e-100, 1e100]))
def test_an_estimated_shape_ignores_units(family, seed, unit):
    x = cf.sample(family, complete(40), 3, rng=seed)
    fit, moved = (cf.fit(y, type(family)()) for y in (x, unit * (x + 7)))
    assert_array_equal(moved.status, fit.status)
    assert_allclose(moved.shape, fit.shape, rtol=1e-7, atol=1e-9)


@settings(max_examples=200)
@given(
    families,
    schemes,
    methods,
    seeds,
    st.sampled_from([1, 2, 3, 7, 8, 9, 31, 32, 33, 65]),
    st.sampled_from([{}, {"loc": -0.5}, {"scale": 1.2}]),
)
def test_a_batch_equals_its_single_fits(family, scheme, method, seed, size, known):
    x = cf.sample(family, scheme, size, rng=seed)
    estimator = cf.Estimator(to_fit(family), scheme, method, **known)
    batch = estimator.fit(x)
    _, loc, scale, status = np.transpose([estimator.estimate(row) for row in x])
    assert_array_equal(batch.status, status)
    assert_allclose([batch.loc, batch.scale], [loc, scale], rtol=1e-9, atol=1e-10)
    assert_array_equal(estimator.fit(x[::-1]).scale, batch.scale[::-1])


@given(families, ranked, methods, seeds)
def test_order_does_not_matter(family, scheme, method, seed):
    x = cf.sample(family, scheme, 35, rng=seed)
    mixed = np.random.default_rng(seed).permuted(x, axis=1)
    fits = [cf.fit(y, to_fit(family), scheme, method) for y in (x, mixed)]
    assert_array_equal(fits[0].scale, fits[1].scale)
    assert_array_equal(fits[0].loglik, fits[1].loglik)


@pytest.mark.parametrize(
    "convert",
    [
        np.ndarray.tolist,
        np.asfortranarray,
        pd.DataFrame,
        np.ma.array,
        lambda x: pd.DataFrame(x).astype("Int64"),
        lambda x: np.repeat(x, 2, axis=1)[:, ::2],
        lambda x: np.broadcast_to(x, x.shape),
        lambda x: np.frombuffer(b"\0" + x.tobytes(), offset=1).reshape(x.shape),
        *(
            lambda x, t=t: x.astype(t)
            for t in ("u1", "i2", "i8", "u8", "f2", "f4", ">f8", "g", "O")
        ),
    ],
)
def test_any_container_gives_the_same_fit_and_is_left_alone(convert):
    x = np.random.default_rng(1).integers(1, 200, (40, 15)).astype(float)
    given_as = convert(x.copy())
    assert_array_equal(
        cf.fit(given_as, cf.Weibull(), GAPS).shape, cf.fit(x, cf.Weibull(), GAPS).shape
    )
    assert_array_equal(np.asarray(given_as, dtype=float), x)


@pytest.mark.parametrize("axes", [(0,), (2, 3), (2, 0, 3), (1, 1)])
def test_leading_axes(axes):
    fits = cf.fit(cf.sample(cf.Weibull(2), PLAN, axes, rng=1), cf.Weibull(), PLAN)
    for values in (
        fits.shape,
        fits.ok,
        fits.loglik,
        fits.stderr["scale"],
        fits.reliability(1),
        fits.interval("shape").low,
    ):
        assert values.shape == axes
    assert fits.cov.shape == (*axes, 2, 2)
    assert str(axes) in str(fits)


@pytest.mark.parametrize("family", FAMILIES, ids=repr)
@pytest.mark.parametrize(
    "scheme", [GAPS, PLAN, cf.MultiplyTypeII("1 30 31 500 999", 1000)], ids=str
)
def test_instruction_sets_agree_to_rounding(family, scheme, instruction_set):
    def results():
        x = cf.sample(family, scheme, 70, rng=1)
        fits = [cf.fit(x, to_fit(family), scheme, method) for method in METHODS[:-1]]
        return np.concatenate([x.ravel(), *(fit.scale for fit in fits), fits[0].loglik])

    here = results()
    cf.use_instruction_set(cf.instruction_sets()[0])
    assert_allclose(here, results(), rtol=1e-9, atol=1e-11)
