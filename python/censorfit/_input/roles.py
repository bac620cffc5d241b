"""Deciding what each column is for.

One that could change the answer is used, or else stops the reading.
"""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

import numpy as np

from .._base.validate import Doubles, quote
from . import states
from . import vocabulary as words
from .columns import OPEN_END, Column
from .vocabulary import State, fold

ROLES = {
    "value": "the observed values",
    "rank": "each value's rank among --n units",
    "removed": "the units withdrawn at each failure",
    "censored": "1 for a survivor and 0 for a failure",
    "failed": "1 for a failure and 0 for a survivor",
    "below": "1 for a value below a detection limit",
    "lower": "lower bounds, blank or -inf if there is none",
    "upper": "upper bounds, blank or inf if there is none",
    "count": "the units in each row",
    "entry": "the age at which a unit came under observation",
}
_FLAGS = ("censored", "failed", "below")
_LAYOUTS = [
    {"value", "rank"},
    {"value", "removed"},
    {"value", *_FLAGS, "count", "entry"},
    {"lower", "upper", *_FLAGS, "count", "entry"},
    {"value", "failures", "survivors"},
    {"lower", "upper", "failures", "survivors"},
]
_TOTAL = re.compile(r"((grand |sub)?totals?|sum|mean|average|median|summe|gesamt):?", re.IGNORECASE)


@dataclass
class Roles:
    columns: dict[str, Column] = field(default_factory=dict)
    readings: list[states.Reading] = field(default_factory=list)
    unused: list[Column] = field(default_factory=list)


def _is_index(column: Column) -> bool:
    values = column.loosely()
    return column.word in words.INDEXES or (
        values.size > 2 and values[0] in (0, 1) and bool(np.all(np.diff(values) == 1))
    )


def _looks_like_counts(column: Column) -> bool:
    values = column.loosely()
    whole = np.all((values >= 0) & (values == np.floor(values)))
    return bool(whole and values.min() <= 5 and np.any(values != 1)) and not _is_index(column)


def _refuse_summary(column: Column) -> None:
    """A total stands once, at the end. Elsewhere "average" may be a grade."""
    totals = column.mapped(lambda cell: bool(_TOTAL.fullmatch(cell)))
    grades = {"good", "poor", "bad", "high", "low", "fair", "excellent"} & set(
        map(fold, column.distinct)
    )
    for line, cell in column.text:
        if _TOTAL.fullmatch(cell) and ("total" in fold(cell) or (totals[-1] and not grades)):
            raise ValueError(
                f"row {line} looks like a summary ({quote(cell)}), not a unit; remove it, or give "
                f"--ignore-column {column.label}"
            )


def _marks_the_largest(column: Column, values: Doubles) -> bool:
    """Whether one of two codes goes with just those values that tie for the largest, as survivors
    do.
    """
    largest = values == np.nanmax(values, initial=-np.inf)
    if len(column.distinct) != 2 or np.count_nonzero(largest) < 3:
        return False
    first = column.mapped(lambda cell: cell == column.distinct[0])
    return np.array_equal(first, largest) or np.array_equal(first, ~largest)


