"""From columns with their roles to one sample."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from .._base import validate
from .._base.validate import Doubles
from .._plans.plan import every_unit, native_plan
from .._plans.schemes import MultiplyTypeII, Progressive, Scheme
from .censored import Censored, Tally, enters_in_time, rows_of
from .columns import Column
from .roles import Roles
from .states import States
from .vocabulary import State


class Dataset(Censored):
    """One sample as `read` understood it. `fit` needs nothing else.

    Attributes
    ----------
    data, scheme
        The observed values and their scheme, which is None for a complete sample; or `Censored`
        data and None. As `Censored` data itself, it lists every unit.
    notes
        What was passed over or assumed.
    """

    def __init__(
        self, data: Doubles | Censored, scheme: Scheme | None, notes: Sequence[str] = ()
    ) -> None:
        self.data, self.scheme, self.notes = data, scheme, list(notes)
        if isinstance(data, Censored):
            self._rows = rows_of(data)
        elif scheme is None:
            self._rows = rows_of(Censored(data, data))
        else:
            self._rows = validate.read_only(every_unit(native_plan(scheme), data))

    def __repr__(self) -> str:
        return "\n".join(
            [f"<Dataset: {Tally.of(self._rows)}>", *(f"note: {note}" for note in self.notes)]
        )

    def __reduce__(self) -> tuple[type["Dataset"], tuple[Any, ...]]:
        return Dataset, (self.data, self.scheme, self.notes)


def _states(roles: Roles, size: int) -> States | None:
    """What all columns that tell the status agree on.

    A flag for "below" refines one for "censored".
    """
    if not roles.readings:
        return None
    merged = np.max([reading.states for reading in roles.readings], axis=0)
    for column, states, _ in roles.readings:
        speaks = np.any(states == State.SURVIVED) or column.name in ("failed", "censored")
        agrees = (states == merged) | (merged >= State.BELOW) | np.full(size, not speaks)
        others = ", ".join(
            reading.column.label for reading in roles.readings if reading.column is not column
        )
        column.require(
            agrees,
            column.label,
            f"and {others} do not go together; name the right one with --failed-column or "
            "--censored-column",
        )
    return np.asarray(merged)


def _above(floor: float) -> str:
    return (
        f"must be above loc = {floor:g} for this family. For a failure too early to time, "
        "write the limit that it lies below, as in <0.5; or choose a family such as the normal"
    )


def _bounds(roles: Roles, floor: float) -> tuple[Doubles, Doubles]:
    first, second = roles.columns["lower"], roles.columns["upper"]
    lower, upper = first.numbers("lower", -np.inf), second.numbers("upper", np.inf)
    states = _states(roles, lower.size)
    if states is not None:
        # Programs put the one time of an open row into either column, or into both.
        later, earlier = (
            np.where(upper < np.inf, upper, lower),
            np.where(lower > -np.inf, lower, upper),
        )
        survived, below = states == State.SURVIVED, states == State.BELOW
        single = (states == State.FAILED) & np.isinf(upper)
        lower, upper = (
            np.select([survived, below], [np.maximum(later, earlier), -np.inf], lower),
            np.select([survived, below | single], [np.inf, later], upper),
        )
        first.require(
            (states != State.INTERVAL) | (lower < upper),
            "lower",
            "is not below the upper bound of its interval",
        )
    first.require(lower <= upper, "lower", "is above the upper bound")
    first.require(np.isfinite(lower) | np.isfinite(upper), "lower", "and upper are both open")
    second.require(upper > floor, "upper", _above(floor))
    return lower, upper


def _value_states(roles: Roles) -> States:
    column = roles.columns["value"]
    marks = column.marks()
    marked = np.select([marks == "<", marks != ""], [State.BELOW, State.SURVIVED], State.FAILED)
    states = _states(roles, marks.size)
    if states is None:
        return marked
    column.require(
        (marks == "") | (states != State.FAILED),
        "value",
        "is marked as censored, but its status is a failure",
    )
    column.require(
        states != State.INTERVAL,
        "value",
        "is an interval, which needs --lower-column and --upper-column",
    )
    return np.where(marks == "", states, marked)


def _ranked(rank: Column, value: Column, values: Doubles, n: int | None) -> tuple[Doubles, Scheme]:
    if n is None:
        raise ValueError("a rank column needs --n, the number of units on test")
    ranks = rank.whole("rank", 1, n)
    order = np.argsort(ranks, kind="stable")
    back = np.argsort(order)
    rank.require(np.r_[True, np.diff(ranks[order]) > 0][back], "rank", "is used twice")
    rising = np.r_[True, values[order][1:] >= values[order][:-1]]
    value.require(rising[back], "value", "is below the value of a lower rank")
    return values[order], MultiplyTypeII(ranks[order], n)


def _life_table(columns: dict[str, Column], lower: Doubles, upper: Doubles) -> Censored:
    """Each row's survivors leave at its end."""
    counts = [columns[role].whole(role, 0) for role in ("failures", "survivors")]
    leaving = np.where(upper < np.inf, upper, lower)
    return Censored(np.r_[lower, leaving], np.r_[upper, leaving + np.inf], np.concatenate(counts))


def interpret(
    roles: Roles, n: int | None, floor: float
) -> tuple[Doubles | Censored, Scheme | None]:
    """Failures must lie above `floor`."""
    columns = roles.columns
    counts = columns["count"].whole("count", 0) if "count" in columns else None
    entry = columns["entry"].numbers("entry") if "entry" in columns else None
    if "lower" in columns:
        lower, upper = _bounds(roles, floor)
    else:
        value = columns["value"]
        values, states = value.numbers("value"), _value_states(roles)
        if "failures" in columns:
            states = np.where(columns["failures"].loosely() == 0, State.SURVIVED, states)
        value.require((values > floor) | (states == State.SURVIVED), "value", _above(floor))
        if "rank" in columns or "removed" in columns:
            value.require(
                states == State.FAILED,
                "value",
                "is marked as censored, which does not go with ranks or removals",
            )
        if "rank" in columns:
            return _ranked(columns["rank"], value, values, n)
        if "removed" in columns:
            value.require(
                np.r_[True, values[1:] >= values[:-1]],
                "value",
                "is below the one before it; list failures in order",
            )
            return values, Progressive(columns["removed"].whole("removed", 0), n)
        if counts is None and entry is None and "failures" not in columns and not states.any():
            return values, None
        lower, upper = (
            np.where(states == State.BELOW, -np.inf, values),
            np.where(states == State.SURVIVED, np.inf, values),
        )
    if "failures" in columns:
        return _life_table(columns, lower, upper), None
    if entry is not None:
        columns["entry"].require(
            enters_in_time(entry, lower, upper),
            "entry",
            "comes after the unit's own time",
        )
    return Censored(lower, upper, counts, entry=entry), None


def look_like_nondetects(data: Censored) -> bool:
    """Survivors mostly outlast the failures. Non-detects lie at a few limits, at the low end."""
    survivors, failures = data.lower[data.upper == np.inf], data.lower[data.lower == data.upper]
    if not survivors.size or not failures.size or np.any(data.lower == -np.inf):
        return False
    few_limits = np.unique(survivors).size <= min(survivors.size / 2, 8)
    low = survivors.min() <= np.quantile(failures, 0.1) and np.median(survivors) <= np.median(
        failures
    )
    return bool(survivors.max() <= failures.min() or (few_limits and low))
