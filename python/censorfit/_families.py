"""The families. Their formulas are in cpp/src/families."""

import math
from collections.abc import Callable
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from . import _core, _validate
from ._validate import Doubles, Values


class Family:
    """A family of distributions. ``shape``, ``loc`` and ``scale`` mean what they do in SciPy.

    A family that has a shape but is given none can be fitted, which estimates the shape.
    The functions broadcast their arguments.
    """

    _name: ClassVar[str]
    _shape_keyword: ClassVar[str] = "shape"

    def __init__(self, shape: float | None = None) -> None:
        if not hasattr(self, "_name"):
            raise TypeError("Family is a base class; use a family such as Weibull()")
        self._shape = _validate.optional_number("shape", shape)
        self._native = _core.Family(self._name, self._shape)

    @property
    def shape(self) -> float | None:
        """The shape, or None if it is unknown or the family has none."""
        return self._shape

    def pdf(self, x: ArrayLike, loc: ArrayLike = 0, scale: ArrayLike = 1) -> Values:
        """The density."""
        return self._evaluate("pdf", "x", x, loc, scale)

    def logpdf(self, x: ArrayLike, loc: ArrayLike = 0, scale: ArrayLike = 1) -> Values:
        """The logarithm of the density."""
        return self._evaluate("logpdf", "x", x, loc, scale)

    def cdf(self, x: ArrayLike, loc: ArrayLike = 0, scale: ArrayLike = 1) -> Values:
        """P(X ≤ x)."""
        return self._evaluate("cdf", "x", x, loc, scale)

    def logcdf(self, x: ArrayLike, loc: ArrayLike = 0, scale: ArrayLike = 1) -> Values:
        """ln P(X ≤ x)."""
        return self._evaluate("logcdf", "x", x, loc, scale)

    def sf(self, x: ArrayLike, loc: ArrayLike = 0, scale: ArrayLike = 1) -> Values:
        """P(X > x), the reliability."""
        return self._evaluate("sf", "x", x, loc, scale)

    def logsf(self, x: ArrayLike, loc: ArrayLike = 0, scale: ArrayLike = 1) -> Values:
        """ln P(X > x)."""
        return self._evaluate("logsf", "x", x, loc, scale)

    def hazard(self, x: ArrayLike, loc: ArrayLike = 0, scale: ArrayLike = 1) -> Values:
        """The density over the reliability."""
        return self._evaluate("hazard", "x", x, loc, scale)

    def ppf(self, p: ArrayLike, loc: ArrayLike = 0, scale: ArrayLike = 1) -> Values:
        """The inverse of `cdf`."""
        return self._evaluate("ppf", "p", p, loc, scale)

    def isf(self, p: ArrayLike, loc: ArrayLike = 0, scale: ArrayLike = 1) -> Values:
        """The inverse of `sf`."""
        return self._evaluate("isf", "p", p, loc, scale)

    def mean(self, loc: ArrayLike = 0, scale: ArrayLike = 1) -> Values:
        """The mean; ``inf`` if it does not exist."""
        return self._evaluate("mean", "x", 0, loc, scale)

    def var(self, loc: ArrayLike = 0, scale: ArrayLike = 1) -> Values:
        """The variance; ``inf`` if it does not exist."""
        return self._evaluate("var", "x", 0, loc, scale)

    def mgf(self, t: ArrayLike, loc: ArrayLike = 0, scale: ArrayLike = 1) -> Values:
        """E exp(tX); ``inf`` where it does not exist."""
        return self._evaluate("mgf", "t", t, loc, scale)

    def _evaluate(
        self, function: str, name: str, x: object, loc: object, scale: object, shape: object = None
    ) -> Values:
        given = {name: x, "loc": loc, "scale": scale} | ({} if shape is None else {"shape": shape})
        arrays = [_validate.doubles(key, value) for key, value in given.items()]
        try:
            extent = np.broadcast_shapes(*(array.shape for array in arrays))
        except ValueError:
            shapes = ", ".join(str(array.shape) for array in arrays)
            raise ValueError(f"{', '.join(given)} must broadcast, got shapes {shapes}") from None
        full: list[Doubles] = [a if a.size == 1 else np.broadcast_to(a, extent) for a in arrays]
        out = self._native.evaluate(
            function,
            math.prod(extent),
            full[0],
            full[1],
            full[2],
            None if shape is None else full[3],
        )
        return out.reshape(extent) if extent else float(out[0])

    def _with_shape(self, shape: float | None) -> "Family":
        return _restore(type(self), shape)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Family):
            return NotImplemented
        return (self._name, self._shape) == (other._name, other._shape)

    def __hash__(self) -> int:
        return hash((self._name, self._shape))

    def __repr__(self) -> str:
        argument = "" if self._shape is None else f"{self._shape_keyword}={self._shape!r}"
        return f"{type(self).__name__}({argument})"

    def __reduce__(self) -> tuple[Callable[..., "Family"], tuple[Any, ...]]:
        return _restore, (type(self), self._shape)


