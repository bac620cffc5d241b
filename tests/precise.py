"""The families in mpmath, straight from their definitions."""

import mpmath as mp

import censorfit as cf


def _raised(root, shape):
    cdf, sf, pdf = root
    log_cdf = mp.log(cdf) if cdf < 0.5 else mp.log1p(-sf)
    return (
        mp.exp(shape * log_cdf),
        -mp.expm1(shape * log_cdf),
        shape * pdf * mp.exp((shape - 1) * log_cdf),
    )


def _smallest(z):
    return -mp.expm1(-mp.exp(z)), mp.exp(-mp.exp(z)), mp.exp(z - mp.exp(z))


def _logistic(z):
    return 1 / (1 + mp.exp(-z)), 1 / (1 + mp.exp(z)), 1 / (2 * mp.cosh(z / 2)) ** 2


def _normal(z):
    return mp.ncdf(z), mp.ncdf(-z), mp.npdf(z)


def _exponential(z):
    return -mp.expm1(-z), mp.exp(-z), mp.exp(-z)


def _gev(z, c):
    t = mp.exp(mp.log1p(-c * z) / c) if c else mp.exp(-z)
    return mp.exp(-t), -mp.expm1(-t), t * mp.exp(-t) / (1 - c * z)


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


def curves(family, z):
    """F, S and f."""
    return _FORMULAS[type(family)](mp.mpf(z), mp.mpf(family.shape or 0))
