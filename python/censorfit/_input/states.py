"""Reading what became of each unit from a column, in whichever way the column says it."""

import re
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._base.validate import quote
from . import vocabulary as words
from .columns import OPEN_END, Column
from .numbers import parse
from .vocabulary import State, fold, plain

UNKNOWN = -1
States = NDArray[np.int64]
# What a false flag and a true one mean, by the column's role.
_FLAG_STATES = {
    "failed": (State.SURVIVED, State.FAILED),
    "censored": (State.FAILED, State.SURVIVED),
    "below": (State.FAILED, State.BELOW),
    "detected": (State.BELOW, State.FAILED),
}
_ROLE_NAMES = {
    "failed": words.FAILED,
    "censored": words.CENSORED,
    "below": words.BELOW,
    "detected": words.DETECTED,
}


class Reading(NamedTuple):
    column: Column
    states: States
    note: str | None = None


def _number(cell: str) -> float | None:
    number = parse(cell, ".")
    return parse(cell, ",") if number is None else number


def _flag(cell: str, column: Column) -> float | None:
    # R writes T and F. Without a T, an F may stand for a failure.
    if fold(cell) in ("t", "f") and {fold(other) for other in column.distinct} == {"t", "f"}:
        return float(fold(cell) == "t")
    return words.FLAGS.get(fold(cell), _number(cell))


def _state(cell: str, letters: bool) -> int:
    word = plain(cell) or cell
    return int(
        words.STATES.get(word, words.STATE_LETTERS.get(word, UNKNOWN) if letters else UNKNOWN)
    )


def _are_flags(column: Column) -> bool:
    return len(column.distinct) <= 12 and all(
        _flag(cell, column) in (0, 1) for cell in column.distinct
    )


def settle(column: Column) -> str:
    return (
        f"give --failed-column {column.label} and --failed-value with the code of a failure, or "
        "name it "
        "with --censored-column, --below-column or --ignore-column"
    )


def by_role(column: Column, role: str, failed_value: str | None = None) -> Reading:
    """For a column that is known to hold flags, or words for the status."""
    if failed_value is not None:
        code = _number(failed_value)
        failed = column.mapped(
            lambda cell: (
                fold(cell) == fold(failed_value) or (code is not None and _number(cell) == code)
            )
        )
        column.require(column.mapped(lambda cell: not OPEN_END.fullmatch(cell)), role, "is missing")
        if not failed.any() and len(column.distinct) > 1:
            raise ValueError(
                f"--failed-value is {quote(failed_value)}, but column {column.label!r} holds "
                f"{quote(column.distinct)}"
            )
        return Reading(column, np.where(failed, State.FAILED, State.SURVIVED))

    def state(cell: str) -> int:
        flag = _flag(cell, column)
        if flag in (0, 1):
            return _FLAG_STATES[role][int(flag or 0)]
        if role == "below":
            return (
                State.FAILED
                if not cell or _state(cell, False) == State.FAILED
                else State.BELOW
                if _state(cell, True) != UNKNOWN or fold(cell) == "u"
                else UNKNOWN
            )
        return _state(cell, letters=True)

    states = column.mapped(state)
    column.require(
        states != UNKNOWN,
        role,
        f"must be a whole number from 0 to 1, or a word such as Failed; {settle(column)}",
    )
    return Reading(column, states)


def _by_peak_codes(column: Column) -> Reading | None:
    """The US Geological Survey's code 4 marks a flow below the stated one, 8 one above it, 7 a
    historic peak.
    """

    def has(code: str) -> NDArray[np.bool_]:
        return column.mapped(lambda cell: code in re.split(r"[,\s]+", cell))

    states = np.select([has("4"), has("8")], [State.BELOW, State.SURVIVED], State.FAILED)
    historic = np.count_nonzero(has("7"))
    note = (
        f"{historic} historic peaks (code 7 in {column.label}) are fitted like the systematic "
        "record"
        if historic
        else None
    )
    return Reading(column, states, note) if states.any() or note else None


