"""Random problems, and a multi-start SciPy search for maxima that our maximiser missed.

`python tests/crosscheck.py 5000` runs that many. The test suite runs the first few.
"""

import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import oracle
from scipy import optimize

import censorfit as cf

STARTS = 6
FAULTS = ("missed", "no maximum")


def _shape(kind, rng):
    if kind is cf.GEV:
        return rng.uniform(-1.2, 0.9)
    return np.exp(rng.uniform(-1.2, 2.3)) if kind()._native.has_shape else None


def _family(kind, shape):
    return cf.GEV(c=shape) if kind is cf.GEV else kind(shape)


def _scheme(rng, largest):
    n = int(np.exp(rng.uniform(np.log(6), np.log(largest))))
    size = rng.integers(4, n + 1)
    style = rng.integers(4)
    if style == 0:
        return cf.Progressive(rng.multinomial(n - size, rng.dirichlet(np.ones(size))))
    ranks = np.arange(1, n + 1)
    return cf.MultiplyTypeII(
        [ranks, ranks[:size], np.sort(rng.choice(ranks, size, replace=False))][style - 1], n
    )


def _censor(x, rng):
    """Inspection intervals, detection limits and survivors, in random shares."""
    edges = np.r_[-np.inf, np.quantile(x, np.sort(rng.random(6))), np.inf]
    cell = np.searchsorted(edges, x)
    exact = rng.random(x.size) < rng.choice([0, 0.3, 0.8])
    return cf.Censored(np.where(exact, x, edges[cell - 1]), np.where(exact, x, edges[cell]))


class Problem:
    def __init__(self, seed, largest=300):
        rng = self.rng = np.random.default_rng(seed)
        self.kind = list(oracle.CURVES)[seed % len(oracle.CURVES)]
        logarithmic = self.kind in oracle.LOGARITHMIC
        self.shape, self.scale = _shape(self.kind, rng), 10 ** rng.uniform(-8, 8)
        self.loc = 0 if logarithmic else self.scale * rng.normal() * 10 ** rng.uniform(0, 2)
        source, self.scheme = _family(self.kind, self.shape), _scheme(rng, largest)
        self.source = source
        self.data = source.ppf(oracle.life_test(self.scheme, 1, rng)[0][0], self.loc, self.scale)
        self.rows = oracle.as_rows(self.data, self.scheme)
        if rng.random() < 0.2:
            self.data = _censor(
                source.ppf(rng.random(self.scheme.n + 6), self.loc, self.scale), rng
            )
            self.scheme, self.rows = None, (self.data.lower, self.data.upper, self.data.counts)
        free_shape = self.shape is not None and rng.random() < 0.7
        self.family = self.kind() if free_shape else source
        fix = rng.choice(["", "loc", "scale"], p=[0.7, 0.2, 0.1])
        self.known = {fix: getattr(self, fix)} if fix and (free_shape or not logarithmic) else {}
        self.free = np.array(
            [free_shape, not logarithmic and "loc" not in self.known, "scale" not in self.known]
        )

    def height(self, point):
        """The log-likelihood, in coordinates that are 0 at the truth."""
        shape, loc, scale = 0.0 + np.bincount(np.flatnonzero(self.free), point, 3)
        if max(abs(shape), abs(scale)) > 12:
            return -np.inf
        shape = self.shape + shape if self.kind is cf.GEV else (self.shape or 1) * np.exp(shape)
        return oracle.loglik(
            self.kind, self.rows, shape, self.loc + self.scale * loc, self.scale * np.exp(scale)
        )

    def coordinates(self, fit):
        shape = (
            fit.shape - self.shape
            if self.kind is cf.GEV
            else np.log((fit.shape or 1) / (self.shape or 1))
        )
        return np.array([shape, (fit.loc - self.loc) / self.scale, np.log(fit.scale / self.scale)])[
            self.free
        ]

    def climb(self, start, step):
        simplex = start + step * np.eye(start.size + 1, start.size, -1)
        options = {"initial_simplex": simplex, "xatol": 1e-6, "fatol": 1e-9, "maxfev": 900}
        found = optimize.minimize(
            lambda p: min(-self.height(p), 1e300), start, method="Nelder-Mead", options=options
        )
        return -found.fun, found.x

    def _is_interior_maximum(self, point):
        gradient, hessian = oracle.derivatives(self.height, point, 1e-4)
        if not np.isfinite(hessian).all() or np.linalg.eigvalsh(hessian).max() > -1e-3:
            return False
        coarser = oracle.derivatives(self.height, point, 2e-4)[1]
        smooth = np.allclose(coarser, hessian, rtol=0.05, atol=1e-3)
        return smooth and -gradient @ np.linalg.solve(hessian, gradient) < 1e-6

    def search(self):
        """The highest interior maximum that SciPy finds, and where."""
        best = -np.inf, None
        size = self.free.sum()
        for attempt in range(STARTS):
            starts = (self.rng.normal(size=size) * 0.4 * attempt for _ in range(50))
            start = next((s for s in starts if np.isfinite(self.height(s))), None)
            if start is None:
                continue
            found = self.climb(start, 0.2)
            if found[0] > best[0] + 1e-7 and self._is_interior_maximum(found[1]):
                best = found
        return best


def check(seed):
    """Who finds a maximum: "agree", "neither" or "only ours", or else one of FAULTS."""
    problem = Problem(seed)
    theirs = problem.search()[0]
    try:
        fit = cf.fit(problem.data, problem.family, problem.scheme, **problem.known)
    except cf.FitError:
        return "neither" if theirs == -np.inf else "missed"
    ours = oracle.loglik(problem.kind, problem.rows, fit.shape, fit.loc, fit.scale)
    if theirs > ours + 1e-6:
        return "missed"
    if theirs > ours - 1e-6:
        return "agree"
    stays = problem.climb(problem.coordinates(fit), 1e-4)[0] < ours + 1e-6
    return "only ours" if stays else "no maximum"


if __name__ == "__main__":
    with ProcessPoolExecutor() as pool:
        outcomes = list(pool.map(check, range(int(sys.argv[1])), chunksize=20))
    print(Counter(outcomes))
    for kind in FAULTS:
        print(f"{kind}:", *(seed for seed, outcome in enumerate(outcomes) if outcome == kind))
    sys.exit(any(kind in outcomes for kind in FAULTS))
