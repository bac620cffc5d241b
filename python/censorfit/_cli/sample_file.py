"""From named columns to a sample. Every complaint names its row."""

import math
import re
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._censored import Censored
from .._schemes import MultiplyTypeII, Progressive, Scheme
from .._validate import Doubles, quote
from .decoding import read_text
from .numbers import decimal_mark, parse
from .sheet import Sheet, fold, read_sheet

ROLES = {
    "value": "the observed values",
    "rank": "each value's rank among --n units",
    "removed": "the units withdrawn at each failure",
    "censored": "1 for a survivor and 0 for a failure",
    "failed": "1 for a failure and 0 for a survivor",
    "lower": "lower bounds, blank or -inf if there is none",
    "upper": "upper bounds, blank or inf if there is none",
    "count": "the units in each row",
}
_LAYOUTS = [
    {"value", "rank"},
    {"value", "removed"},
    {"value", "censored", "count"},
    {"value", "failed", "count"},
    {"lower", "upper", "count"},
]
# "F" is left out, because it may stand for "failed" as well as for "false".
_FLAGS = {
    **dict.fromkeys(("true", "yes", "y", "wahr", "vrai"), 1.0),
    **dict.fromkeys(("false", "no", "n", "falsch", "faux"), 0.0),
}
_OPEN_ENDS = {
    "lower": (re.compile(r"|[-−](inf(inity)?|∞)"), -math.inf),
    "upper": (re.compile(r"|\+?(inf(inity)?|∞)"), math.inf),
}


class Sample(NamedTuple):
    data: Doubles | Censored
    scheme: Scheme | None
    notes: list[str]


class _Columns:
    """The numbers of the columns in use."""

    def __init__(self, sheet: Sheet, places: Mapping[str, int], decimal: str | None) -> None:
        self.lines = [line for line, _ in sheet.rows]
        self.cells = {
            role: [cells[place] if place < len(cells) else "" for _, cells in sheet.rows]
            for role, place in places.items()
        }
        numbered = (
            pair for column in self.cells.values() for pair in zip(self.lines, column, strict=True)
        )
        self.decimal = decimal or decimal_mark(numbered, sheet.separator)

    def __contains__(self, role: str) -> bool:
        return role in self.cells

    def _number(self, role: str, line: int, cell: str) -> float:
        value = parse(cell, self.decimal)
        if value is not None and math.isfinite(value):
            return value
        if role in _OPEN_ENDS and _OPEN_ENDS[role][0].fullmatch(cell.lower()):
            return _OPEN_ENDS[role][1]
        if role in ("censored", "failed") and cell.lower() in _FLAGS:
            return _FLAGS[cell.lower()]
        raise ValueError(
            f"row {line}: {role} "
            + (f"{quote(cell)} is not a finite number" if cell else "is empty")
        )

    def numbers(self, role: str) -> Doubles:
        return np.array(
            [self._number(role, *pair) for pair in zip(self.lines, self.cells[role], strict=True)]
        )

    def whole(self, role: str, lowest: int, highest: int = _core.Scheme.max_units) -> Doubles:
        values = self.numbers(role)
        valid = (values == np.floor(values)) & (values >= lowest) & (values <= highest)
        self.require(valid, role, f"must be a whole number from {lowest} to {highest:,}")
        return values

    def require(self, valid: NDArray[np.bool_], role: str, rule: str) -> None:
        if not valid.all():
            i = int(np.argmin(valid))
            raise ValueError(f"row {self.lines[i]}: {role} {quote(self.cells[role][i])} {rule}")


