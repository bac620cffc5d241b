"""Control variates, and the fast paths of studies and arrays."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from cases import FAMILIES, GAPS, PLAN, complete, to_fit
from crosscheck_formulas import Burr
from numpy.testing import assert_allclose

import censorfit as cf


def quartiles(x):
    return {
        "loc": (x[:, 3] + x[:, -4]) / 2,
        "scale": np.where(x[:, 0] < -2.2, np.nan, x[:, -3] - x[:, 2]) / 2,
    }


@pytest.mark.parametrize(
    ("family", "plan", "method", "estimate", "gain"),
    [
        (cf.Gumbel(), GAPS, "mle", None, 100),
        (cf.Weibull(2), complete(30), "amle-quadratic", None, 10),
        (cf.Normal(), GAPS, "mps", None, 50),
        (cf.Normal(), GAPS, quartiles, None, 5),
        (cf.Gumbel(), complete(20), "lmoments", None, 1000),
        (Burr(2, 8), PLAN, "mle", ["scale"], 100),
        (Burr(2, 3), complete(80), "mle", ["c", "k"], 3),
        (cf.Normal(), cf.TypeI(60, 0.5), "mle", None, 5),
        (cf.Logistic(), cf.Inspection(100, [-1, 0, 1], 0.2), "mle", None, 5),
    ],
    ids=lambda x: getattr(x, "__name__", str(x)),
)
def test_unbiased_with_an_honest_error(family, plan, method, estimate, gain):
    def run(replications, seed, reduce):
        return cf.simulate(
            family, plan, method, replications, estimate=estimate, rng=seed, reduce_variance=reduce
        )[-1]

    long, plain = run(400_000, 99, False), run(4000, 0, False)
    rows = [run(4000, seed, True) for seed in range(40)]
    mse, bias, errors = np.transpose([(row.mse, row.bias, row.mse_se) for row in rows])
    assert all(row.variance_reduced for row in rows)
    assert abs(mse.mean() - long.mse) < 3.5 * np.hypot(long.mse_se, mse.std() / np.sqrt(40))
    assert abs(bias.mean() - long.bias) < 3.5 * np.hypot(
        np.sqrt(long.variance / 400_000), bias.std() / np.sqrt(40)
    )
    assert mse.std() < 1.4 * np.sqrt(np.mean(errors**2))
    assert mse.std() > 0.6 * np.median(errors) or np.median(errors) < 1e-6 * long.mse
    assert (plain.mse_se / np.median(errors)) ** 2 > gain


def test_linear_methods_come_out_exact():
    study = cf.simulate(cf.Logistic(), GAPS, ["blue", "amle"], 2000, rng=1, reduce_variance=True)
    assert [row.mse for row in study] == pytest.approx(
        [row.mse for row in cf.exact_mse(cf.Logistic(), GAPS, ["blue", "amle"])], rel=1e-7
    )


def test_the_result_does_not_depend_on_who_computes_it():
    def run(**options):
        return cf.simulate(
            cf.Normal(),
            [GAPS, complete(20)],
            ["mle", quartiles],
            20_001,
            rng=1,
            reduce_variance=True,
            **options,
        )

    with ThreadPoolExecutor(2) as pool:
        assert run(workers=1) == run(workers=3) == run(executor=pool)


@pytest.mark.filterwarnings("ignore:the MSE looks infinite")
@pytest.mark.parametrize(("family", "replications"), [(cf.GEV(xi=0.4), 5000), (cf.Gumbel(), 500)])
def test_it_falls_back_and_says_so(family, replications):
    with pytest.warns(cf.FitWarning, match="fell back"):
        study = cf.simulate(family, complete(20), "amle", replications, rng=1, reduce_variance=True)
    assert study[1].mse == pytest.approx(
        cf.simulate(family, complete(20), "amle", replications, rng=1)[1].mse
    )


@pytest.mark.parametrize("interval", ["wald", "profile"])
@pytest.mark.parametrize("family", FAMILIES, ids=repr)
@pytest.mark.filterwarnings("ignore::censorfit.FitWarning")
def test_intervals_across_lanes_are_those_of_single_fits(family, interval, instruction_set):
    t = family.ppf(0.3)
    study = cf.simulate(
        family, PLAN, "mle", 200, reliability=t, quantiles=0.9, interval=interval, rng=1
    )
    fits = cf.fit(cf.sample(family, PLAN, 200, rng=1), to_fit(family), PLAN)
    ends = [
        *(fits.interval(name, method=interval) for name in fits.parameters),
        fits.reliability_interval(t, method=interval),
        fits.quantile_interval(0.9, method=interval),
    ]
    for row, (low, high) in zip(study, ends, strict=True):
        assert row.mean_length == pytest.approx(np.nanmean(high - low), rel=1e-6)
        assert row.coverage == pytest.approx(
            np.mean(((low <= row.truth) & (row.truth <= high))[fits.ok])
        )


@pytest.mark.parametrize("family", FAMILIES, ids=repr)
def test_large_arrays_match_single_values(family, instruction_set):
    p = np.r_[
        0, 1, np.nan, 5e-324, np.geomspace(1e-300, 0.5, 100), 1 - np.geomspace(1e-15, 0.5, 30)
    ]
    x = np.r_[family.ppf(p, 0, 3), family.isf(p, 0, 3), -np.inf, np.inf, -1e300, 1e300]
    for name in ("pdf", "logpdf", "cdf", "logcdf", "sf", "logsf", "ppf", "isf"):
        function, at = getattr(family, name), p if name in ("ppf", "isf") else x
        # Near a moving end, the last bit of z decides the value.
        ends = [end for end in family.ppf([0, 1], 0, 3) if 0 < abs(end) < np.inf]
        inside = at[~np.isclose(at, ends[0], rtol=1e-3)] if ends else at
        assert_allclose(
            function(inside, 0, 3),
            [function(value, 0, 3) for value in inside],
            rtol=2e-12,
            atol=1e-14 * (name in ("logpdf", "ppf", "isf")),
        )


@pytest.mark.parametrize("size", [2, 3, 17, 50, 129])
def test_unsorted_rows(size, instruction_set):
    x = np.random.default_rng(1).gumbel(size=(70, size))
    assert np.array_equal(
        *(cf.fit(rows, cf.Gumbel(), method="amle").scale for rows in (x, np.sort(x)))
    )


@pytest.mark.filterwarnings("ignore::censorfit.FitWarning")
@pytest.mark.parametrize("n", [12, 25, 50])
@pytest.mark.parametrize(
    "family",
    [
        cf.GEV(xi=0.2),
        cf.GEV(c=0.4),
        cf.ExponentiatedLogistic(2),
        cf.Gamma(2),
        cf.GeneralizedPareto(0.1),
    ],
    ids=repr,
)
def test_the_shape_search_across_lanes_finds_the_careful_answer(family, n):
    x, free = cf.sample(family, complete(n), 1000, rng=1), type(family)()
    fits, estimator = cf.fit(x, free), cf.Estimator(free, complete(n))
    careful = [estimator.estimate(row) for row in x]
    assert fits.status.tolist() == [e.status for e in careful]
    assert_allclose(fits.shape, [e.shape for e in careful], rtol=1e-6, atol=1e-7)
