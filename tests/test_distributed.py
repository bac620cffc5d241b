import multiprocessing
import pickle
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest
from cases import FAMILIES, GAPS, MINUTES, PLAN, complete
from dask.distributed import Client

import censorfit as cf


def study(replications=50_003, **options):
    return cf.simulate(
        FAMILIES[0],
        [GAPS, PLAN, complete(20)],
        ["amle", "mle"],
        replications,
        reliability=0.5,
        rng=1,
        **options,
    )


def test_a_process_pool_gives_the_local_result(instruction_set):
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        assert study(executor=pool, interval="wald") == study(interval="wald")


def test_an_error_in_a_task_reaches_the_caller():
    with ThreadPoolExecutor(2) as pool, pytest.raises(ValueError, match="cannot estimate"):
        cf.simulate(cf.GEV(c=0), GAPS, "amle", estimate=("shape", "scale"), executor=pool)


def test_a_dask_cluster_survives_the_loss_of_a_worker():
    cluster = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": None,
    }
    with Client(**cluster) as client, ThreadPoolExecutor(1) as background:
        running = background.submit(study, 2_000_000, executor=client.get_executor())
        while not (busy := [address for address, keys in client.processing().items() if keys]):
            assert not running.done()
            time.sleep(0.01)
        victim = next(w for w in client.cluster.workers.values() if w.worker_address == busy[0])
        client.sync(victim.process.process.kill)
        assert running.result() == study(2_000_000)
        assert busy[0] not in client.nthreads()


def test_public_objects_pickle():
    fit = cf.fit(MINUTES, cf.Weibull(), PLAN)
    field = cf.Censored([1, 2, 3], [1, 2.5, np.inf])
    things = [
        *FAMILIES,
        cf.GEV(),
        GAPS,
        PLAN,
        field,
        fit,
        cf.fit(field, cf.Weibull()),
        cf.fit(cf.sample(cf.Normal(), GAPS, 70_000, rng=1), cf.Normal(), GAPS),
        fit.interval("shape"),
        fit.goodness_of_fit(),
        cf.Estimator(cf.Normal(), GAPS, "blue", loc=1),
        cf.coefficients(cf.Normal(), PLAN),
        cf.order_moments(cf.Normal(), PLAN),
        cf.rank_families(MINUTES, [cf.Weibull(), cf.LogNormal()], PLAN),
        study(100),
        cf.FitError("why", cf.Status.NO_ROOT),
    ]
    for thing in things:
        assert repr(pickle.loads(pickle.dumps(thing))) == repr(thing)
    assert pickle.loads(pickle.dumps(fit)).interval("scale") == fit.interval("scale")
