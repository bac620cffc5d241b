"""A family from the user's formula."""

import math
from collections.abc import Callable, Hashable, Mapping, Sequence
from functools import cache
from typing import Any, ClassVar, NamedTuple

from .. import _core
from .._base import validate
from .family import Family
from .tracing import Record, expression, record

# In the order of FamilyDefinition::Form.
_FORMS = ("cdf", "logcdf", "sf", "logsf")
_RESERVED = ("loc", "scale", "quantile", "reliability", "ok", "status", "self")


class _Definition(NamedTuple):
    """Plain data, so that it can travel where a lambda cannot."""

    name: str
    form: str
    formula: Record
    shapes: tuple[tuple[str, float, float], ...]
    support: tuple[float, float]
    ppf: Record | None


class _Defined(Family):
    _definition: ClassVar[_Definition]
    _compiled: ClassVar[_core.Family]

    def __init__(self, *values: float | None, **named: float | None) -> None:
        names = [name for name, *_ in self._definition.shapes]
        if len(values) > len(names) or not set(named) <= set(names[len(values) :]):
            given = ", ".join([*map(validate.quote, values), *(f"{name}=" for name in named)])
            raise TypeError(f"{self._name} takes the shapes ({', '.join(names)}), got ({given})")
        named |= zip(names, values, strict=False)
        self._set_shapes([validate.optional_number(name, named.get(name)) for name in names])

    @classmethod
    def _bare(cls) -> _core.Family:
        return cls._compiled

    def _identity(self) -> Hashable:
        return self._definition, *self._shapes.values()

    def __reduce__(self) -> tuple[Callable[..., Family], tuple[Any, ...]]:
        return _restore, (self._definition, tuple(self._shapes.values()))


@cache
def _kind(definition: _Definition) -> type[_Defined]:
    """Compiled code is never freed, so each definition is compiled once."""
    name, form, formula, shapes, support, ppf = definition
    compiled = _core.define_family(
        name,
        _FORMS.index(form),
        expression(formula),
        shapes,
        *support,
        expression(ppf) if ppf else None,
    )
    members = {
        "_name": name,
        "_definition": definition,
        "_compiled": compiled,
        "__doc__": f"A family defined by its {form}.",
    }
    return type(name, (_Defined,), members)


def _restore(definition: _Definition, shapes: tuple[float | None, ...]) -> Family:
    return _kind(definition)(*shapes)


def is_defined(family: Family) -> bool:
    return isinstance(family, _Defined)


def _range(name: str, ends: object) -> tuple[float, float]:
    pair = validate.doubles(name, ends)
    if pair.shape != (2,) or not pair[0] < pair[1]:
        raise ValueError(
            f"{name} must be a range (low, high), such as (0, np.inf); got {validate.quote(ends)}"
        )
    return float(pair[0]), float(pair[1])


def define_family(
    name: str,
    *,
    cdf: Callable[..., Any] | None = None,
    logcdf: Callable[..., Any] | None = None,
    sf: Callable[..., Any] | None = None,
    logsf: Callable[..., Any] | None = None,
    shapes: Mapping[str, Sequence[float]] | None = None,
    support: Sequence[float] = (-math.inf, math.inf),
    ppf: Callable[..., Any] | None = None,
) -> Callable[..., Family]:
    """A new family class, whose instances work wherever a built-in family does.

    Parameters
    ----------
    cdf, logcdf, sf, logsf
        Exactly one: a NumPy expression in z = (x - loc)/scale and the shapes. It is called once,
        on symbols, and what it does is recorded and run in C++.
    shapes
        Up to three names, each with its open range.
    support
        The range of z. If it starts at 0, a fit takes ``loc`` as 0 unless it is told otherwise.
    ppf
        The quantile function, of p and the shapes. It only saves time.
    """
    validate.instance("name", name, str, "a string")
    if not (0 < len(name) <= 100 and name.isprintable()):
        raise ValueError(
            f"name must be one line of 1 to 100 characters, got {validate.quote(name)}"
        )
    forms = {
        form: f for form, f in zip(_FORMS, (cdf, logcdf, sf, logsf), strict=True) if f is not None
    }
    if len(forms) != 1:
        raise TypeError(
            f"give exactly one of {', '.join(_FORMS)}; got {', '.join(forms) or 'none'}"
        )
    if not isinstance(shapes, Mapping | None):
        raise TypeError(
            f"shapes must be a dict such as {{'c': (0, np.inf)}}, got {validate.quote(shapes)}"
        )
    shapes = shapes or {}
    if len(shapes) > 3:
        raise ValueError(f"shapes may have at most 3 entries, got {len(shapes)}")
    for label in shapes:
        if not (isinstance(label, str) and label.isidentifier()) or label in _RESERVED:
            raise ValueError(
                f"a shape's name must be an identifier other than {', '.join(_RESERVED)}; got "
                f"{validate.quote(label)}"
            )
    ((form, formula),) = forms.items()
    ranges = tuple((label, *_range(f"shapes[{label!r}]", ends)) for label, ends in shapes.items())
    quantile = None if ppf is None else record("ppf", ppf, list(shapes))
    return _kind(
        _Definition(
            name,
            form,
            record(form, formula, list(shapes)),
            ranges,
            _range("support", support),
            quantile,
        )
    )
