"""The columns of a file or a frame, and the numbers in them. Every complaint names its row."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._base.validate import Doubles, in_order_of, labels, quote
from .numbers import looks_numeric, parse
from .sheet import Sheet, unmarked
from .vocabulary import fold, plain

OPEN_END = re.compile(r"|\*|\.|#?n/?a|nan|none|null|[-–—]", re.IGNORECASE)
_INFINITE = re.compile(r"([-−+]?)(inf(inity)?|∞)", re.IGNORECASE)


class Column:
    """Each distinct cell is kept and read once."""

    def __init__(self, label: str, cells: Sequence[str] | Doubles, lines: Sequence[Any]) -> None:
        self.label, self.lines = label, lines
        self.name, self.word = fold(label), plain(label)
        self.decimal = "."
        self._typed = cells if isinstance(cells, np.ndarray) else None
        self._cells = cells

    @cached_property
    def _coded(self) -> tuple[list[str], NDArray[np.intp]]:
        if self._typed is not None:
            values, codes = np.unique(self._typed, return_inverse=True)
            return [
                "" if math.isnan(v) else repr(v).removesuffix(".0") for v in values.tolist()
            ], codes
        seen: dict[Any, int] = {}
        codes = np.array([seen.setdefault(cell, len(seen)) for cell in self._cells], dtype=np.intp)
        return list(seen), codes

    @property
    def distinct(self) -> list[str]:
        return self._coded[0]

    @property
    def text(self) -> list[tuple[Any, str]]:
        """The distinct cells that came as text, each with the first row that has it."""
        if self._typed is not None:
            return []
        firsts = np.unique(self._coded[1], return_index=True)[1]
        return [
            (self.lines[i], cell) for i, cell in zip(firsts.tolist(), self.distinct, strict=True)
        ]

    def mapped(self, function: Callable[[str], Any]) -> NDArray[Any]:
        return np.array([function(cell) for cell in self.distinct])[self._coded[1]]

    def marks(self) -> NDArray[Any]:
        """The "<", ">" or "+" beside each number, if any."""
        if self._typed is not None:
            return np.full(self._typed.size, "")
        signs = {"≤": "<", "≥": ">", "<": "<", ">": ">"}
        return self.mapped(lambda cell: "" if unmarked(cell) == cell else signs.get(cell[0], "+"))

    @cached_property
    def is_numeric(self) -> bool:
        """Whether most of it is numbers."""
        return self._typed is not None or 2 * sum(
            looks_numeric(unmarked(cell)) for cell in self.distinct[:200]
        ) > sum(not OPEN_END.fullmatch(cell) for cell in self.distinct[:200])

    def loosely(self) -> Doubles:
        """Its numbers, with NaN for anything else."""
        if self._typed is not None:
            return self._typed

        def read(cell: str) -> float:
            if infinite := _INFINITE.fullmatch(cell):
                return -math.inf if infinite[1] in ("-", "−") else math.inf
            value = parse(unmarked(cell), self.decimal)
            return value if value is not None and math.isfinite(value) else math.nan

        return self.mapped(read)

    def numbers(self, role: str, open_end: float | None = None) -> Doubles:
        values = self.loosely()
        if open_end is not None:
            values = np.where(
                self.mapped(lambda cell: bool(OPEN_END.fullmatch(cell))), open_end, values
            )
        valid = np.isfinite(values) | (values == open_end)
        self.require(
            valid & ((self.marks() == "") | (role == "value")), role, "is not a finite number"
        )
        return values

    def whole(self, role: str, lowest: int, highest: int = _core.Scheme.max_units) -> Doubles:
        values = self.numbers(role)
        valid = (values == np.floor(values)) & (values >= lowest) & (values <= highest)
        self.require(valid, role, f"must be a whole number from {lowest} to {highest:,}")
        return values

    def require(self, valid: NDArray[np.bool_], role: str, rule: str) -> None:
        if not valid.all():
            i = int(np.argmin(valid))
            cell = self.distinct[self._coded[1][i]]
            raise ValueError(
                f"row {self.lines[i]}: {role} " + (f"{quote(cell)} {rule}" if cell else "is empty")
            )

    def only(self, kept: NDArray[np.bool_]) -> "Column":
        places = np.flatnonzero(kept).tolist()
        cells = [str(self._cells[i]) for i in places] if self._typed is None else self._typed[kept]
        return Column(self.label, cells, [self.lines[i] for i in places])


def columns_of_sheet(sheet: Sheet) -> list[Column]:
    lines = [line for line, _ in sheet.rows]
    return [
        Column(
            label, [cells[place] if place < len(cells) else "" for _, cells in sheet.rows], lines
        )
        for place, label in enumerate(sheet.header)
    ]


def is_frame(source: object) -> bool:
    return hasattr(source, "columns") and hasattr(source, "shape")


def _cell(value: Any) -> str:
    missing = (
        value is None
        or value is np.ma.masked
        or type(value).__name__ in ("NAType", "NaTType")
        or value != value
    )
    return "" if missing else str(value).strip()


def columns_of_frame(frame: Any) -> list[Column]:
    """Of a pandas or Polars frame, or a dict of columns."""
    if isinstance(frame, Mapping):
        index = next(
            (own for column in frame.values() if (own := labels(column)) is not None), None
        )
        items = [(name, in_order_of(index, str(name), column)) for name, column in frame.items()]
    else:
        items = (
            list(frame.items())
            if hasattr(frame, "items")
            else [(name, frame[name]) for name in frame.columns]
        )
    arrays = [
        np.ma.asarray(column) if isinstance(column, np.ma.MaskedArray) else np.asarray(column)
        for _, column in items
    ]
    if not arrays or any(array.ndim != 1 or array.size != arrays[0].size for array in arrays):
        raise ValueError("a frame must have flat columns of one length")
    lines = frame.index if hasattr(frame, "iloc") else range(arrays[0].size)
    return [
        Column(
            str(name),
            np.ma.filled(array.astype(np.float64), np.nan)
            if array.dtype.kind in "iuf"
            else [_cell(value) for value in array],
            lines,
        )
        for (name, _), array in zip(items, arrays, strict=True)
    ]
