"""How a fit ends, and the words for it."""

import sys
import warnings
from enum import IntEnum
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._families import GEV, Family


class Status(IntEnum):
    """The outcome of one fit. The first three come with an estimate."""

    OK = 0
    OUTSIDE_SUPPORT = 1
    LOCAL_MAXIMUM = 2
    NO_ROOT = 3
    NO_MAXIMUM = 4
    DEGENERATE = 5
    INVALID_DATA = 6
    NUMERICAL_FAILURE = 7


class FitError(RuntimeError):
    """A sample has no estimate, or an estimate has no interval. ``status`` says why."""

    def __init__(self, message: str, status: Status = Status.NUMERICAL_FAILURE) -> None:
        super().__init__(message)
        self.status = status

    def __reduce__(self) -> tuple[type["FitError"], tuple[Any, ...]]:
        return type(self), (str(self), self.status)


class FitWarning(RuntimeWarning):
    """Part of a batch has no result, a method is known to fail here, or an MSE looks infinite."""


_MEANINGS = {
    Status.OK: "there is an estimate",
    Status.OUTSIDE_SUPPORT: "the estimate puts an observed value outside the support",
    Status.LOCAL_MAXIMUM: "this is the highest interior maximum, but a limit fits better",
    Status.NO_ROOT: "the closed form has no positive root for the scale; try method='mle'",
    Status.NO_MAXIMUM: "the likelihood has no finite maximum",
    Status.DEGENERATE: "all values are equal, so there is no spread to estimate",
    Status.INVALID_DATA: "the data are impossible under the known parameters",
    Status.NUMERICAL_FAILURE: "double precision cannot resolve an estimate for this sample",
}

# In the order of RunOff in estimator.hpp.
_RUN_OFFS = (
    "",
    "the shape runs off to 0",
    "the shape runs off to infinity",
    "loc runs off to minus infinity",
    "loc runs off to infinity",
    "the scale runs off to 0",
    "the scale runs off to infinity",
    "it rises as an end of the support closes in on an observed value",
)
_GEV_RUN_OFFS = {
    1: "the shape runs off to c = -infinity (xi = +infinity)",
    2: "the shape runs past c = 1 (xi = -1)",
}


_FLAT_RIDGE = len(_RUN_OFFS)


def reason(status: Status, run_off: int, family: Family) -> str:
    if run_off == _FLAT_RIDGE:
        return (
            "the likelihood has no single maximum: it is level along a ridge, because the data "
            "have too few distinct bounds to tell the parameters apart; give one of them as known"
        )
    way = (isinstance(family, GEV) and _GEV_RUN_OFFS.get(run_off)) or _RUN_OFFS[run_off]
    return f"{_MEANINGS[status]}: {way}" if way else _MEANINGS[status]


def tally(statuses: NDArray[np.uint8]) -> str:
    counts = np.bincount(statuses.ravel(), minlength=len(Status))
    return ", ".join(f"{counts[s]:,} {s.name}" for s in Status if counts[s])


def warn(message: str) -> None:
    """Warn at the first line outside this package."""
    package = str(Path(__file__).parent)
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_code.co_filename.startswith(package):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, FitWarning, stacklevel=level)
