import numpy as np
import peers
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from standard import FAMILY, SCHEME, SEV

import censorfit as cf

ROWS = 1_000_000


@pytest.fixture(scope="module")
def batch():
    return cf.sample(FAMILY, SCHEME, ROWS, rng=1)


@pytest.fixture(scope="module")
def sev_batch():
    return cf.sample(SEV, SCHEME, ROWS // 2, rng=1)


def assert_same(fits, loc_and_scale):
    assert_allclose([fits.loc, fits.scale], loc_and_scale, rtol=0, atol=1e-9)


def test_quadratic_closed_form(race, report, batch):
    ours, numpy = race(
        lambda: cf.fit(batch, FAMILY, SCHEME, "amle-quadratic", workers=1),
        lambda: peers.numpy_batch(FAMILY, batch),
        rounds=15,
    )
    assert_same(ours.answer, numpy.answer)
    report("batch amle-quadratic: a row", ours.seconds / ROWS * 1e9, "ns")
    report("batch amle-quadratic: against NumPy", numpy.seconds / ours.seconds, at_least=3)


def test_linear_closed_form(race, report, batch):
    ours, total = race(lambda: cf.fit(batch, FAMILY, SCHEME, "amle", workers=1), batch.sum)
    assert_same(ours.answer, peers.ClosedForms(FAMILY, 20)(batch)[:2])
    report("batch amle, 160 MB: time over x.sum()", ours.seconds / total.seconds, at_most=3)


def test_mle(race, report, sev_batch):
    ours, numpy = race(
        lambda: cf.fit(sev_batch, SEV, workers=1), lambda: peers.numpy_newton(sev_batch)
    )
    assert_same(ours.answer, numpy.answer)
    report("batch MLE: a row", ours.seconds / len(sev_batch) * 1e9, "ns")
    report("batch MLE: against NumPy's Newton iteration", numpy.seconds / ours.seconds, at_least=4)


def test_mle_on_two_cores(two_cores, sev_batch):
    two, one = two_cores(
        "batch MLE",
        lambda x, workers: cf.fit(x, SEV, workers=workers),
        sev_batch,
        np.split(sev_batch, 2),
    )
    assert np.array_equal(two.scale, one.scale)


@pytest.mark.filterwarnings("ignore::censorfit.FitWarning", "ignore::RuntimeWarning")
def test_three_parameter_gev(race, report):
    plan, truth = cf.Progressive("0*5, 1, 0*4, 1, 0*4, 2"), {"loc": 1.7, "scale": 0.6}
    x = cf.sample(cf.GEV(xi=0.3), plan, 20_000, **truth, rng=1)
    some = [peers.censored_data(row, plan) for row in x[:8]]
    ours, scipy = race(
        lambda: cf.fit(x, cf.GEV(), plan, workers=1),
        lambda: [stats.genextreme.fit(data, -0.3, **truth) for data in some],
        rounds=5,
    )
    found = np.transpose([ours.answer.shape, ours.answer.loc, ours.answer.scale])
    assert_allclose(found[: len(some)], scipy.answer, atol=1e-3)
    each = ours.seconds / len(x)
    report("batch progressive GEV, shape estimated: a row", each * 1e6, "µs")
    ratio = scipy.seconds / len(some) / each
    report("batch progressive GEV: against SciPy started at the truth", ratio, at_least=10_000)
