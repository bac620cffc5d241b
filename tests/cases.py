"""Families, schemes and data that several test files use."""

import numpy as np

import censorfit as cf

# One of each family that is written in C++. Those also have formulas in oracle.py and precise.py.
FAMILIES = [
    cf.ExponentiatedExtremeValue(1.5),
    cf.ExponentiatedLogistic(0.5),
    cf.ExponentiatedExponential(4),
    cf.SkewedExponential(),
    cf.GEV(c=0.2),
    cf.GEV(xi=0.2),
    cf.Gumbel(),
    cf.SmallestExtremeValue(),
    cf.Normal(),
    cf.Logistic(),
    cf.Weibull(1.7),
    cf.LogNormal(0.6),
    cf.LogLogistic(5),
]
# The other built-in families, by their names in SciPy.
FROM_FORMULAS = {
    "expon": cf.Exponential(),
    "rayleigh": cf.Rayleigh(),
    "halflogistic": cf.HalfLogistic(),
    "gamma": cf.Gamma(2.5),
    "genpareto": cf.GeneralizedPareto(0.15),
    "invweibull": cf.Frechet(6),
}
QUADRATIC = ["amle-quadratic-points", "amle-quadratic-gaps", "amle-quadratic", "amle-joint"]
METHODS = ["mle", "amle", *QUADRATIC, "blue"]

GAPS = cf.MultiplyTypeII("2~6 10~19", n=20)
PLAN = cf.Progressive("0*2, 3, 0, 3, 0*2, 5")
# Insulating fluid at 34 kV (Nelson 1982), under PLAN (Viveros and Balakrishnan 1994).
MINUTES = np.array([0.19, 0.78, 0.96, 1.31, 2.78, 4.85, 6.50, 7.35])


def complete(n):
    return cf.MultiplyTypeII(f"1~{n}", n)


def to_fit(family):
    """The family with two unknown parameters."""
    return type(family)() if family._native.is_logarithmic else family
