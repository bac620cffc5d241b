import numpy as np
import peers
import pytest
from dask.distributed import Client
from numba_peer import numba_study
from standard import (
    FAMILY,
    METHODS,
    assert_linear_mse_is_right,
    assert_mses_agree,
    complete,
    study,
)

import censorfit as cf
from censorfit._papers import published

PAPERS = [FAMILY, cf.ExponentiatedLogistic(1.5), cf.SkewedExponential(), cf.GEV(c=0.2)]


@pytest.mark.parametrize("n", [20, 50])
@pytest.mark.parametrize("family", PAPERS, ids=repr)
def test_against_numpy(race, report, family, n):
    count = 400_000
    ours, numpy = race(
        lambda: study(count, family, complete(n)), lambda: peers.numpy_study(family, n, count)
    )
    assert_mses_agree(ours.answer, numpy.answer)
    label = f"study, {family}, n = {n}"
    report(f"{label}: a replication", ours.seconds / count * 1e9, "ns")
    target = 6 if (family, n) == (FAMILY, 20) else 3
    report(f"{label}: against NumPy", numpy.seconds / ours.seconds, at_least=target)


def test_against_numba(race, report):
    count, weights = 400_000, peers.ClosedForms(FAMILY, 20).weights
    ours, numba = race(lambda: study(count), lambda: numba_study(weights, FAMILY.shape, count))
    assert_mses_agree(ours.answer, numba.answer)
    report("standard study: against Numba", numba.seconds / ours.seconds)


def test_two_cores(two_cores):
    two, one = two_cores("standard study", study, 1_000_000, [500_000] * 2)
    assert two == one


def test_all_the_papers_tables(race, report):
    tables = published.by_table(published.published_cells())
    [lap] = race(
        lambda: [published.recompute(cells, published.REPLICATIONS, 1, 2) for cells in tables],
        rounds=1,
    )
    finite = [cell for cells in lap.answer for cell in cells if np.isfinite(cell.ours)]
    assert max(cell.difference for cell in finite) <= published.TOLERANCE
    # Only the GEV at c = -0.5 lacks the fourth moments that control variates need.
    assert {cell.family for cell in finite if cell.error > published.PRECISION} == {cf.GEV(c=-0.5)}
    report("all the papers' tables to 0.1%, on two cores", lap.seconds, "s")


def test_few_ranks_of_a_million(race, report):
    count, n = 400_000, 1_000_000
    patterns = {"first": "1~20", "last": f"{n - 19}~{n}", "spread": range(25_000, n, 50_000)}
    schemes = [cf.MultiplyTypeII(pattern, n) for pattern in patterns.values()]
    usual, *sparse = race(
        lambda: study(count), *(lambda s=s: study(count, scheme=s) for s in schemes)
    )
    for name, scheme, lap in zip(patterns, schemes, sparse, strict=True):
        rng = np.random.default_rng(1)
        gaps = rng.gamma(np.diff(np.r_[0, scheme.ranks, n + 1]), size=(count, 21)).cumsum(axis=1)
        x = peers.quantile_function(FAMILY)(gaps[:, :-1] / gaps[:, -1:])
        linear, quadratic = (cf.fit(x, FAMILY, scheme, method) for method in METHODS)
        errors = [linear.loc, linear.scale - 1, quadratic.scale - 1]
        assert_mses_agree(lap.answer, np.mean(np.square(errors), axis=1))
        label = f"study of 20 ranks in a million, {name}: time over the standard study's"
        report(label, lap.seconds / usual.seconds, at_most=5)


def test_a_dask_cluster(race, report):
    count = 500_000_000
    cluster = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1"}
    with Client(**cluster, dashboard_address=None) as client:
        client.run(cf.instruction_set)  # So that the workers have done their imports.
        dask, local = race(
            lambda: study(count, executor=client.get_executor()),
            lambda: study(count, workers=2),
            rounds=2,
        )
    assert dask.answer == local.answer
    assert_linear_mse_is_right(dask.answer)
    report("500,000,000 replications on two threads", local.seconds, "s")
    report("the same on two Dask workers: time ratio", dask.seconds / local.seconds, at_most=1.15)