def _restore(kind: type[Family], shape: float | None) -> Family:
    return kind(**{kind._shape_keyword: shape})


class ExponentiatedExtremeValue(Family):
    """F(z) = (1 − exp(−e^z))^shape."""

    _name = "exponentiated-extreme-value"


class ExponentiatedLogistic(Family):
    """F(z) = (1 + e^−z)^−shape; SciPy's ``genlogistic``."""

    _name = "exponentiated-logistic"


class ExponentiatedExponential(Family):
    """F(z) = (1 − e^−z)^shape for z > 0. Fit it with ``loc=0`` for the two-parameter form."""

    _name = "exponentiated-exponential"


class SkewedExponential(Family):
    """F(z) = (1 − e^−z)² for z > 0."""

    _name = "skewed-exponential"


class GEV(Family):
    """F(z) = exp(−(1 − c z)^(1/c)). Give SciPy's ``c`` or Coles' ``xi`` = −c; ``shape`` is c."""

    _name = "gev"
    _shape_keyword = "c"

    def __init__(self, *, c: float | None = None, xi: float | None = None) -> None:
        if c is not None and xi is not None:
            raise TypeError(f"give c or xi = -c, not both; got c={c!r} and xi={xi!r}")
        super().__init__(c if xi is None else 0.0 - _validate.number("xi", xi))

    @property
    def c(self) -> float | None:
        """The shape with SciPy's sign: positive for a bounded upper tail."""
        return self._shape

    @property
    def xi(self) -> float | None:
        """The shape with Coles' sign: positive for a heavy upper tail."""
        return None if self._shape is None else 0.0 - self._shape


class Gumbel(Family):
    """F(z) = exp(−e^−z), for maxima; SciPy's ``gumbel_r``."""

    _name = "gumbel"


class SmallestExtremeValue(Family):
    """F(z) = 1 − exp(−e^z); SciPy's ``gumbel_l``."""

    _name = "smallest-extreme-value"


class Normal(Family):
    """The normal family."""

    _name = "normal"


class Logistic(Family):
    """F(z) = 1/(1 + e^−z)."""

    _name = "logistic"


class Weibull(Family):
    """F(z) = 1 − exp(−z^shape); SciPy's ``weibull_min``. A fit takes ``loc`` as known."""

    _name = "weibull"


class LogNormal(Family):
    """ln z is normal with standard deviation ``shape``. A fit takes ``loc`` as known."""

    _name = "lognormal"


class LogLogistic(Family):
    """F(z) = 1/(1 + z^−shape); SciPy's ``fisk``. A fit takes ``loc`` as known."""

    _name = "loglogistic"


BY_NAME = {kind._name: kind for kind in Family.__subclasses__()}


def check_family(family: object) -> Family:
    if isinstance(family, type) and issubclass(family, Family):
        raise TypeError(f"family must be an instance: write {family.__name__}(), with brackets")
    return _validate.instance("family", family, Family, "a family such as Weibull()")
