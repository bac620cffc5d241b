import subprocess
from pathlib import Path

import numba
import numpy as np
import peers
import pytest
from scipy import stats
from standard import FAMILY, FIRST_TEN, SCHEME, SEV

import censorfit as cf
from censorfit import capi

X = cf.sample(SEV, FIRST_TEN, rng=1)
DATA = peers.censored_data(X, FIRST_TEN)


def test_one_fit(race, report):
    calls = 1000
    ours, scipy = race(
        lambda: [cf.fit(X, SEV, FIRST_TEN) for _ in range(calls)][-1],
        lambda: stats.gumbel_l.fit(DATA),
    )
    assert (ours.answer.loc, ours.answer.scale) == pytest.approx(scipy.answer, abs=1e-3)
    each = ours.seconds / calls
    report("one censored fit", each * 1e6, "µs")
    report("one censored fit: against SciPy", scipy.seconds / each, at_least=200)


def test_an_exact_interval(race, report):
    ours, scipy = race(
        lambda: cf.fit(X, SEV, FIRST_TEN, workers=1).interval("scale", replications=100_000),
        lambda: stats.gumbel_l.fit(DATA),
    )
    ratios = cf.fit(cf.sample(SEV, FIRST_TEN, 400_000, rng=2), SEV, FIRST_TEN).scale
    expected = scipy.answer[1] / np.quantile(ratios, [0.975, 0.025])
    assert tuple(ours.answer) == pytest.approx(expected, rel=0.02)
    report("exact interval from 100,000 replications", ours.seconds * 1e3, "ms")
    report("exact interval: time over one SciPy fit", ours.seconds / scipy.seconds, at_most=2)


estimate = capi.estimate


@numba.njit
def numba_total(handle, rows):
    out, total = np.empty(3), 0.0
    for row in rows:
        estimate(handle, row.ctypes.data, row.size, out.ctypes.data)
        total += out[2]
    return total


def test_a_prepared_estimate_from_cpp(race, report, tmp_path):
    package, program = Path(cf.__file__).parent, tmp_path / "prepared_call"
    source = Path(__file__).with_name("prepared_call.cpp")
    linking = [f"-I{package}/include", f"-L{package}/lib", f"-Wl,-rpath,{package}/lib"]
    subprocess.check_call(
        ["c++", "-std=c++20", "-O2", source, *linking, "-lcensorfit", "-o", program]
    )
    rows = cf.sample(FAMILY, SCHEME, 10_000, rng=1)
    (lap,) = race(lambda: subprocess.check_output([program], input=rows.tobytes()), rounds=1)
    nanoseconds, total = map(float, lap.answer.split())
    assert total == pytest.approx(peers.numpy_batch(FAMILY, rows)[1].sum())
    report("prepared amle-quadratic from C++", nanoseconds, "ns")


def test_a_prepared_estimate(race, report):
    rows = cf.sample(FAMILY, SCHEME, 10_000, rng=1)
    listed, estimator = list(rows), cf.Estimator(FAMILY, SCHEME, "amle-quadratic")
    laps = race(
        lambda: sum(estimator.estimate(row).scale for row in listed),
        lambda: numba_total(estimator.handle, rows),
    )
    for caller, lap in zip(("Python", "Numba"), laps, strict=True):
        assert lap.answer == pytest.approx(peers.numpy_batch(FAMILY, rows)[1].sum())
        report(f"prepared amle-quadratic from {caller}", lap.seconds / len(rows) * 1e9, "ns")
