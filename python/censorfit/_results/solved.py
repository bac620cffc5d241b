"""Estimates with the data they came from, in the form that the core's inference takes."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from .. import _core
from .._base import validate
from .._base.status import FitError, Status, warn
from .._base.validate import Doubles, Values
from .._input.samples import Samples
from .._plans.plan import every_unit
from .model import Model, row_of


@dataclass
class Solved:
    model: Model
    samples: Samples
    columns: Doubles  # A row for loc, for scale and, if any is estimated, for each shape.
    status: Values
    workers: int
    run_off: int = 0
    borrowed: bool = False  # Whether the caller can still change the data.

    @property
    def data(self) -> Doubles:
        return self.samples.data

    @property
    def batch(self) -> tuple[int, ...]:
        return self.samples.batch

    @property
    def ok(self) -> Values:
        return self.status <= Status.LOCAL_MAXIMUM.value

    def value_of(self, name: str) -> Values:
        """A parameter, estimated or known."""
        known = self.model.family.shapes.get(name)
        if known is None:
            return self.shaped(self.columns[row_of(self.model.family, name)])
        return np.where(self.ok, known, np.nan) if self.batch else known

    def rows(self) -> Doubles:
        """Every unit of one sample."""
        return every_unit(self.model.native_plan, self.data)

    def native(self) -> _core.Fits:
        self._check_data()
        known = [
            np.full(self.columns.shape[1], value) for value in self.model.family.shapes.values()
        ]
        columns = (
            self.columns
            if len(self.columns) > 2 or not known
            else np.vstack([self.columns, *known])
        )
        return _core.Fits(self.model.native, self.samples.flat(), columns)

    @cached_property
    def loglik(self) -> Values:
        return self.shaped(validate.read_only(self.native().log_likelihoods(self.workers)))

    @cached_property
    def uncertainty(self) -> tuple[Doubles, Doubles]:
        """The standard errors and the covariances."""
        size = len(self.model.parameters)
        errors, cov = map(validate.read_only, self.native().uncertainty(self.workers))
        return self.shaped(errors, size), self.shaped(cov, size, size)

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
        if not self.borrowed:
            return
        again, _ = self.model.native.estimate_batch(self.samples.flat(), 0, self.workers)
        if not np.array_equal(again, self.columns[:2], equal_nan=True):
            raise ValueError("x has changed since this batch was fitted; fit a copy of it")

    def __getstate__(self) -> dict[str, Any]:
        self._check_data()
        return vars(self) | {
            "samples": replace(self.samples, data=self.data.copy())
            if self.borrowed
            else self.samples,
            "borrowed": False,
        }
