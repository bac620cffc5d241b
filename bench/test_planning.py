"""The search over progressive schemes."""

import itertools
import subprocess
import sys

import numpy as np
import peers
import pytest
from standard import SEV

import censorfit as cf

N, M, SCHEMES = 30, 10, 10_015_005


def test_all_schemes(race, report):
    first = [cf.fisher_information(SEV, cf.MultiplyTypeII(f"1~{r}", N)) for r in range(1, N + 1)]
    moments = np.diff(np.reshape(first, (N, 4))[:, [0, 1, 3]], axis=0, prepend=0)
    some = np.array(
        [
            (N, *rest)
            for rest in itertools.islice(
                itertools.combinations(range(N - 1, 0, -1), M - 1), 200_000
            )
        ],
        dtype=float,
    )
    two, one, numpy = race(
        lambda: cf.best_schemes(SEV, N, M, workers=2),
        lambda: cf.best_schemes(SEV, N, M, workers=1),
        lambda: peers.numpy_schemes(moments, N, some),
        rounds=3,
    )
    best = N - np.r_[0, np.cumsum(two.answer[0].scheme.removed + 1)[:-1]]
    assert two.answer[0].value == pytest.approx(
        peers.numpy_schemes(moments, N, best[np.newaxis])[0]
    )
    assert two.answer.type_ii.value == pytest.approx(numpy.answer[0])
    assert two.answer[0].value <= numpy.answer.min()
    report("all 10,015,005 schemes of n = 30, m = 10, on two cores", two.seconds, "s", at_most=5)
    each = numpy.seconds / len(some)
    report("the same against NumPy, scheme for scheme", each * SCHEMES / two.seconds, at_least=20)
    report("the same on one core against NumPy", each * SCHEMES / one.seconds)


def test_memory(race, report):
    def peak(m):
        search = f"cf.best_schemes(cf.SmallestExtremeValue(), {N}, {m})"
        script = (
            f"import censorfit as cf; {search}; "
            "print(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"
        )
        return int(subprocess.check_output([sys.executable, "-c", script])) / 1024

    many, few = race(lambda: peak(M), lambda: peak(4), rounds=1)
    report(
        "peak memory for 10,015,005 schemes, less that for 3,654",
        many.answer - few.answer,
        "MB",
        at_most=10,
    )
