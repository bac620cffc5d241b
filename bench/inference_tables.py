"""Prints the tables of docs/inference.md: all of them, or those named as arguments."""

import sys
import warnings

import numpy as np
from standard import FIRST_TEN, SEV, complete

import censorfit as cf

SAMPLES, FEWER = 40_000, 10_000
INTERVALS = ["wald-symmetric", "wald", "bootstrap", "profile", "calibrated", "exact"]
PLAN = cf.Progressive("0*2, 3, 0, 3, 0*2, 5")


def line(*cells):
    print("|", " | ".join(cells), "|")


def header(*cells):
    line(*cells)
    print("|---" * len(cells) + "|")


def describe(scheme):
    kind = "removals" if isinstance(scheme, cf.Progressive) else "ranks"
    return f"{kind} `{scheme}`, n = {scheme.n}"


def missed(interval, truth, ok):
    """In percent: the interval lies wholly above the truth, and wholly below it."""
    given = ok & ~np.isnan(interval.low)
    above, below = (interval.low > truth)[given].mean(), (interval.high < truth)[given].mean()
    return f"{100 * above:.1f}, {100 * below:.1f}"


def misses():
    header("Fit", "Scheme", "Quantity", *(f"`{name}`" for name in INTERVALS))
    for source, family, scheme, parameter, p in (
        (SEV, SEV, FIRST_TEN, "scale", 0.1),
        (cf.Weibull(1), cf.Weibull(), PLAN, "shape", 0.1),
        (cf.Weibull(1), cf.Weibull(), cf.MultiplyTypeII("1~3", 10), "scale", 0.1),
        (cf.Normal(), cf.Normal(), cf.MultiplyTypeII("2~4 7~9", 12), "loc", 0.1),
        (cf.SkewedExponential(), cf.SkewedExponential(), complete(12), "loc", 0.1),
        (cf.GEV(xi=0.1), cf.GEV(), complete(20), "shape", 0.99),
        (cf.GEV(xi=0.1), cf.GEV(), complete(50), "shape", 0.99),
        (cf.ExponentiatedLogistic(2), cf.ExponentiatedLogistic(), complete(50), "shape", 0.99),
    ):
        x = cf.sample(source, scheme, SAMPLES, rng=1)
        truth = {"shape": source.shape, "loc": 0, "scale": 1}[parameter]
        cells = []
        for name in INTERVALS:
            # Each bootstrap of a free shape refits every resample.
            costly = name == "bootstrap" and len(cf.fit(x[:1], family, scheme).parameters) == 3
            fits = cf.fit(x[:2000] if costly else x, family, scheme)
            options = {"method": name} | ({"replications": 399} if costly else {})
            try:
                first = missed(fits.interval(parameter, **options), truth, fits.ok)
                second = missed(fits.quantile_interval(p, **options), source.ppf(p), fits.ok)
            except ValueError:
                first = second = ""
            cells.append((first, second))
        firsts, seconds = zip(*cells, strict=True)
        line(f"`{family}`", describe(scheme), parameter, *firsts)
        line("", "", f"{p:.0%} quantile", *seconds)


def calibration():
    """On samples that NumPy draws. Each cell has the profile interval, then the calibrated one."""
    rng = np.random.default_rng(1)

    def cells(fits, *questions):
        return [
            " → ".join(
                missed(getattr(fits, call)(at, method=name), truth, fits.ok)
                for name in ("profile", "calibrated")
            )
            for call, at, truth in questions
        ]

    header("Family", "Plan", "Expected failures", "Shape", "10% quantile", "Reliability of 0.9")
    for source in (cf.Weibull(2), cf.LogNormal(1)):
        for n, most, failures in (
            (20, 20, 3),
            (20, 20, 5),
            (20, 20, 10),
            (100, 100, 3),
            (100, 100, 10),
            (20, 5, 3),
            (30, 10, 8),
        ):
            time, b10 = source.ppf([failures / n, 0.1])
            plan = (
                cf.TypeI(n, time)
                if most == n
                else cf.Hybrid(cf.MultiplyTypeII(f"1~{most}", n), time)
            )
            lives = source.ppf(np.sort(rng.random((SAMPLES, n)))[:, :most])
            fits = cf.fit(np.where(lives <= time, lives, np.nan), type(source)(), plan)
            questions = [
                ("interval", "shape", source.shape),
                ("quantile_interval", 0.1, b10),
                ("reliability_interval", b10, 0.9),
            ]
            name = f"Type-I, n = {n}" if most == n else f"hybrid, {most} of {n}"
            line(
                type(source).__name__,
                name,
                f"{np.minimum((lives <= time).sum(axis=1), most).mean():.1f}",
                *cells(fits, *questions),
            )
    print()
    header("GEV", "n", "With no estimate", "Shape", "100-year level")
    for xi in (-0.2, 0.1, 0.3):
        for n in (20, 40):
            source = cf.GEV(xi=xi)
            fits = cf.fit(source.ppf(rng.random((SAMPLES, n))), cf.GEV())
            questions = [
                ("interval", "shape", -xi),
                ("return_level_interval", 100, source.ppf(0.99)),
            ]
            line(f"xi = {xi}", str(n), f"{1 - fits.ok.mean():.1%}", *cells(fits, *questions))


