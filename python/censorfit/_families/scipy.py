"""A fitted family as a frozen SciPy distribution."""

from functools import cache, partialmethod
from typing import Any

from .._base.optional import require
from .defined import is_defined
from .family import Family, name_of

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
    "frechet": ("invweibull", ()),
    "exponential": ("expon", ()),
    "rayleigh": ("rayleigh", ()),
    "half-logistic": ("halflogistic", ()),
    "gamma": ("gamma", ()),
    "generalized-pareto": ("genpareto", ()),
}


@cache
def _wrapper_class(family: Family) -> Any:
    def call(_: object, function: str, x: Any) -> Any:
        return getattr(family, function)(x)

    functions = ("pdf", "logpdf", "cdf", "logcdf", "sf", "logsf", "ppf", "isf")
    members: dict[str, Any] = {f"_{name}": partialmethod(call, name) for name in functions}
    members["_stats"] = lambda _: (family.mean(), family.var(), None, None)
    # Pickle cannot find a class that is made here.
    members["__reduce_ex__"] = lambda self, _: (_wrap, (family, self.random_state))
    return type(type(family).__name__, (require("scipy.stats").rv_continuous,), members)


def _wrap(family: Family, seed: Any = None) -> Any:
    """A SciPy distribution that calls our functions."""
    return _wrapper_class(family)(
        a=family.ppf(0), b=family.ppf(1), name=name_of(family), shapes="", seed=seed
    )


def frozen(family: Family, loc: float, scale: float) -> Any:
    if is_defined(family) or name_of(family) not in _COUNTERPARTS:
        return _wrap(family)(loc=loc, scale=scale)
    name, rest = _COUNTERPARTS[name_of(family)]
    return getattr(require("scipy.stats"), name)(
        *family.shapes.values(), *rest, loc=loc, scale=scale
    )
