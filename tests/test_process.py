"""Threads, forks, signals and scarce resources. Each leaves the process usable."""

import os
import subprocess
import sys
import textwrap
from concurrent.futures import ThreadPoolExecutor

import pytest
from cases import GAPS

import censorfit as cf

PRELUDE = """
import os, resource, signal, sys, threading
import numpy as np
import censorfit as cf
family, scheme = cf.ExponentiatedExtremeValue(1.5), cf.MultiplyTypeII("2~6 10~19", 20)
def study():
    return cf.simulate(family, scheme, "amle", 100_000, rng=1, workers=4)
expected = study()
def raises(kind, call):
    try:
        call()
    except kind:
        return True
    return False
def cap_memory(extra):
    in_use = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
    resource.setrlimit(resource.RLIMIT_AS, (in_use + extra, resource.RLIM_INFINITY))
"""
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")


def survives(code, **environment):
    script = PRELUDE + textwrap.dedent(code) + "\nassert study() == expected\nprint('usable')"
    # The calls under test would run for hours, so the timeout only catches a hang.
    done = subprocess.run(
        [sys.executable, "-c", script],
        capture_output=True,
        text=True,
        timeout=120,
        env=os.environ | environment,
    )
    assert (done.stdout, done.stderr) == ("usable\n", "")


def test_many_python_threads_share_one_estimator():
    estimator = cf.Estimator(cf.Gumbel(), GAPS)

    def work(seed):
        fits = estimator.fit(cf.sample(cf.Gumbel(), GAPS, 3000, rng=seed))
        return fits.interval("scale", replications=2000).low.tolist(), cf.simulate(
            cf.Gumbel(), GAPS, rng=seed
        )

    with ThreadPoolExecutor(12) as pool:
        assert list(pool.map(work, range(24))) == list(map(work, range(24)))


def test_ctrl_c_stops_every_long_call():
    survives("""
        big = cf.sample(cf.GEV(c=0.1), cf.MultiplyTypeII("1~300", 300), 20_000, rng=1)
        free, fits = cf.fit(big[0], cf.GEV()), cf.fit(big[:2000], cf.GEV())
        signal.signal(signal.SIGINT, signal.default_int_handler)
        for call in (
            lambda: cf.simulate(family, scheme, "amle", 1e14),
            lambda: cf.simulate(family, scheme, "mle", 1e14, workers=1, interval="bootstrap"),
            lambda: cf.fit(big, cf.GEV(), workers=1),
            lambda: free.interval("scale", method="bootstrap", replications=1e6),
            lambda: free.goodness_of_fit(replications=1e6),
            lambda: free.prediction_interval(replications=1e6),
            lambda: fits.goodness_of_fit(),
            lambda: fits.return_level_interval(np.arange(2, 100)[:, None]),
            lambda: family.mgf(np.zeros(10**7) + 0.5),
        ):
            # The timer's thread can only run if the call has released the GIL.
            threading.Timer(0.1, os.kill, (os.getpid(), signal.SIGINT)).start()
            assert raises(KeyboardInterrupt, call)
    """)


def test_a_study_completes_after_fork():
    survives("""
        if os.fork() == 0:
            os._exit(int(study() != expected))
        assert os.wait()[1] == 0
    """)


@linux_only
def test_threads_that_cannot_start_change_nothing():
    survives("""
        long = cf.simulate(family, scheme, "amle", 2e6, rng=1, workers=1)
        cap_memory(4 << 20)  # Less than one more thread's stack.
        assert cf.simulate(family, scheme, "amle", 2e6, rng=1, workers=64) == long
    """)


@linux_only
def test_limits_and_failed_allocations_under_a_memory_cap():
    survives("""
        million = cf.MultiplyTypeII("1~1000000", 10**6)
        cap_memory(200 << 20)
        for call in (
            lambda: cf.Progressive("0*99999999999999"),
            lambda: cf.MultiplyTypeII("1~999999999999", 10**12),
            lambda: cf.MultiplyTypeII(range(1, 10**12), 10**12),
            lambda: cf.sample(family, scheme, 10**14),
            lambda: cf.order_moments(family, million),
            lambda: cf.fit(np.arange(9.0), family).interval("scale", replications=1e12),
        ):
            assert raises(ValueError, call)
        assert raises(MemoryError, lambda: cf.sample(family, scheme, 10**9))
        assert raises(MemoryError, lambda: cf.simulate(family, million, "amle", workers=2))
    """)


def test_the_environment_chooses_the_instruction_set():
    lowest = cf.instruction_sets()[-1]
    survives(f"assert cf.instruction_set() == {lowest!r}", CENSORFIT_SIMD=lowest)


def test_numpy_is_the_only_import():
    survives("""
        assert not {"scipy", "pandas", "matplotlib", "tqdm"} & set(sys.modules)
        sys.modules["pandas"] = None
        try:
            expected.to_pandas()
        except ImportError as error:
            assert "pip install pandas" in str(error)
        else:
            sys.exit("no error")
    """)


@pytest.mark.parametrize(
    "call",
    [
        "cf.simulate(family, scheme, 'amle', 10**13, workers=2)",
        "cf.simulate(family, scheme, lambda x: {'loc': np.sort(x)[:, 0]}, 10**13, "
        "estimate=['loc'])",
        "family.cdf(np.zeros(1000))",
        "cf.fit(np.arange(30.0), cf.GEV()).interval('shape')",
    ],
)
def test_a_daemon_thread_does_not_abort_the_exit(call):
    script = f"""{PRELUDE}
import time
def work():
    while True:
        {call}
class Slow:
    def __del__(self, sleep=time.sleep):
        sleep(0.3)
slow = Slow()
sys.modules["keeps the exit slow"] = Slow()
threading.Thread(target=work, daemon=True).start()
time.sleep(0.2)
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, timeout=120)
    assert (done.returncode, done.stderr) == (0, b"")


def test_a_shutdown_that_cancels_tasks_ends_the_study():
    survives("""
        from concurrent.futures import CancelledError, ThreadPoolExecutor
        pool = ThreadPoolExecutor(1)
        threading.Timer(0.5, lambda: pool.shutdown(cancel_futures=True)).start()
        assert raises(CancelledError, lambda: cf.simulate(family, scheme, "amle", 10**9,
        executor=pool))
    """)


def test_a_progress_bar_leaves_the_process_as_it_was():
    survives("""
        import contextlib, io, multiprocessing
        class Terminal(io.StringIO):
            def isatty(self):
                return True
        with contextlib.redirect_stderr(Terminal()) as shown:
            cf.simulate(family, scheme, "amle", 100, progress=True)
        assert "samples" in shown.getvalue()
        assert threading.active_count() == 1
        assert multiprocessing.get_start_method(allow_none=True) is None
    """)


def test_a_task_leaves_its_workers_instruction_set_alone():
    survives("""
        import multiprocessing
        from concurrent.futures import ProcessPoolExecutor
        own = cf.instruction_set()
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            cf.use_instruction_set(cf.instruction_sets()[-1])
            assert cf.simulate(family, scheme, "amle", 100_000, rng=1, executor=pool) == study()
            assert pool.submit(cf.instruction_set).result() == own
        cf.use_instruction_set(own)
    """)