def others():
    """Default intervals under the other plans and methods, prediction, and the size of the test."""
    rng, source, ten = np.random.default_rng(1), cf.Weibull(2), cf.Progressive("1*10")
    header("Weibull fit under", "Shape", "10% quantile", "A new unit", "Rejected at 5%")
    for plan in (
        cf.TypeI(20, 0.7),
        cf.Hybrid(ten, 0.8, at_least=8),
        cf.Adaptive(ten, 0.7),
        cf.Inspection(50, [0.4, 0.8, 1.2], 0.1),
        cf.RandomCensoring(20, cf.Exponential(), scale=2),
    ):
        x = cf.sample(source, plan, SAMPLES, rng=1)
        fits, some = cf.fit(x, cf.Weibull(), plan), cf.fit(x[:FEWER], cf.Weibull(), plan)
        new = some.prediction_interval(replications=999)
        pvalue = some.goodness_of_fit(replications=199).pvalue[some.ok]
        line(
            f"`{plan!r}`",
            missed(fits.interval("shape"), 2, fits.ok),
            missed(fits.quantile_interval(0.1), source.ppf(0.1), fits.ok),
            missed(new, rng.weibull(2, FEWER), some.ok),
            f"{np.mean(pvalue <= 0.05):.1%}",
        )
    print()
    header("Other intervals", "Misses")
    lives = np.sort(rng.weibull(2, (FEWER, 20)))
    fits = cf.fit(np.where(lives <= 0.7, lives, np.nan), cf.Weibull(), cf.TypeI(20, 0.7))
    for rank in (15, 20):
        ends = fits.prediction_interval(rank, replications=999)
        line(
            f"Failure number {rank}, under that `TypeI`", missed(ends, lives[:, rank - 1], fits.ok)
        )
    source = cf.GEV(xi=0.1)
    for method, count, options in (
        ("mps", SAMPLES, {}),
        ("mps", FEWER, {"method": "calibrated"}),
        ("lmoments", 2000, {"replications": 399}),
        ("lmoments", FEWER, {"method": "calibrated"}),
    ):
        fits = cf.fit(source.ppf(rng.random((count, 30))), cf.GEV(), method=method)
        ends = fits.return_level_interval(100, **options)
        line(
            f"100-year level of 30 GEV values by `{method}`, `{ends.method}`",
            missed(ends, source.ppf(0.99), fits.ok),
        )


def power():
    rng = np.random.default_rng(1)
    sources = {
        "Weibull (the null)": lambda size: rng.weibull(2, size),
        "Log-normal": lambda size: rng.lognormal(0, 1, size),
        "Fréchet": lambda size: 1 / rng.weibull(2, size),
    }
    header("Scheme", *sources)
    for ranks, n in (("1~10", 20), ("1~20", 20), ("1~25", 50), ("1~50", 50)):
        scheme = cf.MultiplyTypeII(ranks, n)
        shares = []
        for draw in sources.values():
            x = np.sort(draw((SAMPLES, n)))[:, scheme.ranks - 1]
            test = cf.fit(x, cf.Weibull(), scheme).goodness_of_fit(replications=100_000)
            shares.append(f"{np.mean(test.pvalue <= 0.05):.1%}")
        line(describe(scheme), *shares)


if __name__ == "__main__":
    warnings.simplefilter("ignore", cf.FitWarning)  # Failed fits and poor methods are the subject.
    for table in (misses, calibration, others, power):
        if table.__name__ in sys.argv or len(sys.argv) == 1:
            table()
            print()