class _Casting:
    def __init__(
        self, columns: list[Column], chosen: Mapping[str, str], ignored: Collection[str]
    ) -> None:
        self.everything, self.chosen = columns, chosen
        self.roles = Roles({role: self.named(name) for role, name in chosen.items()})
        spoken_for = [*self.roles.columns.values(), *map(self.named, ignored)]
        self.left = [column for column in columns if column not in spoken_for]
        self.roles.unused = self.left

    def named(self, name: str) -> Column:
        found = [column for column in self.everything if column.name == fold(name)]
        if len(found) > 1:
            raise ValueError(
                f"the header row has {len(found)} columns named {fold(name)!r}; rename all but one"
            )
        if not found:
            raise ValueError(
                f"no column is named {fold(name)!r}; the header row has "
                f"{self.listed(self.everything)}"
            )
        return found[0]

    @staticmethod
    def listed(columns: list[Column]) -> str:
        return ", ".join(column.name for column in columns[:30] if column.name)

    def is_open(self, role: str) -> bool:
        """A column chosen by an option displaces any that do not go with it."""
        return role not in self.roles.columns and any(
            {role, *self.chosen} <= layout for layout in _LAYOUTS
        )

    def take(self, role: str, candidates: list[Column]) -> bool:
        if not candidates or not self.is_open(role):
            return False
        if len(candidates) > 1:
            self.named(candidates[0].name)
            raise ValueError(
                f"the columns {self.listed(candidates)} could each be the {role}; name one with "
                f"--{role}-column"
            )
        self.roles.columns[role] = candidates[0]
        self.left.remove(candidates[0])
        return True

    def among(self, names: Collection[str]) -> list[Column]:
        return [column for column in self.left if column.word in names and column.is_numeric]

    def doubt(self, column: Column, role: str, meaning: str) -> None:
        raise ValueError(
            f"column {column.label!r} may hold {meaning}; give --{role}-column {column.label} or "
            f"--ignore-column {column.label}"
        )

    def find_life_table(self) -> None:
        pair = [self.among(names) for names in (words.FAILURE_COUNTS, words.SURVIVOR_COUNTS)]
        if [len(found) for found in pair] != [1, 1] or not self.is_open("failures"):
            return
        counts = np.array([found[0].loosely() for found in pair])
        timed = words.names_data([column.label for column in self.everything])
        if (timed or self.chosen) and np.all(counts == np.floor(counts)) and counts.max() > 1:
            self.take("failures", pair[0])
            self.take("survivors", pair[1])

    def find_states(self, failed_value: str | None) -> None:
        cast = self.roles.columns
        if failed_value is not None and "failed" not in cast:
            suspects = [
                c
                for c in self.left
                if (c.word in words.FAILED or words.STATUS_LIKE.search(c.word))
                and len(c.distinct) <= 12
            ]
            if not self.take("failed", suspects):
                raise ValueError(
                    "--failed-value needs a column to look in; name it with --failed-column"
                )
        for role in _FLAGS:
            if role in cast:
                self.roles.readings.append(
                    states.by_role(cast[role], role, failed_value if role == "failed" else None)
                )
        if not (self.is_open("failed") or self.is_open("below")):
            return
        settled = "failed" in cast or "censored" in cast
        doubts = []
        for column in list(self.left):
            try:
                reading = states.recognise(column)
            except ValueError as error:
                if column.name in _FLAGS and not settled:
                    raise
                doubts.append(error)
                continue
            # An option displaces other columns of survivors, but not one of non-detects.
            if reading and not (settled and set(reading.states) != {State.FAILED, State.BELOW}):
                self.roles.readings.append(reading)
                self.left.remove(column)
        # Beside a column that tells failures from survivors, a doubtful one describes something
        # else.
        if (
            doubts
            and not settled
            and not any(
                np.unique(reading.states).size > 1 or reading.column.name in _FLAGS
                for reading in self.roles.readings
            )
        ):
            raise doubts[0]

    def find_bounds(self) -> bool:
        by_word = {column.word: column for column in self.left}
        flags = bool(self.roles.readings) and not any(
            np.any(r.states >= State.BELOW) for r in self.roles.readings
        )
        for pair in (*words.BOUNDS, *words.LIKELY_BOUNDS):
            if (
                not set(pair) <= set(by_word)
                or not self.is_open("lower")
                or not self.is_open("upper")
            ):
                continue
            lower, upper = (by_word[word] for word in pair)
            has_open_end = any(
                OPEN_END.fullmatch(cell) or "inf" in fold(cell)
                for cell in lower.distinct + upper.distinct
            )
            typed = bool(self.roles.readings) and not flags
            if (
                pair in words.BOUNDS
                or has_open_end
                or typed
                or (not flags and ("count" in self.roles.columns or pair[0] in ("left", "l")))
            ):
                return self.take("lower", [lower]) and self.take("upper", [upper])
            if (
                lower.is_numeric
                and upper.is_numeric
                and not any(self.among(tier) for tier in words.VALUES)
            ):
                raise ValueError(
                    f"the columns {lower.label!r} and {upper.label!r} may be bounds on a failure, "
                    "or an entry and an exit; "
                    "give --lower-column and --upper-column, or --entry-column and --value-column"
                )
        return False

    def find_values(self) -> None:
        if {"value", "lower", "upper"} & self.roles.columns.keys() or self.find_bounds():
            return
        if any(self.take("value", self.among(tier)) for tier in words.VALUES):
            return
        numeric = [column for column in self.left if column.is_numeric]
        rest = (
            [c for c in numeric if not _is_index(c) and c.word not in words.LIKELY_COUNTS]
            if len(numeric) > 1
            else numeric
        )
        if len(rest) != 1 or not self.take("value", rest):
            raise ValueError(
                f"no column is named 'value'; the header row has {self.listed(self.everything)}. "
                "Name the column with --value-column"
            )

    def question_the_rest(self) -> None:
        cast = self.roles.columns
        ranked = "rank" in cast or "removed" in cast
        if cast.get("value") and cast["value"].word in ("stop", "exit"):
            self.take("entry", self.among({"start"}))
        for column in self.left:
            if (
                column.word in words.LIKELY_COUNTS
                and "count" not in cast
                and not ranked
                and _looks_like_counts(column)
            ):
                self.doubt(column, "count", "the number of units in each row")
            if (
                column.word in words.LIKELY_ENTRIES
                and "entry" not in cast
                and "value" in cast
                and not ranked
            ):
                start = column.loosely()
                if np.all(start <= cast["value"].loosely()) and np.any(start > 0):
                    self.doubt(column, "entry", "the ages at which units came under observation")
            numbered = column.word in words.FAILURE_COUNTS | words.SURVIVOR_COUNTS | {
                "right censored"
            }
            if not self.roles.readings and not ranked and "value" in cast:
                if numbered and column.is_numeric and np.any(column.loosely() > 0):
                    raise ValueError(
                        f"column {column.label!r} may count or list other units; put all times in "
                        "one column beside their status, "
                        f"or give --count-column or --ignore-column {column.label}"
                    )
                if _marks_the_largest(column, cast["value"].loosely()) and np.all(
                    cast["value"].marks() == ""
                ):
                    raise ValueError(
                        f"column {column.label!r} singles out the largest values, as if they were "
                        f"survivors; {states.settle(column)}"
                    )
            _refuse_summary(column)


