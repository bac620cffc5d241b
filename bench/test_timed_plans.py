"""Tests that stop by the clock."""

import numpy as np
import peers
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from standard import SEV, complete

import censorfit as cf

pytestmark = pytest.mark.filterwarnings("ignore")

N, FAILURES = 20, 10
TIME = float(SEV.ppf(FAILURES / N))
TYPE_I = cf.TypeI(N, TIME)


def test_a_type_i_study(race, report):
    count = 200_000
    timed, ranked, numpy = race(
        lambda: cf.simulate(SEV, TYPE_I, "mle", count, rng=1, workers=1),
        lambda: cf.simulate(
            SEV, cf.MultiplyTypeII(f"1~{FAILURES}", N), "mle", count, rng=1, workers=1
        ),
        lambda: peers.numpy_type_i_study(N, TIME, count),
    )
    assert abs(timed.answer[1].bias - numpy.answer) < 6 * np.sqrt(timed.answer[1].variance / count)
    report("Type-I mle study: a replication", timed.seconds / count * 1e9, "ns")
    report("Type-I mle study: time over a Type-II one", timed.seconds / ranked.seconds, at_most=2.5)
    report("Type-I mle study: against NumPy", numpy.seconds / timed.seconds, at_least=4)


@pytest.mark.parametrize(
    ("target", "at"),
    [("interval", "shape"), ("quantile_interval", 0.1), ("reliability_interval", 0.3)],
)
def test_one_calibrated_interval(race, report, target, at):
    x, plan = [0.21, 0.35, 0.48, 0.52, 0.66], cf.TypeI(20, 0.7)
    ours, scipy = race(
        lambda: getattr(cf.fit(x, cf.Weibull(), plan, workers=1), target)(at),
        lambda: stats.weibull_min.fit(stats.CensoredData(x, right=[0.7] * 15), floc=0),
    )
    assert cf.fit(x, cf.Weibull(), plan).shape == pytest.approx(scipy.answer[0], rel=1e-3)
    assert_allclose(
        ours.answer,
        getattr(cf.fit(x, cf.Weibull(), plan), target)(at, replications=200_000),
        rtol=0.08,
    )
    report(f"calibrated {target}({at})", ours.seconds * 1e3, "ms")
    report(
        f"calibrated {target}({at}): time over one SciPy fit",
        ours.seconds / scipy.seconds,
        at_most=5,
    )


@pytest.mark.parametrize(
    ("source", "plan", "p"),
    [(cf.Weibull(2), cf.TypeI(20, 0.7), 0.1), (cf.GEV(xi=0.1), complete(20), 0.99)],
    ids=str,
)
def test_a_batch_of_calibrated_intervals(race, report, source, plan, p):
    fits = cf.fit(cf.sample(source, plan, 10_000, rng=1), type(source)(), plan, workers=2)
    (lap,) = race(lambda: fits.quantile_interval(p, method="calibrated"), rounds=1)
    covered = (lap.answer.low <= source.ppf(p)) & (source.ppf(p) <= lap.answer.high)
    assert covered[fits.ok].mean() == pytest.approx(0.95, abs=0.012)
    report(f"10,000 calibrated intervals on two cores, {source}", lap.seconds, "s", at_most=30)


def test_a_batch_of_censored_data(race, report):
    data = cf.sample(SEV, cf.RandomCensoring(N, cf.Normal()), 100_000, rng=1)
    batch, single = race(
        lambda: cf.fit(data, SEV, workers=1),
        lambda: [cf.fit(data[i], SEV).scale for i in range(500)],
    )
    assert_allclose(batch.answer.scale[:500], single.answer)
    report("batch of Censored data: a sample of 20 rows", batch.seconds / 1e5 * 1e6, "µs")
