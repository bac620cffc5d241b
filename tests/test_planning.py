"""Questions that come before a test."""

import csv
import itertools
import math
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pytest
from crosscheck_formulas import Burr
from scipy import stats

import censorfit as cf
from censorfit._cli import main

SEV = cf.SmallestExtremeValue()
REFERENCE = list(
    csv.DictReader(
        (Path(__file__).parent / "data" / "optimal_schemes.csv").read_text().splitlines()
    )
)


def criterion_of(row):
    name = row["criterion"]
    return (
        {"quantile": float(name[5:])}
        if name.startswith("var_q")
        else {"criterion": name.removesuffix("_cov")}
    )


@pytest.mark.parametrize(
    "row", REFERENCE, ids=lambda row: f"{row['n']}-{row['m']}-{row['criterion']}"
)
def test_the_reference_optima(row):
    job = (SEV, int(row["n"]), int(row["m"]))
    best = cf.best_schemes(*job, **criterion_of(row))
    assert [best[0].value, best[1].value, best.type_ii.value] == pytest.approx(
        [float(row[f"{name}_value"]) for name in ("best", "second_best", "type2")], rel=2e-8
    )
    assert best.exhaustive
    assert best[0].scheme == cf.Progressive(row["best_removals"]) or row["criterion"] == "var_q0.5"
    local = cf.best_schemes(*job, **criterion_of(row), max_exhaustive=0)
    assert (local[0].value, local.exhaustive) == (pytest.approx(best[0].value, rel=1e-3), False)


@pytest.mark.parametrize(
    ("family", "estimate"),
    [
        (cf.Normal(), None),
        (cf.Weibull(2), None),
        (cf.GEV(xi=0.1), ("shape", "loc", "scale")),
        (Burr(2, 3), ("c", "k")),
        (cf.Exponential(), None),
    ],
    ids=str,
)
def test_a_small_search_matches_a_loop(family, estimate):
    schemes = [cf.Progressive(r) for r in itertools.product(range(5), repeat=4) if sum(r) == 4]
    inverses = {
        s: np.linalg.inv(cf.fisher_information(family, s, scale=2, estimate=estimate))
        for s in schemes
    }
    for criterion, measure in (("det", np.linalg.det), ("trace", np.trace)):
        best = cf.best_schemes(family, 8, 4, criterion, keep=100, scale=2, estimate=estimate)
        assert {r.scheme: r.value for r in best} == pytest.approx(
            {s: measure(v) for s, v in inverses.items()}, rel=1e-8
        )
    assert [r.mean_duration for r in best] == pytest.approx(
        [2 * cf.order_moments(family, r.scheme).mean[-1] for r in best]
    )


@pytest.mark.parametrize(("n", "m"), [(9, 2), (9, 3), (11, 6), (12, 9), (14, 11)])
def test_every_scheme_is_rated_once(n, m):
    found = cf.best_schemes(SEV, n, m, keep=10_000)
    assert len({r.scheme for r in found}) == len(found) == math.comb(n - 1, m - 1)
    for rated in found[::7]:
        information = cf.fisher_information(SEV, rated.scheme)
        assert rated.value == pytest.approx(1 / np.linalg.det(information), rel=1e-8)
        assert rated.mean_duration == pytest.approx(cf.order_moments(SEV, rated.scheme).mean[-1])
    [shortest] = cf.best_schemes(SEV, n, m, max_duration=found.type_ii.mean_duration)
    assert shortest.scheme == found.type_ii.scheme


def test_the_variance_of_a_quantile():
    best = cf.best_schemes(cf.Weibull(2), 12, 5, quantile=0.05, scale=3)[0]
    hazard = -np.log(0.95)
    gradient = hazard**0.5 * np.array([-3 * np.log(hazard) / 4, 1])
    assert best.value == pytest.approx(
        gradient
        @ np.linalg.solve(cf.fisher_information(cf.Weibull(2), best.scheme, scale=3), gradient)
    )


@pytest.mark.parametrize("limit", [0.7, 0.85, 1.0, 1.2])
@pytest.mark.parametrize(
    "options", [{"quantile": 0.05}, {"criterion": "det"}, {"criterion": "trace"}], ids=str
)
def test_a_limit_on_the_duration(limit, options):
    job = (cf.Weibull(2), 20, 6)
    best = cf.best_schemes(*job, max_duration=limit, workers=3, **options)
    assert max(r.mean_duration for r in best) <= limit
    assert best[:] == cf.best_schemes(*job, max_duration=limit, workers=1, **options)[:]
    assert best[0].value <= min(r.value for r in best.frontier if r.mean_duration <= limit)
    assert cf.best_schemes(*job, max_duration=limit, max_exhaustive=0, **options)[
        0
    ].value == pytest.approx(best[0].value, rel=1e-3)


