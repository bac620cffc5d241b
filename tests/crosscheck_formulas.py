"""Defined families against likelihoods written out by hand, and SciPy's optimisers.

`python tests/crosscheck_formulas.py 600` runs that many problems. The test suite runs the first
few.
"""

import itertools
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np
import oracle
from scipy import optimize, special, stats

import censorfit as cf

POSITIVE = (0, np.inf)
FAULTS = ("missed", "no maximum", "wrong height", "too early", "too late")


def _define(name, shapes, support=POSITIVE, **formula):
    return cf.define_family(
        name, shapes=dict.fromkeys(shapes.split(), POSITIVE), support=support, **formula
    )


Burr = _define("Burr", "c k", cdf=lambda z, c, k: 1 - (1 + z**c) ** -k)
ExpWeibull = _define("ExpWeibull", "a c", cdf=lambda z, a, c: (1 - np.exp(-(z**c))) ** a)
Kumaraswamy = _define("Kumaraswamy", "a b", (0, 1), cdf=lambda z, a, b: 1 - (1 - z**a) ** b)
Chen = _define("Chen", "lam beta", cdf=lambda z, lam, beta: 1 - np.exp(lam * (1 - np.exp(z**beta))))
Gompertz = _define("Gompertz", "c", sf=lambda z, c: np.exp(-c * (np.exp(z) - 1)))
Lindley = _define("Lindley", "t", cdf=lambda z, t: 1 - (1 + t * z / (1 + t)) * np.exp(-t * z))


def _exp_weibull(z, a, c):
    log_root = np.where(z**c < 1e-17, c * np.log(z), oracle.log1mexp(-(z**c)))
    return np.log(a * c / z) + c * np.log(z) - z**c + (a - 1) * log_root, oracle.log1mexp(
        a * log_root
    )


def _burr(z, c, k):
    spread = np.logaddexp(0, c * np.log(z))
    return np.log(c * k / z) + c * np.log(z) - (k + 1) * spread, -k * spread


def _pareto(z, c):
    log_sf = np.where(c * z > -1, -np.log1p(c * z) / c, -np.inf)
    return np.where(c * z > -1, (1 + c) * log_sf, -np.inf), log_sf


# ln f and ln S, and whether the scale is always known.
CURVES = {
    Burr: (_burr, False),
    ExpWeibull: (_exp_weibull, False),
    Kumaraswamy: (
        lambda z, a, b: (
            np.log(a * b * z ** (a - 1)) + (b - 1) * np.log1p(-(z**a)),
            b * np.log1p(-(z**a)),
        ),
        True,
    ),
    Chen: (
        lambda z, lam, b: (
            np.log(lam * b * z ** (b - 1)) + z**b - lam * np.expm1(z**b),
            -lam * np.expm1(z**b),
        ),
        True,
    ),
    Gompertz: (lambda z, c: (np.log(c) + z - c * np.expm1(z), -c * np.expm1(z)), False),
    Lindley: (
        lambda z, t: (np.log(t * t / (1 + t) * (1 + z)) - t * z, np.log1p(t * z / (1 + t)) - t * z),
        True,
    ),
    cf.Gamma: (
        lambda z, a: (
            (a - 1) * np.log(z) - z - special.gammaln(a),
            np.log(special.gammaincc(a, z)),
        ),
        False,
    ),
    cf.GeneralizedPareto: (_pareto, False),
}


