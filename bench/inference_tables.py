"""Prints the coverage and power tables of docs/inference.md."""

import warnings

import numpy as np
from standard import FIRST_TEN, SEV, complete

import censorfit as cf

SAMPLES = 40_000
INTERVALS = ["wald-symmetric", "wald", "profile", "exact"]
PLAN = cf.Progressive("0*2, 3, 0, 3, 0*2, 5")


def line(*cells):
    print("|", " | ".join(cells), "|")


def describe(scheme):
    kind = "removals" if isinstance(scheme, cf.Progressive) else "ranks"
    return f"{kind} `{scheme}`, n = {scheme.n}"


def coverage():
    line("Family", "Scheme", "Quantity", *(f"`{name}`" for name in INTERVALS))
    for family, scheme, parameter in (
        (SEV, FIRST_TEN, "scale"),
        (cf.Weibull(1), PLAN, "shape"),
        (cf.Weibull(1), cf.MultiplyTypeII("1~3", 10), "scale"),
        (cf.Normal(), cf.MultiplyTypeII("2~4 7~9", 12), "loc"),
        (cf.GEV(xi=0.2), complete(12), "scale"),
    ):
        studies = [
            cf.simulate(family, scheme, "mle", SAMPLES, quantiles=0.1, interval=name, rng=1)
            for name in INTERVALS
        ]
        for name, label in ((parameter, parameter), ("quantile(0.1)", "10% quantile")):
            shares = [next(r.coverage for r in study if r.parameter == name) for study in studies]
            first = (f"`{family}`", describe(scheme)) if name == parameter else ("", "")
            line(*first, label, *(f"{share:.1%}" for share in shares))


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
    warnings.simplefilter("ignore", cf.FitWarning)  # Some of these MSEs are infinite.
    coverage()
    print()
    power()
