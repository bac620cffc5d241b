"""The families and their likelihoods in mpmath, straight from their definitions."""

import itertools

import mpmath as mp
import numpy as np

import censorfit as cf


def _decay(t):
    """e^-t. mpmath's time and memory grow with the exponent, so an absurd one is refused."""
    if abs(t) > mp.mpf(10) ** 400:
        raise OverflowError("the point is too far into the tail for mpmath")
    return mp.exp(-t)


def _raised(root, shape):
    cdf, sf, pdf = root
    log_cdf = mp.log(cdf) if cdf < 0.5 else mp.log1p(-sf)
    return (
        mp.exp(shape * log_cdf),
        -mp.expm1(shape * log_cdf),
        shape * pdf * mp.exp((shape - 1) * log_cdf),
    )


def _smallest(z):
    sf = _decay(hazard := mp.exp(z))
    return -mp.expm1(-hazard), sf, hazard * sf


def _logistic(z):
    return 1 / (1 + mp.exp(-z)), 1 / (1 + mp.exp(z)), 1 / (2 * mp.cosh(z / 2)) ** 2


def _normal(z):
    return mp.ncdf(z), mp.ncdf(-z), mp.npdf(z)


def _exponential(z):
    return -mp.expm1(-z), mp.exp(-z), mp.exp(-z)


def _gev(z, c):
    cdf = _decay(t := mp.exp(mp.log1p(-c * z) / c) if c else mp.exp(-z))
    return cdf, -mp.expm1(-t), t * cdf / (1 - c * z)


def _of_log(root, z, power):
    cdf, sf, pdf = root(power * mp.log(z))
    return cdf, sf, pdf * power / z


_FORMULAS = {
    cf.ExponentiatedExtremeValue: lambda z, shape: _raised(_smallest(z), shape),
    cf.ExponentiatedLogistic: lambda z, shape: _raised(_logistic(z), shape),
    cf.ExponentiatedExponential: lambda z, shape: _raised(_exponential(z), shape),
    cf.SkewedExponential: lambda z, _: _raised(_exponential(z), 2),
    cf.GEV: _gev,
    cf.Gumbel: lambda z, _: _gev(z, 0),
    cf.SmallestExtremeValue: lambda z, _: _smallest(z),
    cf.Normal: lambda z, _: _normal(z),
    cf.Logistic: lambda z, _: _logistic(z),
    cf.Weibull: lambda z, shape: _of_log(_smallest, z, shape),
    cf.LogNormal: lambda z, shape: _of_log(_normal, z, 1 / shape),
    cf.LogLogistic: lambda z, shape: _of_log(_logistic, z, shape),
}
_QUANTILES = {
    cf.ExponentiatedExtremeValue: lambda p, shape: mp.log(-mp.log1p(-(p ** (1 / shape)))),
    cf.ExponentiatedLogistic: lambda p, shape: -mp.log(p ** (-1 / shape) - 1),
    cf.ExponentiatedExponential: lambda p, shape: -mp.log1p(-(p ** (1 / shape))),
    cf.GEV: lambda p, c: (1 - (-mp.log(p)) ** c) / c,
    cf.Normal: lambda p, _: mp.sqrt(2) * mp.erfinv(2 * p - 1),
}


def curves(family, z, shape=None):
    """F, S and f."""
    return _FORMULAS[type(family)](mp.mpf(z), mp.mpf(shape or family.shape or 0))


def quantile_points(family, scheme):
    if isinstance(scheme, cf.Progressive):
        on_test = np.cumsum(scheme.removed[::-1] + 1)[::-1].tolist()
        positions = 1 - np.cumprod([mp.mpf(units) / (units + 1) for units in on_test])
    else:
        positions = [mp.mpf(rank) / (scheme.n + 1) for rank in scheme.ranks.tolist()]
    return np.array([_QUANTILES[type(family)](p, mp.mpf(family.shape or 0)) for p in positions])


def loglik(family, scheme, x, loc, scale, shape=None):
    cdf, sf, pdf = zip(*(curves(family, (mp.mpf(v) - loc) / scale, shape) for v in x), strict=True)
    if isinstance(scheme, cf.Progressive):
        censored = zip(scheme.removed.tolist(), sf, strict=True)
    else:
        counts = (np.diff(np.r_[0, scheme.ranks, scheme.n + 1]) - 1).tolist()
        censored = zip(counts, [cdf[0], *np.diff(cdf), sf[-1]], strict=True)
    return sum(mp.log(f / scale) for f in pdf) + sum(k * mp.log(p) for k, p in censored if k)


def derivative(height, *directions):
    """The mixed derivative of `height` at zero, by central differences."""
    h = mp.mpf(10) ** (-mp.mp.dps // 3)
    corners = itertools.product((h, -h), repeat=len(directions))
    total = sum(np.prod(steps) * height(np.dot(steps, directions)) for steps in corners)
    return total / (2 * h * h) ** len(directions)


def newton_gain(height, size):
    """Twice what a Newton step from zero would add to `height`, which must be concave there."""
    axes = np.eye(size)
    slope = mp.matrix([derivative(height, u) for u in axes])
    curvature = mp.matrix([[-derivative(height, u, v) for u in axes] for v in axes])
    return (slope.T * mp.cholesky_solve(curvature, slope))[0]