def cast_columns(
    columns: list[Column],
    chosen: Mapping[str, str],
    ignored: Collection[str],
    failed_value: str | None,
) -> Roles:
    casting = _Casting(columns, chosen, ignored)
    casting.find_life_table()
    for role in ("value", "rank", "removed", "lower", "upper", "count", "entry"):
        casting.take(
            role,
            [
                column
                for column in casting.left
                if column.name == role and (role != "entry" or column.is_numeric)
            ],
        )
    casting.find_states(failed_value)
    cast = casting.roles.columns
    if not {"rank", "removed"} & cast.keys():
        casting.take(
            "count", [c for c in casting.among(words.COUNTS) if not np.any(c.loosely() % 1 > 0)]
        )
        casting.take("entry", casting.among(words.ENTRIES))
    casting.find_values()
    if "rank" not in cast and not casting.roles.readings:
        casting.take("removed", casting.among(words.REMOVALS))
    casting.question_the_rest()
    names = [
        *cast,
        *(r.column.name for r in casting.roles.readings if r.column not in cast.values()),
    ]
    used = {*cast, *["failed"] * bool(casting.roles.readings)}
    if not any(used <= layout for layout in _LAYOUTS) or not (
        "value" in cast or {"lower", "upper"} <= cast.keys()
    ):
        raise ValueError(
            f"the header row's columns {', '.join(names)} do not go together; "
            "use value with one of rank, removed and a status, or lower with upper"
        )
    return casting.roles
