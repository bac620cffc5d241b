"""Censoring patterns as people write them, and back."""

import re
from collections.abc import Iterator

import numpy as np

from .. import _core
from .._base.validate import Integers, quote

MAX_LENGTH = 1_000_000

# A leading zero is refused, so that "1,000" is not read as 1 and 0.
_NUMBER = r"(0|[1-9][0-9]{0,17})"
_END = r"(?:\s*+[,;]\s*+|\s++|\Z)"
_RANGE = re.compile(rf"{_NUMBER}(?:\s*+(?:[-~:–—−∼～]|\.\.)\s*+{_NUMBER})?+{_END}")
_REPEAT = re.compile(rf"{_NUMBER}(?:\s*+[*×]\s*+{_NUMBER})?+{_END}")


def _items(name: str, text: str, item: re.Pattern[str], example: str) -> Iterator[re.Match[str]]:
    if len(text) > MAX_LENGTH:
        raise ValueError(
            f"{name} may have at most {MAX_LENGTH:,} characters, got {len(text):,}; "
            "pass a sequence of numbers instead"
        )
    body = text.strip()
    if body[:1] + body[-1:] in ("()", "[]", "{}"):
        body = body[1:-1].strip()
    position = 0
    while position < len(body) or position == 0:
        match = item.match(body, position)
        if match is None:
            raise ValueError(
                f"{name} must be a pattern of whole numbers like {example!r}; "
                f"cannot read {quote(body[position:])} in {quote(text)}"
            )
        yield match
        position = match.end()


def _check_total(name: str, text: str, total: int) -> None:
    if total > _core.Scheme.max_observed:
        raise ValueError(
            f"{name} may list at most {_core.Scheme.max_observed:,} observed values, "
            f"got {total:,} from {quote(text)}"
        )


def parse_ranks(text: str) -> Integers:
    firsts, lengths = [], []
    for match in _items("ranks", text, _RANGE, "2~6 10~19"):
        first, last = int(match[1]), int(match[2] or match[1])
        if last < first:
            raise ValueError(f"ranks must rise, got the range {first}~{last}")
        firsts.append(first)
        lengths.append(last - first + 1)
    _check_total("ranks", text, sum(lengths))
    starts = np.cumsum(lengths) - lengths
    ranks: Integers = np.repeat(firsts - starts, lengths) + np.arange(sum(lengths))
    return ranks


def parse_removals(text: str) -> Integers:
    values, repeats = [], []
    for match in _items("removed", text, _REPEAT, "0*5, 10"):
        if match[2] == "0":
            raise ValueError(
                f"removed repeats {match[1]} no times in {quote(text)}; "
                f"for a run of zeros write 0*{match[1]}"
            )
        values.append(int(match[1]))
        repeats.append(int(match[2] or 1))
    _check_total("removed", text, sum(repeats))
    return np.repeat(np.array(values, dtype=np.int64), repeats)


def _runs(values: Integers, step: int) -> Iterator[tuple[int, int]]:
    """The first value and the length of each run that moves by `step`."""
    starts = np.flatnonzero(np.r_[True, np.diff(values) != step])
    return zip(values[starts].tolist(), np.diff(np.r_[starts, values.size]).tolist(), strict=True)


def format_ranks(ranks: Integers) -> str:
    return " ".join(
        f"{first}~{first + length - 1}" if length > 1 else str(first)
        for first, length in _runs(ranks, 1)
    )


def format_removals(removed: Integers) -> str:
    return ", ".join(
        f"{value}*{length}" if length > 1 else str(value) for value, length in _runs(removed, 0)
    )
