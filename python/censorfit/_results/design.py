"""What a study is to do, checked, and in a form that can travel to other processes."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any, Self, TypeAlias

import numpy as np

from .. import _core
from .._base import validate
from .._base.validate import Doubles
from .._families.family import Family, check_family, population
from .._input.censored import from_rows
from .._plans.plan import PLAN_EXAMPLES, Plan, native_plan
from .model import estimated_parameters, row_of, target

Method: TypeAlias = str | Callable[[Any], Mapping[str, Any]]


def method_name(method: Method) -> str:
    if isinstance(method, str):
        return method
    return str(getattr(getattr(method, "func", method), "__name__", type(method).__name__))


def _methods(given: object) -> tuple[Method, ...]:
    items = tuple(given) if isinstance(given, Iterable) and not isinstance(given, str) else (given,)
    if not items:
        raise ValueError("methods must not be empty")
    wanted = "the name of a method or a function, or a list of them"
    return tuple(
        item
        if callable(item)
        else validate.text("methods", validate.instance("methods", item, str, wanted))
        for item in items
    )


@dataclass(frozen=True)
class Design:
    family: Family
    loc: float
    scale: float
    schemes: tuple[Plan, ...]
    methods: tuple[Method, ...]
    targets: tuple[
        tuple[str, float | None], ...
    ]  # A parameter, or a quantity and where it is taken.
    replications: int = 0  # 0 for exact moments.
    seed: int = 0
    interval: str | None = None
    level: float = 0.95
    reduce_variance: bool = False

    @classmethod
    def checked(
        cls,
        family: object,
        scheme: object,
        methods: object,
        estimate: object,
        loc: object,
        scale: object,
    ) -> Self:
        source = check_family(family)
        return cls(
            source,
            validate.number("loc", loc),
            validate.number("scale", scale),
            validate.several("scheme", scheme, Plan, PLAN_EXAMPLES),
            _methods(methods),
            tuple((name, None) for name in estimated_parameters(source, estimate)),
        )

    @property
    def native_order(self) -> list[int]:
        """The core numbers functions after the built-in methods."""
        return sorted(range(len(self.methods)), key=lambda i: callable(self.methods[i]))

    def _call(self, function: Callable[[Any], Any], block: Doubles) -> Doubles:
        answer = function(from_rows(block) if block.ndim == 3 else block)
        columns = np.zeros((5, len(block)))
        wanted = [name for name, at in self.targets if at is None]
        if not hasattr(answer, "keys") or not set(wanted) <= set(answer.keys()):
            raise TypeError(
                f"{method_name(function)} must return a dict with an array for each of {wanted}, "
                f"got {validate.quote(answer)}; "
                "estimate= says which parameters are unknown"
            )
        for name in wanted:
            values = validate.doubles(f"the {name} from {method_name(function)}", answer[name])
            if values.shape != (len(block),):
                raise ValueError(
                    f"{method_name(function)} must give one {name} for each of the {len(block)} "
                    f"samples in a block, got shape {values.shape}"
                )
            columns[row_of(self.family, name)] = values
        return columns

    def native(self) -> _core.Design:
        return _core.Design(
            population(self.family, self.loc, self.scale),
            [native_plan(plan) for plan in self.schemes],
            [method for method in self.methods if isinstance(method, str)],
            tuple(partial(self._call, method) for method in self.methods if callable(method)),
            [target(self.family, name, at) for name, at in self.targets],
            self.replications,
            self.seed,
            self.interval,
            self.level,
            self.reduce_variance,
        )
