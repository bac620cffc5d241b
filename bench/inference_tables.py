"""Prints the tables of docs/inference.md: all of them, or those named as arguments."""

import sys
import warnings

import numpy as np
from standard import FIRST_TEN, SEV, complete

import censorfit as cf

SAMPLES = 40_000
INTERVALS = ["wald-symmetric", "wald", "bootstrap", "profile", "exact"]
PLAN = cf.Progressive("0*2, 3, 0, 3, 0*2, 5")


def line(*cells):
    print("|", " | ".join(cells), "|")


def describe(scheme):
    kind = "removals" if isinstance(scheme, cf.Progressive) else "ranks"
    return f"{kind} `{scheme}`, n = {scheme.n}"


def missed(interval, truth, ok):
    """In percent: the interval lies wholly above the truth, and wholly below it."""
    given = ok & ~np.isnan(interval.low)
    above, below = (interval.low > truth)[given].mean(), (interval.high < truth)[given].mean()
    return f"{100 * above:.1f}, {100 * below:.1f}"


def misses():
    line("Fit", "Scheme", "Quantity", *(f"`{name}`" for name in INTERVALS))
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


def power():
    rng = np.random.default_rng(1)
    sources = {
        "Weibull (the null)": lambda size: rng.weibull(2, size),
        "Log-normal": lambda size: rng.lognormal(0, 1, size),
        "Fréchet": lambda size: 1 / rng.weibull(2, size),
    }
    line("Scheme", *sources)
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
    for table in (misses, power):
        if table.__name__ in sys.argv or len(sys.argv) == 1:
            table()
            print()