class Problem:
    """Parameters are the shapes and the scale, each by its logarithm unless it can be negative."""

    def __init__(self, seed):
        rng = self.rng = np.random.default_rng(seed)
        self.kind = list(CURVES)[seed % len(CURVES)]
        self.curves, fixed = CURVES[self.kind]
        self.signed = self.kind is cf.GeneralizedPareto
        self.known = {"scale": 1} if fixed or rng.random() < 0.4 else {}
        self.truth = rng.uniform(
            -0.3, 0.6 if self.signed else 1.2, len(self.kind().shapes) + (not self.known)
        )
        *shapes, scale = self.values(self.truth)
        n = rng.integers(25, 120)
        size = rng.integers(n // 2, n + 1)
        self.scheme = [
            cf.Progressive(rng.multinomial(n - size, np.ones(size) / size)),
            cf.MultiplyTypeII(np.sort(rng.choice(n, size, replace=False)) + 1, n),
        ][rng.integers(2)]
        self.x = self.kind(*shapes).ppf(oracle.life_test(self.scheme, 1, rng)[0][0], scale=scale)
        self.rows = oracle.as_rows(self.x, self.scheme)

    def values(self, p):
        return [
            *(v if self.signed and i == 0 else np.exp(v) for i, v in enumerate(p)),
            *self.known.values(),
        ]

    def coordinates(self, values):
        return np.array([v if self.signed and i == 0 else np.log(v) for i, v in enumerate(values)])

    def log_sf(self, p, x):
        *shapes, scale = self.values(p)
        return self.curves(x / scale, *shapes)[1]

    def height(self, p):
        *shapes, scale = self.values(p)
        lower, upper, counts = self.rows
        # Past this shape, the end of the support makes a spike at the largest value.
        if np.abs(p).max() > 22 or (self.signed and p[0] <= -counts[lower == lower.max()].sum()):
            return -1e300
        log_pdf, start = self.curves(np.maximum(lower, 1e-300) / scale, *shapes)
        end = np.where(upper == np.inf, -np.inf, self.log_sf(p, upper))
        total = (
            np.where(lower == upper, log_pdf - np.log(scale), start + oracle.log1mexp(end - start))
            @ counts
        )
        return total if np.isfinite(total) else -1e300

    def peak(self, height, starts):
        if not len(starts[0]):
            return np.array([]), height([])
        found = [
            optimize.minimize(
                lambda p: -height(p),
                start,
                method="Nelder-Mead",
                options={"xatol": 1e-6, "fatol": 1e-8},
            )
            for start in starts
        ]
        best = min(found, key=lambda result: result.fun)
        return best.x, -best.fun

    def holding_point(self, rest, x, log_sf, place):
        """Sets the parameter at `place` so that ln S(x) is as given."""

        def miss(value):
            return float(
                np.clip(
                    np.nan_to_num(
                        np.log(self.log_sf(np.insert(rest, place, value), x) / log_sf), nan=50
                    ),
                    -50,
                    50,
                )
            )

        if miss(-21.9) * miss(21.9) > 0:
            return -1e300
        return self.height(np.insert(rest, place, optimize.brentq(miss, -21.9, 21.9)))


def _judge_ends(case, fit, best):
    def verdict(height, place, tries=2):
        starts = [
            np.delete(best, place) + spread * case.rng.normal(size=len(best) - 1)
            for spread in [0, *np.linspace(0.3, 5, tries)]
        ]
        if tries > 2:  # The profile may peak far out on a ridge, where the family has a limit.
            starts += [np.array(far) for far in itertools.product([-12, 12], repeat=len(best) - 1)]
        at, top = case.peak(height, starts)
        miss = 2 * (fit.loglik - top) - stats.chi2.ppf(0.95, 1)
        if miss > 2e-3 and tries == 2:
            return verdict(height, place, 25)
        # SciPy's search is confined to a box.
        return (
            "confirmed"
            if abs(miss) < 2e-3
            else "too early"
            if miss < 0
            else "at a limit"
            if np.abs(at).max(initial=0) > 8
            else "too late"
        )

    for i, name in enumerate(fit.parameters):
        for end in fit.interval(name):
            value = end if case.signed and i == 0 else np.log(end)
            if abs(value) < 20:
                yield (
                    verdict(
                        lambda rest, i=i, value=value: case.height(np.insert(rest, i, value)), i
                    ),
                    name,
                    end,
                )
    p = case.rng.choice([1e-4, 0.1, 0.5, 0.99])
    t = fit.quantile(p)
    points = [(x, np.log1p(-p)) for x in fit.quantile_interval(p)] + [
        (t, np.log(r)) for r in fit.reliability_interval(t)
    ]
    for x, log_sf in points:
        if not (np.isfinite(x + log_sf) and x > 0):
            continue
        # Near z = 1 a power barely moves S, so another parameter may have to hold the point.
        for place in reversed(range(len(best))):
            found = verdict(partial(case.holding_point, x=x, log_sf=log_sf, place=place), place)
            if found != "too late":
                break
        yield found, x, log_sf


def check(seed, intervals=True):
    case = Problem(seed)
    with np.errstate(all="ignore"):
        at, top = case.peak(
            case.height,
            [
                case.truth + spread * case.rng.normal(size=case.truth.size)
                for spread in (0, 0.5, 1, 2)
            ],
        )
        hessian = oracle.derivatives(case.height, at, 1e-3)[1]
        interior = (
            np.abs(at).max() < 8
            and np.isfinite(hessian).all()
            and np.linalg.eigvalsh(hessian).max() < -1e-3
            and not (case.signed and at[0] < -0.95)
        )
        try:
            fit = cf.fit(case.x, case.kind(), case.scheme, **case.known)
        except cf.FitError:
            return [("no maximum" if interior else "agreed on none",)]
        best = case.coordinates([fit.params[name] for name in fit.parameters])
        if abs(case.height(best) - fit.loglik) > 1e-6:
            return [("wrong height",)]
        if top > fit.loglik + 1e-6 and (
            interior or (fit.status == cf.Status.OK and not case.signed)
        ):
            return [("missed", top - fit.loglik)]
        return [("same maximum",), *(_judge_ends(case, fit, best) if intervals else ())]


if __name__ == "__main__":
    with ProcessPoolExecutor() as pool:
        outcomes = list(pool.map(check, range(int(sys.argv[1])), chunksize=4))
    print(Counter(v[0] for each in outcomes for v in each))
    faults = [(seed, *v) for seed, each in enumerate(outcomes) for v in each if v[0] in FAULTS]
    print(*faults, sep="\n")
    sys.exit(bool(faults))