def _places(sheet: Sheet, names: Mapping[str, str], chosen: Mapping[str, str]) -> dict[str, int]:
    """The column of each role. One chosen by an option displaces any that do not go with it."""
    places = {}
    taken = {names[role] for role in chosen}
    for role, name in names.items():
        compatible = any({role, *chosen} <= layout for layout in _LAYOUTS)
        if role not in chosen and (name in taken or not compatible):
            continue
        if sheet.header.count(name) > 1:
            raise ValueError(
                f"the header row has {sheet.header.count(name)} columns named {name!r}; "
                "rename all but one"
            )
        if name in sheet.header:
            places[role] = sheet.header.index(name)
        elif role in chosen:
            raise ValueError(
                f"no column is named {name!r}; the header row has {', '.join(sheet.header)}"
            )
    if not any(places.keys() <= layout for layout in _LAYOUTS) or not (
        "value" in places or {"lower", "upper"} <= places.keys()
    ):
        raise ValueError(
            f"the header row's columns {', '.join(places)} do not go together; "
            "use value with one of rank, removed, censored and failed, or lower with upper"
        )
    return places


def _ranked(columns: _Columns, values: Doubles, n: int | None) -> tuple[Doubles, Scheme]:
    if n is None:
        raise ValueError("a rank column needs --n, the number of units on test")
    ranks = columns.whole("rank", 1, n)
    order = np.argsort(ranks, kind="stable")
    back = np.argsort(order)
    columns.require(np.r_[True, np.diff(ranks[order]) > 0][back], "rank", "is used twice")
    rising = np.r_[True, values[order][1:] >= values[order][:-1]]
    columns.require(rising[back], "value", "is below the value of a lower rank")
    return values[order], MultiplyTypeII(ranks[order], n)


def _interpret(
    columns: _Columns, n: int | None, floor: float
) -> tuple[Doubles | Censored, Scheme | None]:
    counts = columns.whole("count", 0) if "count" in columns else None
    above = f"must be above loc = {floor:g} for this family"
    if "lower" in columns:
        lower, upper = columns.numbers("lower"), columns.numbers("upper")
        columns.require(lower <= upper, "lower", "is above the upper bound")
        columns.require(np.isfinite(lower) | np.isfinite(upper), "lower", "and upper are both open")
        columns.require(upper > floor, "upper", above)
        return Censored(lower, upper, counts), None
    values = columns.numbers("value")
    failed = np.ones(values.size)
    if "censored" in columns:
        failed -= columns.whole("censored", 0, 1)
    elif "failed" in columns:
        failed = columns.whole("failed", 0, 1)
    columns.require((values > floor) | (failed == 0), "value", above)
    if "rank" in columns:
        return _ranked(columns, values, n)
    if "removed" in columns:
        columns.require(
            np.r_[True, values[1:] >= values[:-1]],
            "value",
            "is below the one before it; list failures in order",
        )
        return values, Progressive(columns.whole("removed", 0), n)
    if counts is None and failed.all():
        return values, None
    return Censored.from_times(values, failed, counts), None


def read_sample(
    path: str,
    chosen: Mapping[str, str],
    *,
    n: int | None = None,
    floor: float = -math.inf,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Sample:
    """`chosen` maps roles to the user's column names. Failures must lie above `floor`."""
    names = {role: fold(chosen.get(role, role)) for role in ROLES}
    sheet = read_sheet(
        read_text(path, encoding),
        names["value"],
        (names["lower"], names["upper"]),
        "value" in chosen,
    )
    places = _places(sheet, names, chosen)
    if not sheet.rows:
        raise ValueError("the file has a header row but no data")
    if sheet.may_be_pairs and decimal is None:
        line, (cell, *_) = sheet.rows[0]
        raise ValueError(
            f"row {line}: {quote(cell)} may be one number or two columns; "
            "add a header, or give --decimal ,"
        )
    data, scheme = _interpret(_Columns(sheet, places, decimal), n, floor)
    units = data.n if isinstance(data, Censored) else data.size
    if scheme is None and n not in (None, units):
        raise ValueError(
            f"--n is {n} but the rows hold {units} units; "
            "add a rank column to say which were observed"
        )
    unused = [name for i, name in enumerate(sheet.header) if name and i not in places.values()]
    notes = [f"columns not used: {', '.join(unused)}"] if unused else []
    return Sample(data, scheme, sheet.notes + notes)
