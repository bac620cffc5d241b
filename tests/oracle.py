"""Likelihoods and samplers in plain NumPy, which share nothing with the core."""

import numpy as np
from scipy import special

import censorfit as cf

LOGARITHMIC = (cf.Weibull, cf.LogNormal, cf.LogLogistic)


def log1mexp(x):
    return np.where(x > -0.7, np.log(-np.expm1(x)), np.log1p(-np.exp(x)))


def _raised(log_rate, log_cdf, shape):
    """`log_rate` is ln(g/G) of the family that is raised to the power."""
    return np.log(shape) + log_rate + shape * log_cdf, shape * log_cdf


def _with_rate(log_pdf, log_cdf):
    return log_pdf - log_cdf, log_cdf


def _smallest(z):
    return z - np.exp(z), np.where(z < -40, z, log1mexp(-np.exp(z)))


def _logistic(z):
    return special.log_expit(z) + special.log_expit(-z), special.log_expit(z)


def _normal(z):
    return -z * z / 2 - np.log(2 * np.pi) / 2, special.log_ndtr(z)


def _exponential(z, shape):
    log_pdf, log_cdf = _raised(*_with_rate(-z, log1mexp(-z)), shape)
    return np.where(z > 0, log_pdf, -np.inf), np.where(z > 0, log_cdf, -np.inf)


def _gev(z, c):
    y = np.where(c == 0, z, -np.log1p(-c * z) / c)
    inside = (c * z < 1) | (c == 0)
    log_pdf = np.where(inside, (c - 1) * y - np.exp(-y), -np.inf)
    return log_pdf, np.where(inside, -np.exp(-y), np.where(c > 0, 0, -np.inf))


def _of_log(base, z, power):
    log_pdf, log_cdf = base(power * np.log(z))
    return log_pdf + np.log(power / z), np.where(z > 0, log_cdf, -np.inf)


# ln f and ln F of the standard distribution.
CURVES = {
    cf.ExponentiatedExtremeValue: lambda z, shape: _raised(*_with_rate(*_smallest(z)), shape),
    cf.ExponentiatedLogistic: lambda z, shape: _raised(*_with_rate(*_logistic(z)), shape),
    cf.ExponentiatedExponential: _exponential,
    cf.SkewedExponential: lambda z, _: _exponential(z, 2),
    cf.GEV: _gev,
    cf.Gumbel: lambda z, _: _gev(z, 0),
    cf.SmallestExtremeValue: lambda z, _: _smallest(z),
    cf.Normal: lambda z, _: _normal(z),
    cf.Logistic: lambda z, _: _logistic(z),
    cf.Weibull: lambda z, shape: _of_log(_smallest, z, shape),
    cf.LogNormal: lambda z, shape: _of_log(_normal, z, 1 / shape),
    cf.LogLogistic: lambda z, shape: _of_log(_logistic, z, shape),
}


def _smallest_quantile(log_p):
    return np.where(log_p < -40, log_p, np.log(-log1mexp(log_p)))


def _logit(log_p):
    return log_p - log1mexp(log_p)


# The standard quantile at ln F.
QUANTILES = {
    cf.ExponentiatedExtremeValue: lambda log_p, shape: _smallest_quantile(log_p / shape),
    cf.ExponentiatedLogistic: lambda log_p, shape: _logit(log_p / shape),
    cf.ExponentiatedExponential: lambda log_p, shape: -log1mexp(log_p / shape),
    cf.SkewedExponential: lambda log_p, _: -log1mexp(log_p / 2),
    cf.GEV: lambda log_p, c: np.where(c == 0, -np.log(-log_p), -special.powm1(-log_p, c) / c),
    cf.Gumbel: lambda log_p, _: -np.log(-log_p),
    cf.SmallestExtremeValue: lambda log_p, _: _smallest_quantile(log_p),
    cf.Normal: lambda log_p, _: special.ndtri_exp(log_p),
    cf.Logistic: lambda log_p, _: _logit(log_p),
    cf.Weibull: lambda log_p, shape: np.exp(_smallest_quantile(log_p) / shape),
    cf.LogNormal: lambda log_p, shape: np.exp(special.ndtri_exp(log_p) * shape),
    cf.LogLogistic: lambda log_p, shape: np.exp(_logit(log_p) / shape),
}


def as_rows(x, scheme):
    """A sample under a scheme as lower bounds, upper bounds and counts."""
    x = np.sort(x)
    if isinstance(scheme, cf.Progressive):
        before, after = np.zeros(x.size), scheme.removed
    else:
        before = np.diff(scheme.ranks, prepend=0) - 1
        after = np.r_[np.zeros(x.size - 1), scheme.n - scheme.ranks[-1]]
    lower = np.r_[x, -np.inf, x[:-1], x]
    upper = np.r_[x, x, np.full(x.size, np.inf)]
    counts = np.r_[np.ones(x.size), before, after]
    return lower[counts > 0], upper[counts > 0], counts[counts > 0]


def loglik(kind, rows, shape, loc, scale):
    """The parameters may be arrays."""
    lower, upper, counts = rows
    shape, loc, scale = (
        np.asarray(value, float)[..., np.newaxis]
        for value in np.broadcast_arrays(shape, loc, scale)
    )
    with np.errstate(all="ignore"):
        z = np.array([(lower - loc) / scale, (upper - loc) / scale])
        log_pdf, log_cdf = CURVES[kind](z, shape)
        low = np.where(lower == -np.inf, -np.inf, log_cdf[0])
        high = np.where(upper == np.inf, 0, log_cdf[1])
        terms = np.where(lower == upper, log_pdf[0] - np.log(scale), high + log1mexp(low - high))
        total = terms @ counts
    return np.where(np.isnan(total), -np.inf, total)[()]


def life_test(scheme, size, rng):
    """Runs the test on uniform lifetimes: what is observed, and all n lifetimes in order."""
    units = rng.random((size, scheme.n))
    if isinstance(scheme, cf.MultiplyTypeII):
        units.sort(axis=1)
        return units[:, scheme.ranks - 1], units
    running, seen = units, []
    for removed in scheme.removed:
        running = np.sort(running, axis=1)
        seen.append(running[:, 0])
        running = rng.permuted(running[:, 1:], axis=1)[:, removed:]
    return np.column_stack(seen), np.sort(units, axis=1)


def derivatives(f, at, step):
    """The gradient and Hessian by central differences."""
    moves = np.diag(np.broadcast_to(step, len(at)))
    h = moves.diagonal()
    with np.errstate(all="ignore"):
        gradient = np.array([f(at + d) - f(at - d) for d in moves]) / (2 * h)
        cross = [
            [f(at + d + e) - f(at + d - e) - f(at - d + e) + f(at - d - e) for e in moves]
            for d in moves
        ]
        return gradient, np.array(cross) / (4 * np.outer(h, h))
