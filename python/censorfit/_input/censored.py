"""Data that are censored at given values rather than at given ranks."""

import sys
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _core
from .._base import validate
from .._base.validate import Doubles, Values


def _first_column(name: str, value: object) -> Doubles:
    column = validate.doubles(name, value)
    if column.ndim == 0 or column.shape[-1] == 0:
        raise ValueError(f"{name} must be a non-empty sequence, got shape {column.shape}")
    return column


def _column(name: str, value: object, extent: tuple[int, ...], kinds: str = "iuf") -> Doubles:
    """In a batch, one row of a column can serve all samples."""
    column = validate.doubles(name, value, kinds)
    if column.shape not in (extent, extent[-1:]):
        got = column.size if column.ndim == 1 else f"shape {column.shape}"
        raise ValueError(f"{name} must have one entry for each of {extent[-1]} rows, got {got}")
    return np.broadcast_to(column, extent)


def _require(valid: NDArray[np.bool_], rule: str, *columns: Doubles) -> None:
    if not valid.all():
        place = tuple(map(int, np.unravel_index(np.argmin(valid), valid.shape)))
        values = " and ".join(str(column[place]) for column in columns)
        raise ValueError(f"{rule}, got {values} at index {place if len(place) > 1 else place[0]}")


def enters_in_time(entry: Doubles, lower: Doubles, upper: Doubles) -> NDArray[np.bool_]:
    return np.asarray((entry <= lower) | ((lower == -np.inf) & (entry < upper)))


class Censored:
    """``counts[i]`` units failed between ``lower[i]`` and ``upper[i]``.

    Equal ends are an exact value. ``upper = inf`` is a survivor, and ``lower = -inf`` a unit that
    had already failed. ``entry`` is the age at which units came under observation, if those that
    failed earlier are missing from the data. Leading axes make a batch, in which a count of 0 pads
    a sample; ``data[i]`` picks from it.
    """

    def __init__(
        self,
        lower: ArrayLike,
        upper: ArrayLike,
        counts: ArrayLike | None = None,
        *,
        entry: ArrayLike | None = None,
    ) -> None:
        given = validate.aligned(lower=lower, upper=upper, counts=counts, entry=entry)
        low = _first_column("lower", given["lower"])
        high = _column("upper", given["upper"], low.shape)
        units = (
            np.ones(low.shape) if counts is None else _column("counts", given["counts"], low.shape)
        )
        start = (
            np.full(low.shape, -np.inf)
            if entry is None
            else _column("entry", given["entry"], low.shape)
        )
        padding = units == 0
        _require(
            padding | ~(np.isnan(low) | np.isnan(high)), "an open end is ±inf, not NaN", low, high
        )
        _require(padding | (low <= high), "lower must not exceed upper", low, high)
        _require(
            padding | (low < np.inf) & (high > -np.inf), "an exact value must be finite", low, high
        )
        limit = _core.Scheme.max_units
        whole = (units >= 0) & (units <= limit) & (units == np.floor(units))
        _require(whole, f"counts must be whole numbers from 0 to {limit:,}", units)
        in_time = enters_in_time(start, low, high)
        _require(padding | in_time, "entry must not come after a unit's own time", start, low)
        self._rows: Doubles = validate.read_only(np.stack([low, high, units, start], axis=-1))

    @classmethod
    def from_times(
        cls,
        times: ArrayLike,
        failed: ArrayLike,
        counts: ArrayLike | None = None,
        *,
        entry: ArrayLike | None = None,
    ) -> "Censored":
        """Units that failed at ``times`` where ``failed`` is true, and outlived them elsewhere."""
        given = validate.aligned(times=times, failed=failed, counts=counts, entry=entry)
        lower = _first_column("times", given["times"])
        flags = _column("failed", given["failed"], lower.shape, "biuf")
        padding = False if counts is None else _column("counts", given["counts"], lower.shape) == 0
        _require(padding | np.isfinite(lower), "times must be finite", lower)
        _require(
            padding | (flags == 0) | (flags == 1), "failed must be true or false, or 1 or 0", flags
        )
        return Censored(
            lower, np.where(flags == 1, lower, np.inf), given["counts"], entry=given["entry"]
        )

    @property
    def lower(self) -> Doubles:
        """The lower bounds."""
        return self._rows[..., 0]

    @property
    def upper(self) -> Doubles:
        """The upper bounds."""
        return self._rows[..., 1]

    @property
    def counts(self) -> Doubles:
        """The units in each row."""
        return self._rows[..., 2]

    @property
    def entry(self) -> Doubles:
        """The ages at entry; -inf for units that were watched from the start."""
        return self._rows[..., 3]

    @property
    def n(self) -> Values:
        """The number of units; for a batch, in each sample."""
        total = self.counts.sum(axis=-1)
        return total.astype(np.int64) if total.ndim else int(total)

    @property
    def _table(self) -> Doubles:
        return self._rows[..., :3]

    def __getitem__(self, index: Any) -> "Censored":
        if self._rows.ndim == 2:
            raise TypeError("only a batch of Censored data can be indexed, and this is one sample")
        leading = index if isinstance(index, tuple) else (index,)
        return from_rows(
            self._rows[
                (
                    *leading,
                    *([] if any(i is ... for i in leading) else [...]),
                    slice(None),
                    slice(None),
                )
            ]
        )

    def __repr__(self) -> str:
        if self._rows.ndim > 2:
            return f"<Censored: a batch of shape {self._rows.shape[:-2]}>"
        return (
            f"<Censored: {self.n:,} units, {Tally.of(self._rows).failures:,} of them observed "
            "exactly>"
        )

    def __reduce__(self) -> tuple[Callable[..., "Censored"], tuple[Any, ...]]:
        return from_rows, (self._rows,)


