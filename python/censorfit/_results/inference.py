"""Intervals and tests: checking their options, and shaping what the core returns."""

from typing import Any, NamedTuple, Self

import numpy as np

from .. import _core
from .._base import validate
from .._base.progress import progress_bar
from .._base.status import warn
from .._base.validate import Doubles, Rng, Values
from .model import target
from .solved import Solved

# In the order of the enumerations in inference.hpp.
_SIDES = ("two-sided", "lower", "upper")
METHODS = ("exact", "profile", "wald", "wald-symmetric", "bootstrap", "calibrated")

NOT_CONCAVE = "the likelihood is zero or not concave at the estimate; try method='mle'"
_WHY_MISSING = {
    "exact": "too few simulated samples have an estimate",
    "profile": "the likelihood has no maximum to measure from",
    "calibrated": "the likelihood has no maximum to measure from",
    "bootstrap": "most resamples have no estimate; try method='profile'",
}


class Interval(tuple[Values, Values]):
    """The pair ``(low, high)``, which also tells its ``method`` and ``level``."""

    method: str
    level: float

    def __new__(cls, low: Values, high: Values, method: str, level: float) -> Self:
        self = super().__new__(cls, (low, high))
        self.method = method
        self.level = level
        return self

    @property
    def low(self) -> Values:
        """The lower end."""
        return self[0]

    @property
    def high(self) -> Values:
        """The upper end."""
        return self[1]

    def __getnewargs__(self) -> tuple[Any, ...]:
        return self.low, self.high, self.method, self.level

    def __repr__(self) -> str:
        return (
            f"Interval(low={self.low!r}, high={self.high!r}, "
            f"method={self.method!r}, level={self.level!r})"
        )


class _Test(NamedTuple):
    statistic: Values
    pvalue: Values


class GoodnessOfFit(_Test):
    """The pair ``(statistic, pvalue)``. A small ``pvalue`` speaks against the family.

    ``grid`` is the step that tied values showed the data to be rounded to, and that the simulated
    samples were rounded to as well. It is 0 for data with no such grid.
    """

    grid: Values = 0.0

    def __repr__(self) -> str:
        plain = super().__repr__()
        return f"{plain[:-1]}, grid={self.grid!r})" if np.any(self.grid > 0) else plain


def options(
    level: float, side: str, method: str | None, replications: int | None, rng: Rng
) -> _core.IntervalOptions:
    most = _core.IntervalOptions.max_replications
    return _core.IntervalOptions(
        validate.number("level", level),
        _SIDES.index(validate.choice("side", side, _SIDES)),
        None if method is None else validate.text("method", method),
        0 if replications is None else validate.integer("replications", replications, 1, most),
        validate.seed(rng),
    )


def _interval(solved: Solved, ends: Doubles, method: str, level: float) -> Interval:
    low, high = ends[..., 0], ends[..., 1]
    missing = np.where(low <= high, 0.0, np.nan)
    solved.report_missing(missing, f"{method} interval", _WHY_MISSING.get(method, NOT_CONCAVE))
    if ends.ndim == 1:
        return Interval(float(low), float(high), method, float(level))
    return Interval(low, high, method, float(level))


def confidence(
    solved: Solved,
    quantity: str,
    at: Doubles,
    level: float,
    method: str | None,
    side: str,
    replications: int | None,
    rng: Rng,
) -> Interval:
    """`at` broadcasts against the batch."""
    asked = options(level, side, method, replications, rng)
    ends = np.empty((*np.broadcast_shapes(at.shape, solved.batch), 2))
    points = np.unique(at)
    targets = [target(solved.model.family, quantity, point) for point in points]
    with progress_bar("interval") as report:
        flat, used, doubtful = solved.native().confidence(targets, asked, solved.workers, report)
    for point, found in zip(points, flat.reshape(points.size, *solved.batch, 2), strict=True):
        np.copyto(ends, found, where=(at == point)[..., np.newaxis])
    interval = _interval(solved, ends, METHODS[used], level)
    if doubtful:
        better = "exact" if solved.model.native.has_pivots else "profile"
        which = f"{doubtful:,} of these fits" if solved.batch else "this fit"
        warn(
            f"{interval.method} intervals miss far too often for {which}, where the data press "
            f"against an estimated end of the support; use method={better!r}"
        )
    return interval


def prediction(
    solved: Solved,
    rank: int | None,
    stage: int | None,
    level: float,
    side: str,
    replications: int | None,
    rng: Rng,
) -> Interval:
    rank, stage = (
        None if value is None else validate.integer(name, value, 1, _core.Scheme.max_units)
        for name, value in (("rank", rank), ("stage", stage))
    )
    asked = options(level, side, None, replications, rng)
    with progress_bar("interval") as report:
        flat, used, _ = solved.native().prediction(rank, stage, asked, solved.workers, report)
    return _interval(solved, solved.shaped(flat, 2), METHODS[used], level)


def goodness(solved: Solved, replications: int | None, rng: Rng) -> GoodnessOfFit:
    with progress_bar("test of fit") as report:
        flat = solved.native().goodness(
            options(0.95, "two-sided", None, replications, rng), solved.workers, report
        )
    statistic, pvalue, grid = map(solved.shaped, flat.reshape(-1, 3).T)
    solved.report_missing(pvalue, "p-value", _WHY_MISSING["exact"])
    test = GoodnessOfFit(statistic, pvalue)
    test.grid = grid
    return test
