"""What all families can do. Their formulas are in cpp/src/families."""

import math
from collections.abc import Callable, Hashable, Mapping, Sequence
from functools import cache
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._base import validate
from .._base.validate import Doubles, Values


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
        self._set_shapes([validate.optional_number("shape", shape)])

    @classmethod
    def _bare(cls) -> _core.Family:
        return _core.Family(cls._name)

    def _set_shapes(self, values: Sequence[float | None]) -> None:
        self._native, names = self._unshaped()
        for index, value in enumerate(values):
            if value is not None:
                self._native = self._native.with_shape(index, value)
        self._shapes = dict(zip(names, values, strict=False))

    @classmethod
    @cache
    def _unshaped(cls) -> tuple[_core.Family, list[str]]:
        native = cls._bare()
        return native, native.shape_names

    @property
    def shapes(self) -> dict[str, float | None]:
        """Each shape by its name; None if it is unknown."""
        return dict(self._shapes)

    @property
    def shape(self) -> Any:
        """The shape, or None if it is unknown or the family has none. Several come as a tuple."""
        return as_shape(tuple(self._shapes.values()))

    def pdf(self, x: ArrayLike, loc: ArrayLike = 0, scale: ArrayLike = 1) -> Values:
        """The density."""
        return evaluate(self, "pdf", "x", x, loc, scale)

    def logpdf(self, x: ArrayLike, loc: ArrayLike = 0, scale: ArrayLike = 1) -> Values:
        """The logarithm of the density."""
        return evaluate(self, "logpdf", "x", x, loc, scale)

    def cdf(self, x: ArrayLike, loc: ArrayLike = 0, scale: ArrayLike = 1) -> Values:
        """P(X ≤ x)."""
        return evaluate(self, "cdf", "x", x, loc, scale)

    def logcdf(self, x: ArrayLike, loc: ArrayLike = 0, scale: ArrayLike = 1) -> Values:
        """ln P(X ≤ x)."""
        return evaluate(self, "logcdf", "x", x, loc, scale)

    def sf(self, x: ArrayLike, loc: ArrayLike = 0, scale: ArrayLike = 1) -> Values:
        """P(X > x), the reliability."""
        return evaluate(self, "sf", "x", x, loc, scale)

    def logsf(self, x: ArrayLike, loc: ArrayLike = 0, scale: ArrayLike = 1) -> Values:
        """ln P(X > x)."""
        return evaluate(self, "logsf", "x", x, loc, scale)

    def hazard(self, x: ArrayLike, loc: ArrayLike = 0, scale: ArrayLike = 1) -> Values:
        """The density over the reliability."""
        return evaluate(self, "hazard", "x", x, loc, scale)

    def ppf(self, p: ArrayLike, loc: ArrayLike = 0, scale: ArrayLike = 1) -> Values:
        """The inverse of `cdf`."""
        return evaluate(self, "ppf", "p", p, loc, scale)

    def isf(self, p: ArrayLike, loc: ArrayLike = 0, scale: ArrayLike = 1) -> Values:
        """The inverse of `sf`."""
        return evaluate(self, "isf", "p", p, loc, scale)

    def mean(self, loc: ArrayLike = 0, scale: ArrayLike = 1) -> Values:
        """The mean; ``inf`` if it does not exist."""
        return evaluate(self, "mean", "x", 0, loc, scale)

    def var(self, loc: ArrayLike = 0, scale: ArrayLike = 1) -> Values:
        """The variance; ``inf`` if it does not exist."""
        return evaluate(self, "var", "x", 0, loc, scale)

    def mgf(self, t: ArrayLike, loc: ArrayLike = 0, scale: ArrayLike = 1) -> Values:
        """E exp(tX); ``inf`` where it does not exist."""
        return evaluate(self, "mgf", "t", t, loc, scale)

    def _with_shape(self, shape: float | None) -> "Family":
        return reshaped(self, dict.fromkeys(self._shapes, shape))

    @classmethod
    def _of(cls, values: Sequence[float | None]) -> Self:
        family = cls.__new__(cls)
        family._set_shapes(values)
        return family

    def _identity(self) -> Hashable:
        return self._name, *self._shapes.values()

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Family):
            return NotImplemented
        return self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def __repr__(self) -> str:
        given = (
            f"{self._shape_keyword if name == 'shape' else name}={value!r}"
            for name, value in self._shapes.items()
            if value is not None
        )
        return f"{type(self).__name__}({', '.join(given)})"

    def __reduce__(self) -> tuple[Callable[..., "Family"], tuple[Any, ...]]:
        return self._of, (tuple(self._shapes.values()),)


def as_shape(values: tuple[Any, ...]) -> Any:
    """None for no shape, the value for one, and a tuple for several."""
    return values if len(values) > 1 else next(iter(values), None)


def native_family(family: Family) -> _core.Family:
    return family._native


def name_of(family: Family | type[Family]) -> str:
    return family._name


def reshaped(family: Family, shapes: Mapping[str, float | None]) -> Family:
    """The same family with some of its shapes replaced."""
    return family._of([shapes.get(name, value) for name, value in family.shapes.items()])


def population(family: object, loc: object, scale: object) -> _core.Population:
    native = native_family(check_family(family))
    return _core.Population(native, validate.number("loc", loc), validate.number("scale", scale))


def evaluate(
    family: Family,
    function: str,
    name: str,
    x: object,
    loc: object,
    scale: object,
    shapes: Sequence[object] = (),
) -> Values:
    """`shapes`, if given, replace all of the family's own."""
    given = validate.aligned(**{name: x, "loc": loc, "scale": scale})
    arrays = [validate.doubles(key, value) for key, value in given.items()]
    arrays += [validate.doubles("shape", value) for value in shapes]
    try:
        extent = np.broadcast_shapes(*(array.shape for array in arrays))
    except ValueError:
        extents = ", ".join(str(array.shape) for array in arrays[:3])
        raise ValueError(f"{', '.join(given)} must broadcast, got shapes {extents}") from None
    full: list[Doubles] = [a if a.size == 1 else np.broadcast_to(a, extent) for a in arrays]
    out = native_family(family).evaluate(function, math.prod(extent), full)
    return out.reshape(extent) if extent else float(out[0])


def check_family(family: object) -> Family:
    if isinstance(family, type) and issubclass(family, Family):
        raise TypeError(f"family must be an instance: write {family.__name__}(), with brackets")
    return validate.instance("family", family, Family, "a family such as Weibull()")
