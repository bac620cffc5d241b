"""What a careful user would write without censorfit. Blocks keep the work in cache."""

import numpy as np
from scipy import stats
from standard import complete

import censorfit as cf

BLOCK = 2000


def quantile_function(family):
    """The family's quantile function in plain NumPy."""
    shape = family.shape
    return {
        cf.ExponentiatedExtremeValue: lambda u: np.log(-np.log1p(-(u ** (1 / shape)))),
        cf.ExponentiatedLogistic: lambda u: -np.log(u ** (-1 / shape) - 1),
        cf.SkewedExponential: lambda u: -np.log1p(-np.sqrt(u)),
        cf.GEV: lambda u: (1 - (-np.log(u)) ** shape) / shape,
    }[type(family)]


class ClosedForms:
    """`amle` and `amle-quadratic` for a complete sample, as matrix products."""

    def __init__(self, family, n):
        c = cf.coefficients(family, complete(n))
        kappa, self.delta = c.kappa["f'/f"], c.delta["f'/f"]
        a1, b1 = n + c.kappa["z f'/f"].sum(), c.delta["z f'/f"]
        loc = a1 * self.delta - kappa.sum() * b1
        loc /= loc.sum()
        centred = np.eye(n) - loc[:, np.newaxis]
        self.n = n
        self.weights = np.array([loc, -centred @ b1 / a1, centred @ kappa, self.delta])

    def __call__(self, x):
        loc, linear, b, weighted = self.weights @ x.T
        c = (x * x) @ self.delta - loc * (2 * weighted - loc * self.delta.sum())
        return loc, linear, (np.sqrt(b * b - 4 * self.n * c) - b) / (2 * self.n)


def numpy_study(family, n, replications):
    """The MSEs of the location and of the two scale estimators."""
    rng, estimate, ppf = np.random.default_rng(1), ClosedForms(family, n), quantile_function(family)
    sums = np.zeros(3)
    for _ in range(replications // BLOCK):
        u = rng.random((BLOCK, n))
        u.sort(axis=1)
        for i, values in enumerate(estimate(ppf(u))):
            error = values - (i > 0)
            sums[i] += error @ error
    return sums / replications


def numpy_batch(family, x):
    estimate = ClosedForms(family, x.shape[1])
    loc, scale = np.empty((2, len(x)))
    for start in range(0, len(x), BLOCK):
        rows = slice(start, start + BLOCK)
        loc[rows], _, scale[rows] = estimate(x[rows])
    return loc, scale


def numpy_newton(x):
    """Smallest-extreme-value MLEs, by Newton's method on the profile equation for the scale."""
    n = x.shape[1]
    ones = np.ones(n)
    loc, scale = np.empty((2, len(x)))
    for start in range(0, len(x), BLOCK):
        rows = slice(start, start + BLOCK)
        mean = x[rows] @ ones / n
        y = (x[rows] - mean[:, np.newaxis]).T.copy()
        squares = y * y
        s = np.sqrt(6 * (ones @ squares) / n) / np.pi
        for _ in range(50):
            w = np.exp(y * (1 / s))
            total = ones @ w
            first = np.einsum("ij,ij->j", w, y) / total
            second = np.einsum("ij,ij->j", w, squares) / total
            step = (first - s) / (1 + (second - first**2) / s**2)
            s += step
            if np.abs(step / s).max() < 1e-6:  # Which leaves an error near 1e-12.
                break
        scale[rows] = s
        loc[rows] = mean + s * np.log(ones @ np.exp(y * (1 / s)) / n)
    return loc, scale


def censored_data(x, scheme):
    """A sample under a right-censoring scheme, as SciPy takes it."""
    if isinstance(scheme, cf.Progressive):
        return stats.CensoredData(x, right=np.repeat(x, scheme.removed))
    return stats.CensoredData(x, right=np.full(scheme.n - len(scheme), x[-1]))
