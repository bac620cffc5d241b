"""How a fit ends, and the words for it."""

import sys
import warnings
from enum import IntEnum
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray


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
    """Part of a batch has no result, or there is reason to doubt the input, a method or an MSE."""


def tally(statuses: NDArray[np.uint8]) -> str:
    counts = np.bincount(statuses.ravel(), minlength=len(Status))
    return ", ".join(f"{counts[s]:,} {s.name}" for s in Status if counts[s])


def warn(message: str) -> None:
    """Warn at the first line outside this package."""
    package = str(Path(__file__).parents[1])
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_code.co_filename.startswith(package):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, FitWarning, stacklevel=level)
