"""Fitting: from the user's data to a Fit."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._base import validate
from .._base.status import FitError, Status, tally, warn
from .._families import Family
from .._input.censored import Censored, Tally
from .._input.samples import Samples, gather
from .._plans.plan import Plan, check_plan, every_unit
from .._results.fit import Fit
from .._results.model import Model
from .._results.reasons import NO_FAILURE, reason
from .._results.solved import Solved

_STATUSES = tuple(Status)
_DOUBLE = np.dtype(np.float64)
# Copying a larger batch would take longer than fitting it.
_LARGEST_COPY = 1_000_000


class Estimate(NamedTuple):
    """A bare estimate. The parameters are NaN if there is none, as is a shape that is absent.

    Several shapes come as a tuple.
    """

    shape: Any
    loc: float
    scale: float
    status: Status


def _fit_one(model: Model, samples: Samples, workers: int) -> Fit:
    if not samples.has_rows:
        samples.data = samples.data.copy()
    flat = samples.flat()
    shape, loc, scale, code, run_off, *more = model.native.estimate_one(flat)
    status = _STATUSES[code]
    if status > Status.LOCAL_MAXIMUM:
        if samples.has_rows and (units := flat[..., 2].sum()) < len(model.parameters):
            raise ValueError(
                f"too few values: estimating {len(model.parameters)} parameters needs at least as "
                f"many units, got {units:.0f}"
            )
        model.native.check(flat)
        seen = Tally.of(every_unit(model.native_plan, samples.data))
        why = reason(status, run_off, model)
        raise FitError(
            why if seen.failures + seen.below + seen.intervals else f"{NO_FAILURE} ({why})", status
        )
    columns = np.array([loc, scale, shape, *more], ndmin=2).T
    return Fit(Solved(model, samples, columns, status, workers, run_off))


def _fit_batch(model: Model, samples: Samples, workers: int) -> Fit:
    shapes = model.family.shapes
    columns, status = model.native.estimate_batch(
        samples.flat(), len(shapes) * (None in shapes.values()), workers
    )
    if status.max(initial=0) > Status.LOCAL_MAXIMUM:
        failed = status[status > Status.LOCAL_MAXIMUM]
        warn(f"{failed.size:,} of {status.size:,} samples have no estimate: {tally(failed)}")
    # Nobody can change Censored data.
    borrowed = not samples.has_rows and samples.data.size > _LARGEST_COPY
    if not (borrowed or samples.has_rows):
        samples.data = samples.data.copy()
    statuses = validate.read_only(status).reshape(samples.batch)
    return Fit(
        Solved(model, samples, validate.read_only(columns), statuses, workers, borrowed=borrowed)
    )


def fit_samples(model: Model, samples: Samples, workers: object) -> Fit:
    return (_fit_batch if samples.batch else _fit_one)(model, samples, validate.workers(workers))


class Estimator:
    """An estimator with its coefficients worked out, for fitting many samples one by one.

    It is immutable and safe to share between threads. The arguments are those of `fit`; a
    ``scheme`` of None is for `Censored` data that follow no plan.
    """

    def __init__(
        self,
        family: Family,
        scheme: Plan | None,
        method: str = "mle",
        *,
        loc: float | None = None,
        scale: float | None = None,
        estimate: Sequence[str] | None = None,
    ) -> None:
        self.__setstate__(
            Model(
                family, None if scheme is None else check_plan(scheme), method, loc, scale, estimate
            )
        )

    @property
    def handle(self) -> int:
        """This estimator for the C interface. It is valid while this object lives."""
        return self._native.address

    def _gather(self, x: object, axis: int | None = None) -> Samples:
        samples = gather(x, self._model.plan, axis)
        if self._model.plan is None and not samples.has_rows:
            raise TypeError(
                f"an Estimator with no scheme takes Censored data, got {validate.quote(x)}"
            )
        return samples

    def estimate(self, x: ArrayLike | Censored) -> Estimate:
        """Fit one sample with the least overhead. Bad values give a status, not an exception."""
        if type(x) is np.ndarray and x.dtype is _DOUBLE and x.ndim == 1:
            values = x
        elif isinstance(x, Censored):
            values = self._gather(x).flat()
        else:
            values = validate.doubles("x", x)
            if values.ndim != 1:
                raise ValueError(f"x must be a flat sequence, got shape {values.shape}")
        shape, loc, scale, status, _, second, third = self._native.estimate_one(values)
        shapes = shape if self._shapes < 2 else (shape, second, third)[: self._shapes]
        return tuple.__new__(Estimate, (shapes, loc, scale, _STATUSES[status]))

    def fit(
        self, x: ArrayLike | Censored | Any, *, workers: int = -1, axis: int | None = None
    ) -> Fit:
        """Fit one sample, or a batch whose last axis runs over the observed values."""
        return fit_samples(self._model, self._gather(x, axis), workers)

    def __getstate__(self) -> Model:
        return self._model

    def __setstate__(self, model: Model) -> None:
        self._model, self._native, self._shapes = model, model.native, len(model.family.shapes)

    def __repr__(self) -> str:
        model = self._model
        options = (
            ("loc", model.loc),
            ("scale", model.scale),
            ("estimate", model.parameters if model.frees_threshold else None),
        )
        rest = "".join(f", {name}={value!r}" for name, value in options if value is not None)
        return f"Estimator({model.family!r}, {model.plan!r}, {model.method!r}{rest})"


def fit(
    x: ArrayLike | Censored | Any,
    family: Family,
    scheme: Plan | None = None,
    method: str = "mle",
    *,
    loc: float | None = None,
    scale: float | None = None,
    workers: int = -1,
    estimate: Sequence[str] | None = None,
    axis: int | None = None,
    nan_policy: str = "propagate",
) -> Fit:
    """Fit a family to one sample or to a batch.

    Parameters
    ----------
    x
        The observed values, with any leading axes for a batch; or `Censored` data, SciPy's
        ``CensoredData``, what `read` returns, or a data frame. A frame with one column, or with
        columns that `read` knows, is one sample; any other is a batch by row.
    family
        The shapes that it is not given are estimated.
    scheme
        The scheme or plan that censored the sample. Without one, values are a complete sample.
    method
        ``"mle"``, ``"mps"``, ``"lmoments"``, ``"blue"``, ``"amle"``, ``"amle-quadratic"``,
        ``"amle-quadratic-points"``, ``"amle-quadratic-gaps"`` or ``"amle-joint"``.
    loc, scale
        Values that are known, and so not estimated.
    workers
        The threads for this call and for the result's intervals; -1 means all cores.
    estimate
        All the unknown parameters. To name ``"loc"`` frees a threshold that would be taken as 0.
    axis
        The axis that runs over the observed values; by default the last.
    nan_policy
        ``"omit"`` leaves missing values out of complete samples, ``"raise"`` refuses them, and
        ``"propagate"`` treats a sample that has one as invalid.

    Raises
    ------
    FitError
        If one sample has no estimate. In a batch such a row gets NaN and its status, and there is
        one `FitWarning`.
    """
    samples = gather(x, scheme, axis, nan_policy)
    return fit_samples(model_for(samples, family, method, loc, scale, estimate), samples, workers)


def model_for(
    samples: Samples, family: Family, method: str, loc: object, scale: object, estimate: object
) -> Model:
    with_gaps = samples.plan is None and not samples.has_rows
    return Model(
        family, samples.data.shape[-1] if with_gaps else samples.plan, method, loc, scale, estimate
    )
