"""How time and memory grow with the job."""

import subprocess
import sys

import numpy as np
import pytest
from standard import FAMILY, SCHEME, assert_linear_mse_is_right, complete, study

import censorfit as cf


def test_ten_times_the_replications(race, report):
    large, small = race(lambda: study(3_000_000), lambda: study(300_000))
    assert_linear_mse_is_right(large.answer)
    report("ten times the replications: time ratio", large.seconds / small.seconds, at_most=12)


@pytest.mark.parametrize("method", ["amle", "mle"])
def test_ten_times_the_rows(race, report, method):
    x = cf.sample(FAMILY, SCHEME, 3_000_000, rng=1)

    def fit(rows):
        return cf.fit(rows, FAMILY, SCHEME, method, workers=1)

    # A repeated small fit gets back the memory of its last result. Ten that are kept do not.
    large, small, tenths = race(
        lambda: fit(x), lambda: fit(x[:300_000]), lambda: list(map(fit, np.split(x, 10))), rounds=5
    )
    assert np.array_equal(large.answer.scale[:300_000], small.answer.scale)
    label = f"ten times the rows, {method}: time ratio"
    report(label, large.seconds / small.seconds, at_most=12)
    report(f"{label}, all results kept", 10 * large.seconds / tenths.seconds, at_most=12)


@pytest.mark.parametrize("method", ["amle", "mle"])
def test_ten_times_the_values(race, report, method):
    samples = [cf.sample(FAMILY, complete(n), rng=1) for n in (1_000_000, 100_000)]
    large, small = race(*(lambda x=x: cf.fit(x, FAMILY, method=method) for x in samples), rounds=5)
    assert (large.answer.loc, large.answer.scale) == pytest.approx((0, 1), abs=0.005)
    report(f"ten times the values, {method}: time ratio", large.seconds / small.seconds, at_most=12)


def peak_megabytes(expression):
    """The peak memory of a fresh interpreter, and the value that it computed."""
    # getrusage would report the parent's peak, which a child inherits.
    program = (
        "import numpy as np, censorfit as cf\n"
        f"family, scheme = cf.{FAMILY!r}, cf.{SCHEME!r}\n"
        f"print({expression}, open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"
    )
    value, kilobytes = map(float, subprocess.check_output([sys.executable, "-c", program]).split())
    return kilobytes / 1024, value


def test_memory_of_a_study(race, report):
    job = "cf.simulate(family, scheme, ['amle', 'amle-quadratic'], {}, rng=1)[1].mse".format
    large, small = race(*(lambda n=n: peak_megabytes(job(n)) for n in (10**8, 10**6)), rounds=1)
    assert large.answer[1] == pytest.approx(cf.exact_mse(FAMILY, SCHEME, "amle")[1].mse, rel=1e-3)
    label = "peak memory at 100,000,000 replications less that at 1,000,000"
    report(label, large.answer[0] - small.answer[0], "MB", at_most=10)


def test_memory_of_one_large_sample(race, report):
    job = "cf.fit(np.random.default_rng(1).gumbel(size={}), cf.Gumbel()).scale".format
    sizes = (10, 1_000_000, 4_000_000)
    base, *laps = race(*(lambda n=n: peak_megabytes(job(n)) for n in sizes), rounds=1)
    for size, lap in zip(sizes[1:], laps, strict=True):
        assert lap.answer[1] == pytest.approx(1, abs=0.005)
        each = (lap.answer[0] - base.answer[0]) * 2**20 / size
        report(f"MLE of one sample of {size:,}: peak memory a value", each, "B")
