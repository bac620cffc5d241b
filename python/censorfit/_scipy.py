"""To and from SciPy."""

import sys
from functools import partialmethod
from typing import Any

import numpy as np

from ._censored import Censored
from ._families import Family
from ._optional import require

# SciPy's name for a family, and its shape arguments that follow ours.
_COUNTERPARTS: dict[str, tuple[str, tuple[float, ...]]] = {
    "exponentiated-logistic": ("genlogistic", ()),
    "exponentiated-exponential": ("exponweib", (1,)),
    "skewed-exponential": ("exponweib", (2, 1)),
    "gev": ("genextreme", ()),
    "gumbel": ("gumbel_r", ()),
    "smallest-extreme-value": ("gumbel_l", ()),
    "normal": ("norm", ()),
    "logistic": ("logistic", ()),
    "weibull": ("weibull_min", ()),
    "lognormal": ("lognorm", ()),
    "loglogistic": ("fisk", ()),
}


def as_censored(x: object) -> Censored | None:
    """`x` as Censored data, if it is those or SciPy's kind."""
    if isinstance(x, Censored):
        return x
    stats = sys.modules.get("scipy.stats")
    if stats is None or not isinstance(x, getattr(stats, "CensoredData", ())):
        return None
    # SciPy offers no public way to read these.
    parts = vars(x)
    exact, left, right = parts["_uncensored"], parts["_left"], parts["_right"]
    lower, upper = parts["_interval"].T
    return Censored(
        np.concatenate([exact, np.full(left.size, -np.inf), right, lower]),
        np.concatenate([exact, left, np.full(right.size, np.inf), upper]),
    )


def _wrap(family: Family) -> Any:
    """A SciPy distribution that calls our functions."""

    def call(_: object, function: str, x: Any) -> Any:
        return getattr(family, function)(x)

    functions = ("pdf", "logpdf", "cdf", "logcdf", "sf", "logsf", "ppf", "isf")
    members: dict[str, Any] = {f"_{name}": partialmethod(call, name) for name in functions}
    members["_stats"] = lambda _: (family.mean(), family.var(), None, None)
    kind = type(type(family).__name__, (require("scipy.stats").rv_continuous,), members)
    return kind(a=family.ppf(0), b=family.ppf(1), name=family._name, shapes="")


def frozen(family: Family, loc: float, scale: float) -> Any:
    if family._name not in _COUNTERPARTS:
        return _wrap(family)(loc=loc, scale=scale)
    name, rest = _COUNTERPARTS[family._name]
    shapes = rest if family.shape is None else (family.shape, *rest)
    return getattr(require("scipy.stats"), name)(*shapes, loc=loc, scale=scale)
