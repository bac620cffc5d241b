"""Estimates with the data they came from, in the form that the core's inference takes."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _core
from ._model import PARAMETERS, Model
from ._status import FitError, Status, warn
from ._validate import Doubles, Values

if TYPE_CHECKING:
    from ._estimator import Estimator


@dataclass
class Solved:
    model: Model
    estimator: "Estimator | None"  # None for Censored data, whose table is then `data`.
    data: Doubles
    estimates: dict[str, Values]  # Without a shape that was known.
    status: Values
    workers: int
    run_off: int = 0
    borrowed: bool = False  # Whether the caller can still change `data`.

    @property
    def batch(self) -> tuple[int, ...]:
        return np.shape(self.status)

    @property
    def ok(self) -> Values:
        return self.status <= Status.LOCAL_MAXIMUM.value

    def native(self) -> _core.Fits:
        self._check_data()
        known_shape = self.model.family.shape
        shape, loc, scale = (
            np.broadcast_to(self.estimates.get(name, known_shape or 0.0), self.batch).ravel()
            for name in PARAMETERS
        )
        estimator = None if self.estimator is None else self.estimator._native
        return _core.Fits(self.model.native, estimator, self.data, shape, loc, scale)

    def shaped(self, flat: Doubles, *trailing: int) -> Values:
        """A result of the core with the batch's axes; for one sample, a float if it can be."""
        extent = (*self.batch, *trailing)
        return flat.reshape(extent) if extent else float(flat[0])

    def report_missing(self, values: Values, what: str, why: str) -> None:
        """Never let a NaN pass silently where there is an estimate."""
        missing = np.count_nonzero(np.isnan(values) & self.ok)
        if missing and not self.batch:
            raise FitError(f"this fit has no {what}: {why}", self.status)
        if missing:
            warn(f"{missing:,} of the estimates have no {what}: {why}")

    def _check_data(self) -> None:
        if not self.borrowed or self.estimator is None:
            return
        columns, _ = self.estimator._native.estimate_rows(self.data, self.workers)
        for name, again in zip(("loc", "scale"), columns, strict=False):
            if not np.array_equal(again, self.estimates[name].ravel(), equal_nan=True):
                raise ValueError("x has changed since this batch was fitted; fit a copy of it")

    def __getstate__(self) -> dict[str, Any]:
        self._check_data()
        return vars(self) | {
            "data": self.data.copy() if self.borrowed else self.data,
            "borrowed": False,
        }
