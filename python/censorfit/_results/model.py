"""A family with what is known about it, prepared for a plan and a method."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

from .. import _core
from .._base import validate
from .._families.builtin import GEV, GeneralizedPareto
from .._families.defined import is_defined
from .._families.family import Family, check_family, native_family
from .._plans.plan import Plan, native_plan

# In the order of Quantity in target.hpp.
_QUANTITIES = ("shape", "loc", "scale", "quantile", "reliability")


_UNPLANNED = _core.Plan.unplanned()


def target(family: Family, name: str, at: float | None = None) -> _core.Target:
    """A parameter by its name, or a quantile or a reliability at some point."""
    if name in family.shapes:
        return _core.Target(0, list(family.shapes).index(name))
    return _core.Target(_QUANTITIES.index(name), at or 0)


def row_of(family: Family, name: str) -> int:
    """A parameter's row among the estimates that cross to and from the core."""
    return ["loc", "scale", *family.shapes].index(name)


def parameter_name(family: Family, argument: str, name: object, among: Sequence[str]) -> str:
    """The only shape of a family also answers to "shape"."""
    if name == "shape" and len(family.shapes) == 1 and (own := next(iter(family.shapes))) in among:
        return own
    return validate.choice(argument, name, among)


def estimated_parameters(family: Family, estimate: object) -> tuple[str, ...]:
    """In SciPy's order. By default, those that the closed forms can estimate."""
    native = native_family(family)
    if estimate is None:
        return (
            ("shape", "scale")
            if native.is_logarithmic
            else ("scale",)
            if native.has_threshold
            else ("loc", "scale")
        )
    order = (*(family.shapes or ["shape"]), "loc", "scale")
    names = {
        parameter_name(family, "estimate", name, order)
        for name in validate.several("estimate", estimate, str, "the name of a parameter")
    }
    return tuple(name for name in order if name in names)


class Model:
    """`plan` is a Plan; or None for rows that follow none; or the width of samples with gaps."""

    def __init__(
        self,
        family: object,
        plan: Plan | int | None,
        method: str,
        loc: object,
        scale: object,
        estimate: object = None,
    ) -> None:
        self.family, self.method, self._design = check_family(family), method, plan
        self.plan = plan if isinstance(plan, Plan) else None
        self.loc, self.scale = (
            validate.optional_number("loc", loc),
            validate.optional_number("scale", scale),
        )
        native = native_family(self.family)
        named = None if estimate is None else estimated_parameters(self.family, estimate)
        self._has_threshold = native.has_threshold
        self.frees_threshold = self._has_threshold and named is not None and "loc" in named
        if named is not None and named != self.parameters:
            name = next(
                name
                for name in (*named, *self.parameters)
                if (name in named) != (name in self.parameters)
            )
            problem = (
                "leaves out {!r}, so its value must be given"
                if name in self.parameters
                else "names {!r}, but that is given or does not exist"
            )
            raise ValueError(f"estimate {problem.format(name)}; got {named} for {self.family!r}")
        if isinstance(plan, Plan):
            self.native_plan = native_plan(plan)
        else:
            self.native_plan = _UNPLANNED if plan is None else _core.Plan.with_gaps(plan)
        self.native = _core.Estimator(
            native,
            self.native_plan,
            validate.text("method", method),
            self.loc,
            self.scale,
            self.frees_threshold,
        )

    @cached_property
    def parameters(self) -> tuple[str, ...]:
        """Those that are estimated."""
        at_zero = self._has_threshold and not self.frees_threshold
        known = self.family.shapes | {"loc": 0 if at_zero else self.loc, "scale": self.scale}
        return tuple(name for name, value in known.items() if value is None)

    @property
    def has_plain_shape(self) -> bool:
        """Whether there is one shape, which runs from 0 to infinity with nothing in its way."""
        return not (is_defined(self.family) or self.has_moving_end)

    @property
    def has_moving_end(self) -> bool:
        return self.frees_threshold or isinstance(self.family, GEV | GeneralizedPareto)

    def __reduce__(self) -> tuple[type["Model"], tuple[Any, ...]]:
        return Model, (
            self.family,
            self._design,
            self.method,
            self.loc,
            self.scale,
            self.parameters,
        )
