"""Times censorfit and its peers in turn, and prints each ratio beside its target."""

import os
import platform
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

import pytest
from threadpoolctl import threadpool_limits

import censorfit as cf

FIGURES = []


class Lap(NamedTuple):
    seconds: float
    answer: object


def timed(job):
    start = time.perf_counter()
    answer = job()
    return Lap(time.perf_counter() - start, answer)


@pytest.fixture(autouse=True)
def _one_blas_thread():
    with threadpool_limits(1):
        yield


@pytest.fixture
def one_core():
    """For calls that take no `workers`."""
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, [min(cores)])
    yield
    os.sched_setaffinity(0, cores)


@pytest.fixture
def race(benchmark):
    """Gives the best lap of each job. They alternate, so that a busy spell slows all alike."""

    def run(ours, *peers, rounds=9):
        laps = [None] * len(peers)

        def run_peers():
            for i, peer in enumerate(peers):
                lap = timed(peer)
                if laps[i] is None or lap.seconds < laps[i].seconds:
                    laps[i] = lap

        answer = benchmark.pedantic(ours, setup=run_peers, rounds=rounds)
        return Lap(benchmark.stats.stats.min, answer), *laps

    return run


@pytest.fixture
def report(benchmark):
    def add(label, value, unit="×", *, at_least=None, at_most=None):
        verdict = ""
        if at_least is not None:
            verdict = f"target ≥ {at_least:,}: {'met' if value >= at_least else 'MISSED'}"
        if at_most is not None:
            verdict = f"target ≤ {at_most:,}: {'met' if value <= at_most else 'MISSED'}"
        benchmark.extra_info[label] = value
        digits = 0 if value >= 100 else 1 if value >= 10 else 2
        FIGURES.append(f"{label:<72}{value:>10,.{digits}f} {unit:<3} {verdict}".rstrip())

    return add


@pytest.fixture
def two_cores(race, report):
    """Gives the answers of `job(work, workers)` on two cores and on one.

    Two unrelated halves, run at once, show how much the machine itself can gain.
    """

    def run(label, job, whole, halves):
        with ThreadPoolExecutor(2) as pool:
            two, one, apart = race(
                lambda: job(whole, workers=2),
                lambda: job(whole, workers=1),
                lambda: list(pool.map(lambda half: job(half, workers=1), halves)),
                rounds=40,
            )
        control = one.seconds / apart.seconds
        report(f"{label}: two unrelated halves at once against one core", control)
        report(f"{label}: two cores against one", one.seconds / two.seconds, at_least=1.8)
        return two.answer, one.answer

    return run


def processor():
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    names = (line.partition(": ")[2] for line in lines if line.startswith("model name"))
    return next(names, platform.machine())


def pytest_terminal_summary(terminalreporter):
    terminalreporter.section(f"{processor()}, {cf.instruction_set()}")
    for line in FIGURES:
        terminalreporter.line(line)