def _by_words(column: Column, suspect: bool) -> Reading | None:
    found: Mapping[str, int] = {
        cell: _state(cell, suspect or column.word in ("type", "state")) for cell in column.distinct
    }
    kinds = set(found.values())
    signs = {"<", ">"} & set(found)
    if signs or (
        kinds - {UNKNOWN} == {State.BELOW}
        and "" in found
        and not {"left", "l"} & set(map(fold, found))
    ):
        # A column of remarks marks the exceptions alone.
        return Reading(
            column,
            column.mapped(
                lambda cell: (
                    found[cell] if cell in signs or found[cell] == State.BELOW else State.FAILED
                )
            ),
        )
    named = suspect or column.word in ("type", "state", "code", "condition")
    # "Left" and "Right" may be sides of a car, and "F" a sex.
    telling = (State.FAILED in kinds or State.INTERVAL in kinds) and len(kinds - {UNKNOWN}) > 1
    if UNKNOWN not in kinds and (named or telling):
        return Reading(column, column.mapped(found.get))
    spelled = any(
        state == State.SURVIVED and len(cell) > 2 and fold(cell) != "right"
        for cell, state in found.items()
    )
    if spelled and words.FAILURE_MODES.search(column.word):
        states = column.mapped(lambda cell: State.FAILED if found[cell] == UNKNOWN else found[cell])
        return Reading(
            column, states, f"every failure mode in column {column.label!r} counts as a failure"
        )
    mostly = telling and np.mean(column.mapped(found.get) != UNKNOWN) > (0.5 if named else 0.8)
    if spelled or mostly or (named and telling) or (suspect and kinds != {UNKNOWN}):
        column.require(
            column.mapped(found.get) != UNKNOWN,
            column.label,
            f"is not a known status; {settle(column)}",
        )
    return None


def _may_be_codes(column: Column) -> bool:
    """For a column with a suspect name and no word that is known."""
    cells = [cell for cell in column.distinct if cell]
    numbers = [_number(cell) for cell in cells]
    descriptive = words.FAILURE_MODES.search(column.word) or re.search(
        r"\b(date|id|name|time|year)\b", column.word
    )
    if not cells or descriptive or len(cells) == len(column.lines) > 3:
        return False
    if None not in numbers:
        return all(number in range(-1, 10) for number in numbers)
    # "Marital status" is a status of another kind.
    named = " " not in column.word or re.search(
        "cens|fail|suspen|vital|unit|test|cen$", column.word
    )
    return (
        bool(named)
        and 1 < len(column.distinct) <= 4
        and not {plain(cell) for cell in cells} <= words.HARMLESS
    )


def recognise(column: Column) -> Reading | None:
    """Nothing for a column that says nothing about the status.

    One that may, but not for certain, is an error.
    """
    if column.word == "peak cd":
        return _by_peak_codes(column)
    role = next((role for role, names in _ROLE_NAMES.items() if column.word in names), None)
    if column.name in ("failed", "censored"):
        return by_role(column, column.name)
    # A status has few codes.
    if len(column.distinct) > 12:
        return None
    suspect = bool(words.STATUS_LIKE.search(column.word)) or (
        role is not None and column.word not in words.VAGUE
    )
    if _are_flags(column):
        spelled = all(_number(cell) is None for cell in column.distinct)
        role = role or ("censored" if spelled and "cens" in column.word else None)
        if role is not None:
            assumed = column.word in ("status", *words.VAGUE)
            return by_role(column, role)._replace(
                note=f"1 in column {column.label!r} is read as a failure" if assumed else None
            )
        suspect = suspect or (column.word in words.FLAG_LIKE and len(column.distinct) > 1)
    elif reading := _by_words(column, suspect):
        return reading
    if suspect and _may_be_codes(column):
        raise ValueError(
            f"column {column.label!r} holds {quote(sorted(column.distinct))}, and programs differ "
            f"on which means a failure; {settle(column)}"
        )
    return None
