"""Intervals and tests: checking their options, and shaping what the core returns."""

from typing import Any, NamedTuple, Self

import numpy as np

from . import _core, _validate
from ._solved import Solved
from ._validate import Doubles, Rng, Values

_SIDES = {"two-sided": (True, True), "lower": (True, False), "upper": (False, True)}
_PIVOT_REPLICATIONS = 100_000
_REFIT_REPLICATIONS = 9_999

NOT_CONCAVE = "the likelihood is zero or not concave at the estimate; try method='mle'"
_WHY_MISSING = {
    "exact": "too few simulated samples have an estimate",
    "profile": "the likelihood has no maximum to measure from",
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


class GoodnessOfFit(NamedTuple):
    """A Monte Carlo test of fit. A small ``pvalue`` speaks against the family."""

    statistic: Values
    pvalue: Values


def _levels(level: float, side: str) -> _core.Levels:
    return _core.Levels(
        _validate.number("level", level), *_SIDES[_validate.choice("side", side, _SIDES)]
    )


def _simulation(replications: int | None, default: int, rng: Rng) -> _core.Simulation:
    count = default if replications is None else replications
    most = _core.Simulation.max_replications
    return _core.Simulation(_validate.integer("replications", count, 1, most), _validate.seed(rng))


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
    if method is None:
        has_pivots = solved.estimator is not None and solved.model.native.has_pivots
        method = "exact" if has_pivots else "profile"
    name, levels = _validate.text("method", method), _levels(level, side)
    default = _PIVOT_REPLICATIONS if method == "exact" else _REFIT_REPLICATIONS
    simulation, fits = _simulation(replications, default, rng), solved.native()
    ends = np.empty((*np.broadcast_shapes(at.shape, solved.batch), 2))
    for value in np.unique(at):
        flat = fits.confidence(
            name, _core.Target(quantity, value), levels, simulation, solved.workers
        )
        np.copyto(ends, solved.shaped(flat, 2), where=(at == value)[..., np.newaxis])
    return _interval(solved, ends, method, level)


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
        None if value is None else _validate.integer(name, value, 1, _core.Scheme.max_units)
        for name, value in (("rank", rank), ("stage", stage))
    )
    exact = solved.model.native.has_pivots
    simulation = _simulation(
        replications, _PIVOT_REPLICATIONS if exact else _REFIT_REPLICATIONS, rng
    )
    flat = solved.native().prediction(rank, stage, _levels(level, side), simulation, solved.workers)
    return _interval(solved, solved.shaped(flat, 2), "exact" if exact else "bootstrap", level)


def goodness(solved: Solved, replications: int | None, rng: Rng) -> GoodnessOfFit:
    simulation = _simulation(replications, _REFIT_REPLICATIONS, rng)
    statistic, pvalue = map(solved.shaped, solved.native().goodness(simulation, solved.workers))
    solved.report_missing(pvalue, "p-value", _WHY_MISSING["exact"])
    return GoodnessOfFit(statistic, pvalue)
