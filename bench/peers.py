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


def numpy_type_i_study(n, time, replications):
    """The bias of the smallest extreme value scale, by Newton's method on its profile."""
    rng, ones, total, fitted = np.random.default_rng(1), np.ones(n), 0.0, 0
    for _ in range(replications // BLOCK):
        y = np.minimum(np.log(rng.standard_exponential((n, BLOCK))) - time, 0)
        failures = np.count_nonzero(y, axis=0)
        y, failures = y[:, failures > 0], failures[failures > 0]
        mean, squares = ones @ y / failures, y * y
        s = -mean
        for _ in range(50):
            w = np.exp(y * (1 / s))
            weight = ones @ w
            first = np.einsum("ij,ij->j", w, y) / weight
            second = np.einsum("ij,ij->j", w, squares) / weight
            step = (first - mean - s) / (1 + (second - first**2) / s**2)
            s += step
            if np.abs(step / s).max() < 1e-6:
                break
        total, fitted = total + s.sum(), fitted + s.size
    return total / fitted - 1


def numpy_schemes(moments, n, on_test):
    """The determinant criterion of each row of units on test, by the same recurrence as ours.

    `moments` has the three entries of the information that each order statistic brings.
    """
    values = np.empty(len(on_test))
    for start in range(0, len(on_test), BLOCK):
        block = on_test[start : start + BLOCK].T
        chance, total = np.zeros((2, n + 1, block.shape[1]))
        chance[0] = 1
        for j, units in enumerate(block):
            passed, before, chance = 0, chance, np.zeros_like(chance)
            for i in range(j, n - len(block) + j + 1):
                passed = passed + before[i]
                chance[i + 1] = passed * np.minimum(units / (n - i), 1)
                passed = passed - chance[i + 1]
            total += chance
        a, b, c = moments.T @ total[1:]
        values[start : start + BLOCK] = 1 / (a * c - b * b)
    return values


def censored_data(x, scheme):
    """A sample under a right-censoring scheme, as SciPy takes it."""
    if isinstance(scheme, cf.Progressive):
        return stats.CensoredData(x, right=np.repeat(x, scheme.removed))
    return stats.CensoredData(x, right=np.full(scheme.n - len(scheme), x[-1]))
