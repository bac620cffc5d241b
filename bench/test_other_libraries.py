"""Time per fit beside other libraries, on the same samples. A peer that is absent is skipped."""

import shutil
import subprocess
from pathlib import Path

import numpy as np
import peers
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from standard import FIRST_TEN, complete

import censorfit as cf

pytestmark = pytest.mark.filterwarnings("ignore")

SHARED = 20  # The samples that every library fits.
LIVES = cf.sample(cf.Weibull(1.5), FIRST_TEN, 50_000, scale=100, rng=1)
MAXIMA = cf.sample(cf.GEV(xi=0.1), complete(50), 5_000, loc=10, scale=2, rng=1)
FAILED = np.arange(20) < 10


def with_survivors(x):
    return np.r_[x, np.full(10, x[-1])]


def scipy_weibull(x):
    return stats.weibull_min.fit(peers.censored_data(x, FIRST_TEN), floc=0)


def surpyval_weibull(x):
    surpyval = pytest.importorskip("surpyval")
    scale, shape = surpyval.Weibull.fit(with_survivors(x), c=(~FAILED).astype(int)).params
    return shape, 0, scale


def lifelines_weibull(x):
    fitted = pytest.importorskip("lifelines").WeibullFitter().fit(with_survivors(x), FAILED)
    return fitted.rho_, 0, fitted.lambda_


def scipy_gev(x):
    return stats.genextreme.fit(x, 0, loc=x.mean(), scale=x.std())


JOBS = {
    "Weibull": (LIVES, cf.Weibull(), FIRST_TEN),
    "GEV": (MAXIMA, cf.GEV(), None),
}


def ours(job, rows):
    x, family, scheme = JOBS[job]
    fit = cf.fit(x[rows], family, scheme, workers=1)
    return np.transpose([fit.shape, fit.loc, fit.scale])


def compare(report, label, seconds, found, job):
    expected = ours(job, slice(SHARED))
    assert_allclose(found, expected, rtol=2e-3, atol=2e-3)
    report(f"{job}, {label}", seconds * 1e6, "µs")
    worst = np.max(np.abs(found - expected) / np.maximum(np.abs(expected), 1))
    report(f"{job}, {label}: largest difference from ours", worst * 1e6, "ppm")


@pytest.mark.parametrize("job", JOBS)
def test_censorfit(race, report, job):
    single, batch = race(
        lambda: [cf.fit(x, *JOBS[job][1:]).scale for x in JOBS[job][0][:1000]],
        lambda: ours(job, slice(None)),
    )
    assert_allclose(single.answer, batch.answer[:1000, 2], rtol=1e-8)
    report(f"{job}, censorfit, single calls", single.seconds / 1000 * 1e6, "µs")
    report(f"{job}, censorfit, a batch", batch.seconds / len(batch.answer) * 1e6, "µs")


@pytest.mark.parametrize(
    ("job", "label", "fit"),
    [
        ("Weibull", "SciPy", scipy_weibull),
        ("Weibull", "surpyval", surpyval_weibull),
        ("Weibull", "lifelines", lifelines_weibull),
        ("GEV", "SciPy", scipy_gev),
    ],
)
def test_python_peer(race, report, job, label, fit):
    (lap,) = race(lambda: [fit(x) for x in JOBS[job][0][:SHARED]], rounds=3)
    compare(report, label, lap.seconds / SHARED, np.array(lap.answer), job)


@pytest.mark.parametrize(("job", "label"), [("Weibull", "survival::survreg"), ("GEV", "evd::fgev")])
def test_r_peer(race, report, job, label):
    probe = ["Rscript", "-e", f"library({label.partition('::')[0]})"]
    if not shutil.which("Rscript") or subprocess.run(probe, capture_output=True).returncode:
        pytest.skip(f"needs R with {label}")
    command = ["Rscript", Path(__file__).with_name("peers.R"), job]
    rows = "".join(" ".join(map(repr, x)) + "\n" for x in JOBS[job][0][:SHARED].tolist())
    (lap,) = race(lambda: subprocess.check_output(command, input=rows, text=True), rounds=1)
    seconds, *numbers = map(float, lap.answer.split())
    compare(report, label, seconds, np.reshape(numbers, (-1, 3)), job)