def from_rows(rows: Doubles) -> Censored:
    """Takes over rows that are known to be sound."""
    data = Censored.__new__(Censored)
    data._rows = validate.read_only(np.ascontiguousarray(rows))
    return data


def rows_of(data: Censored) -> Doubles:
    """The last axis has the fields of the core's CensoredRow."""
    return data._rows


def as_censored(x: object) -> Censored | None:
    """`x` as Censored data, if it is those, a list of them, or SciPy's kind."""
    if isinstance(x, Censored):
        return x
    if isinstance(x, list | tuple) and x and as_censored(x[0]) is not None:
        return _stack(x)
    stats = sys.modules.get("scipy.stats")
    if stats is None or not isinstance(x, getattr(stats, "CensoredData", ())):
        return None
    # SciPy offers no public way to read these.
    parts = vars(x)
    exact, left, right = parts["_uncensored"], parts["_left"], parts["_right"]
    lower, upper = parts["_interval"].T
    return Censored(
        np.concatenate([exact, np.full(left.size, -np.inf), right, lower]),
        np.concatenate([exact, left, np.full(right.size, np.inf), upper]),
    )


def _stack(items: list[Any] | tuple[Any, ...]) -> Censored:
    samples = [rows_of(data) for item in items if (data := as_censored(item)) is not None]
    if len(samples) != len(items) or any(rows.ndim != 2 for rows in samples):
        raise TypeError(
            "a list of Censored data must hold single samples of them, and nothing else"
        )
    batch = np.zeros((len(samples), max(map(len, samples)), 4))
    for padded, rows in zip(batch, samples, strict=True):
        padded[: len(rows)] = rows
    return from_rows(batch)


class Tally(NamedTuple):
    """The units of one sample, by what is known of them."""

    failures: int
    survivors: int
    below: int
    intervals: int
    truncated: int

    @classmethod
    def of(cls, rows: Doubles) -> "Tally":
        lower, upper, counts, entry = rows.T
        exact, survived = lower == upper, upper == np.inf
        below = (lower == -np.inf) & ~survived
        kinds = (
            exact,
            survived,
            below,
            ~(exact | survived | below),
            np.isfinite(entry) & (entry != 0),
        )
        return cls(*(int(counts[kind].sum()) for kind in kinds))

    def __str__(self) -> str:
        def count(number: int, noun: str) -> str:
            return f"{number:,} {noun}{'s' * (number != 1)}"

        late = f"; {self.truncated:,} entered late" if self.truncated else ""
        return (
            f"{count(self.failures, 'failure')}, {count(self.survivors, 'survivor')}, "
            f"{self.below:,} below a limit, {count(self.intervals, 'interval')}{late}"
        )