def test_the_ends_of_the_range():
    assert [str(r.scheme) for r in cf.best_schemes(SEV, 5, 5)] == ["0*5"]
    assert [str(r.scheme) for r in cf.best_schemes(cf.Exponential(), 5, 1)] == ["4"]
    large = cf.best_schemes(SEV, 80, 30)
    assert (large.exhaustive, large[0].efficiency > 1) == (False, True)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: cf.best_schemes(SEV, 5, 6), "at most n, which is 5"),
        (lambda: cf.best_schemes(SEV, 5, 1), "at least 2"),
        (
            lambda: cf.best_schemes(cf.Exponential(), 4, 2, max_duration=0.5),
            "shortest takes 0.5833",
        ),
        (lambda: cf.best_schemes(SEV, 9, 3, "trace", quantile=0.1), "or else"),
        (lambda: cf.best_schemes(cf.Weibull(), 9, 3), "no shape"),
        (lambda: cf.demonstration_time(0.9, n=2, failures=2), "from 3"),
        (lambda: cf.demonstration_units(1), "strictly between"),
        (
            lambda: cf.sample_size(SEV, lambda n: cf.TypeI(n, 0), 1e-9, quantile=0.1),
            "narrowest is about",
        ),
        (lambda: cf.scale_lower_bound(cf.Censored([1], [1]), cf.Weibull(2)), "hold a failure"),
        (lambda: cf.scale_lower_bound(cf.Censored([1], [np.inf]), cf.Normal()), "lifetimes"),
    ],
)
def test_impossible_requests(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_the_sample_size_of_an_exponential_test():
    def width(n):
        total = stats.gamma.median(n)
        return np.log(2) * total * (1 / stats.gamma.ppf(0.025, n) - 1 / stats.gamma.ppf(0.975, n))

    found = cf.sample_size(
        cf.Exponential(), lambda n: cf.MultiplyTypeII(f"1~{n}", n), 0.5, quantile=0.5
    )
    assert abs(found.n - next(n for n in range(2, 99) if width(n) <= 0.5)) <= 1
    assert (found.by_information, found.method) == (
        np.ceil((2 * 1.959964 * np.log(2) / 0.5) ** 2),
        "exact",
    )


def test_the_sample_size_holds_on_new_samples():
    found = cf.sample_size(
        cf.Weibull(2),
        lambda n: cf.TypeI(n, 0.7),
        0.25,
        reliability=0.4,
        assurance=0.8,
        replications=1000,
    )
    low, high = cf.fit(
        cf.sample(cf.Weibull(2), found.plan, 2000, rng=7), cf.Weibull(), found.plan
    ).reliability_interval(0.4)
    assert (np.mean(high - low <= 0.25), found.method) == (
        pytest.approx(0.8, abs=0.07),
        "calibrated",
    )


def test_demonstration_tests():
    assert (cf.demonstration_units(0.999), cf.demonstration_units(0.999, lives=3)) == (2995, 999)
    for failures, shape in itertools.product((0, 2, 150), (0.7, 3)):
        n, fails = (
            cf.demonstration_units(0.95, 0.9, failures=failures, lives=1.5, shape=shape),
            1 - 0.95 ** (1.5**shape),
        )
        assert stats.binom.cdf(failures, n, fails) <= 0.1 < stats.binom.cdf(failures, n - 1, fails)
        time = cf.demonstration_time(0.95, 0.9, n=n, failures=failures, life=100, shape=shape)
        assert stats.binom.cdf(failures, n, 1 - 0.95 ** ((time / 100) ** shape)) == pytest.approx(
            0.1
        )


def test_bounds_with_no_failure():
    bound = cf.scale_lower_bound(
        cf.Censored.from_times([1500], [0], counts=[12]), cf.Weibull(shape=2)
    )
    assert (bound, bound.reliability(1500), bound.quantile(1 - 0.05 ** (1 / 12))) == pytest.approx(
        (3002.136, 0.05 ** (1 / 12), 1500)
    )
    late = cf.Censored.from_times([5, 9], [0, 0], [2, 3], entry=[0, 4])
    law = stats.lognorm(0.5, scale=cf.scale_lower_bound(late, cf.LogNormal(0.5), 0.9))
    assert law.sf(5) ** 2 * (law.sf(9) / law.sf(4)) ** 3 == pytest.approx(0.1)


@pytest.mark.parametrize(
    ("command", "status", "words"),
    [
        ("schemes --family smallest-extreme-value --n 20 --m 10", 0, "0*2, 10, 0*7"),
        ("schemes --family normal --n 5 --m 10", 2, "which is 5"),
        ("size --family exponential --quantile 0.5 --width 0.5 --failing 0.5", 0, "exact interval"),
        ("demonstrate --reliability 0.999", 0, "2,995 units"),
        ("demonstrate --reliability 0.999 --life 100 --time 300 --shape 1", 0, "999 units"),
        ("demonstrate --reliability 0.999 --n 999", 2, "--shape"),
    ],
)
def test_the_command_line(command, status, words, capsys):
    assert main(["plan", *command.split()]) == status
    assert words in "".join(capsys.readouterr())


def test_no_legend_covers_data():
    fit = cf.fit(np.random.default_rng(1).gumbel(size=40), cf.Gumbel())
    axes = [
        getattr(cf.plot, name)(fit)
        for name in ("density", "hazard", "probability", "reliability", "return_level")
    ]
    assert sum(bar.get_width() * bar.get_height() for bar in axes[0].patches) == pytest.approx(1)
    axes += [
        cf.plot.schemes(cf.best_schemes(cf.Weibull(2), 15, 5)),
        cf.plot.mse(cf.simulate(SEV, [cf.Progressive("0*9")] * 6, ["mle", "amle"], rng=1)),
    ]
    for ax in axes:
        ax.figure.canvas.draw()
        box = ax.get_legend().get_window_extent()
        assert not any(
            box.count_contains(line.get_transform().transform(line.get_xydata()))
            for line in ax.lines
        )
    plt.close("all")


@pytest.mark.parametrize("name", ["density", "hazard", "reliability"])
def test_a_curve_reaches_an_outlier(name):
    x = np.r_[np.random.default_rng(1).gumbel(size=40), 12]
    ax = getattr(cf.plot, name)(cf.fit(x, cf.Gumbel()))
    assert ax.lines[0].get_xdata().max() == 12
    plt.close("all")
