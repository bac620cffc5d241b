"""Data that are censored at given values rather than at given ranks."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core, _validate
from ._validate import Doubles


def _column(name: str, value: object, size: int, kinds: str = "iuf") -> Doubles:
    column = _validate.vector(name, value, kinds)
    if column.size != size:
        raise ValueError(f"{name} must have one entry for each of {size} rows, got {column.size}")
    return column


def _require(valid: NDArray[np.bool_], rule: str, *columns: Doubles) -> None:
    if not valid.all():
        row = int(np.argmin(valid))
        values = " and ".join(str(column[row]) for column in columns)
        raise ValueError(f"{rule}, got {values} at index {row}")


class Censored:
    """``counts[i]`` units failed between ``lower[i]`` and ``upper[i]``.

    Equal ends are an exact value. ``upper = inf`` is a survivor, and ``lower = -inf`` a unit that
    had already failed.
    """

    def __init__(self, lower: ArrayLike, upper: ArrayLike, counts: ArrayLike | None = None) -> None:
        low = _validate.vector("lower", lower)
        high = _column("upper", upper, low.size)
        units = np.ones(low.size) if counts is None else _column("counts", counts, low.size)
        _require(~(np.isnan(low) | np.isnan(high)), "an open end is ±inf, not NaN", low, high)
        _require(low <= high, "lower must not exceed upper", low, high)
        _require((low < np.inf) & (high > -np.inf), "an exact value must be finite", low, high)
        limit = _core.Scheme.max_units
        whole = (units >= 0) & (units <= limit) & (units == np.floor(units))
        _require(whole, f"counts must be whole numbers from 0 to {limit:,}", units)
        self._table: Doubles = _validate.read_only(np.column_stack([low, high, units]))

    @classmethod
    def from_times(
        cls, times: ArrayLike, failed: ArrayLike, counts: ArrayLike | None = None
    ) -> "Censored":
        """Units that failed at ``times`` where ``failed`` is true, and outlived them elsewhere."""
        lower = _validate.vector("times", times)
        flags = _column("failed", failed, lower.size, "biuf")
        _require(np.isfinite(lower), "times must be finite", lower)
        _require((flags == 0) | (flags == 1), "failed must be true or false, or 1 or 0", flags)
        return cls(lower, np.where(flags == 1, lower, np.inf), counts)

    @property
    def lower(self) -> Doubles:
        """The lower bounds."""
        return self._table[:, 0]

    @property
    def upper(self) -> Doubles:
        """The upper bounds."""
        return self._table[:, 1]

    @property
    def counts(self) -> Doubles:
        """The units in each row."""
        return self._table[:, 2]

    @property
    def n(self) -> int:
        """The number of units."""
        return int(self.counts.sum())

    def __repr__(self) -> str:
        exact = int(self.counts[self.lower == self.upper].sum())
        return f"<Censored: {self.n:,} units, {exact:,} of them observed exactly>"

    def __reduce__(self) -> tuple[type["Censored"], tuple[Any, ...]]:
        return Censored, tuple(self._table.T)
