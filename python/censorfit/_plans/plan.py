"""What schemes and timed plans have in common."""

from typing import Any

import numpy as np

from .. import _core
from .._base import validate
from .._base.validate import Doubles

PLAN_EXAMPLES = "MultiplyTypeII(ranks, n), Progressive(removed) or a plan such as TypeI(n, time)"


class Plan:
    """How a life test is run, and so what a sample from it looks like. It is immutable."""

    _native: _core.Plan

    def __init__(self) -> None:
        raise TypeError(f"{type(self).__name__} is a base class; use {PLAN_EXAMPLES}")

    @property
    def n(self) -> int:
        """The number of units on test."""
        return self._native.n

    def _arguments(self) -> tuple[Any, ...]:
        """What the constructor takes to make it again."""
        raise NotImplementedError

    def _identity(self) -> tuple[Any, ...]:
        return type(self), self._arguments()

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Plan):
            return NotImplemented
        return self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def __reduce__(self) -> tuple[type["Plan"], tuple[Any, ...]]:
        return type(self), self._arguments()


def native_plan(plan: Plan) -> _core.Plan:
    return plan._native


def every_unit(plan: _core.Plan, one: Doubles) -> Doubles:
    """The censored rows of one sample, with the units that the plan withdrew."""
    return plan.rows_of(one[np.newaxis]).reshape(-1, 4)


def check_plan(plan: object) -> Plan:
    return validate.instance("scheme", plan, Plan, PLAN_EXAMPLES)


def units(n: object) -> int:
    return validate.integer("n", n, 1, _core.Scheme.max_units)
