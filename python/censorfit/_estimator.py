"""Fitting: from the user's data to a Fit."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _core, _validate
from ._censored import Censored
from ._families import Family
from ._fit import Fit
from ._model import Model
from ._schemes import Progressive, Scheme, check_scheme, complete
from ._scipy import as_censored
from ._solved import Solved
from ._status import FitError, Status, reason, tally, warn
from ._validate import Doubles

_STATUSES = tuple(Status)
_DOUBLE = np.dtype(np.float64)
# Copying a larger batch would take longer than fitting it.
_LARGEST_COPY = 1_000_000


class Estimate(NamedTuple):
    """A bare estimate. The parameters are NaN if there is none, as is a shape that is absent."""

    shape: float
    loc: float
    scale: float
    status: Status


class Estimator:
    """An estimator with its coefficients worked out, for fitting many samples one by one.

    It is immutable and safe to share between threads. The arguments are those of `fit`.
    """

    def __init__(
        self,
        family: Family,
        scheme: Scheme,
        method: str = "mle",
        *,
        loc: float | None = None,
        scale: float | None = None,
    ) -> None:
        self.__setstate__((Model(family, loc, scale), check_scheme(scheme), method))

    @property
    def handle(self) -> int:
        """This estimator for the C interface. It is valid while this object lives."""
        return self._native.address

    def estimate(self, x: ArrayLike) -> Estimate:
        """Fit one sample with the least overhead. Bad values give a status, not an exception."""
        if not (type(x) is np.ndarray and x.dtype is _DOUBLE and x.ndim == 1):
            x = _validate.vector("x", x)
        shape, loc, scale, status, _ = self._native.estimate_one(x)
        return tuple.__new__(Estimate, (shape, loc, scale, _STATUSES[status]))

    def fit(self, x: ArrayLike, *, workers: int = -1) -> Fit:
        """Fit one sample, or a batch whose last axis runs over the observed values."""
        threads = _validate.workers(workers)
        values = _validate.doubles("x", x)
        self._check_length(values)
        return (self._fit_one if values.ndim == 1 else self._fit_batch)(values, threads)

    def _check_length(self, x: Doubles) -> None:
        if x.shape[-1:] != (len(self._scheme),):
            raise ValueError(
                f"x must have the scheme's {len(self._scheme)} values along its last axis, "
                f"got shape {x.shape}"
            )

    def _fit_one(self, x: Doubles, workers: int) -> Fit:
        result = self._native.estimate_one(x)
        if result[3] == Status.INVALID_DATA:
            self._explain_invalid(x)
        return _single_fit(self._model, self, x.copy(), result, workers)

    def _explain_invalid(self, x: Doubles) -> None:
        if not (finite := np.isfinite(x)).all():
            i = np.argmin(finite)
            raise ValueError(f"x must be finite, got {x[i]} at index {i}")
        if isinstance(self._scheme, Progressive) and (falls := x[1:] < x[:-1]).any():
            i = np.argmax(falls) + 1
            raise ValueError(
                "x must be non-decreasing, because each removal belongs to one failure; "
                f"got {x[i]} after {x[i - 1]} at index {i}"
            )
        floor = self._model.loc or 0
        if self._model.family._native.is_logarithmic and x.min() <= floor:
            raise ValueError(
                f"x must be above loc = {floor} for {self._model.family}, got {x.min()}"
            )

    def _fit_batch(self, x: Doubles, workers: int) -> Fit:
        columns, status = self._native.estimate_rows(x, workers)
        if status.max(initial=0) > Status.LOCAL_MAXIMUM:
            failed = status[status > Status.LOCAL_MAXIMUM]
            warn(f"{failed.size:,} of {status.size:,} samples have no estimate: {tally(failed)}")
        borrowed = x.size > _LARGEST_COPY
        estimates = zip(("loc", "scale", "shape"), _validate.read_only(columns), strict=False)
        return Fit(
            Solved(
                self._model,
                self,
                x if borrowed else x.copy(),
                {name: column.reshape(x.shape[:-1]) for name, column in estimates},
                _validate.read_only(status).reshape(x.shape[:-1]),
                workers,
                borrowed=borrowed,
            )
        )

    def __getstate__(self) -> tuple[Model, Scheme, str]:
        return self._model, self._scheme, self._method

    def __setstate__(self, state: tuple[Model, Scheme, str]) -> None:
        self._model, self._scheme, self._method = state
        method = _validate.text("method", self._method)
        self._native = _core.Estimator(self._model.native, self._scheme._native, method)

    def __repr__(self) -> str:
        known = (("loc", self._model.loc), ("scale", self._model.scale))
        rest = "".join(f", {name}={value!r}" for name, value in known if value is not None)
        return f"Estimator({self._model.family!r}, {self._scheme!r}, {self._method!r}{rest})"


def _single_fit(
    model: Model,
    estimator: Estimator | None,
    data: Doubles,
    result: tuple[float, float, float, int, int],
    workers: int,
) -> Fit:
    shape, loc, scale, code, run_off = result
    status = _STATUSES[code]
    if status > Status.LOCAL_MAXIMUM:
        raise FitError(reason(status, run_off, model.family), status)
    estimates = {"loc": loc, "scale": scale} | (
        {"shape": shape} if "shape" in model.parameters else {}
    )
    return Fit(Solved(model, estimator, data, estimates, status, workers, run_off))


def fit(
    x: ArrayLike | Censored | Any,
    family: Family,
    scheme: Scheme | None = None,
    method: str = "mle",
    *,
    loc: float | None = None,
    scale: float | None = None,
    workers: int = -1,
) -> Fit:
    """Fit a family to one sample or to a batch.

    Parameters
    ----------
    x
        The observed values, with any leading axes for a batch; or `Censored` data, or SciPy's
        ``CensoredData``.
    family
        Its shape is estimated if it has one and none is given.
    scheme
        How the sample was censored. Without one, it is complete.
    method
        ``"mle"``, ``"amle"``, ``"amle-quadratic"``, ``"amle-quadratic-points"``,
        ``"amle-quadratic-gaps"``, ``"amle-joint"`` or ``"blue"``.
    loc, scale
        Values that are known, and so not estimated.
    workers
        The threads for this call and for the result's intervals; -1 means all cores.

    Raises
    ------
    FitError
        If one sample has no estimate. In a batch such a row gets NaN and its status, and there is
        one `FitWarning`.
    """
    censored = as_censored(x)
    if censored is None:
        values = _validate.doubles("x", x)
        if scheme is None:
            scheme = complete(values.shape[-1] if values.ndim else 1)
        return Estimator(family, scheme, method, loc=loc, scale=scale).fit(values, workers=workers)
    if scheme is not None:
        raise ValueError(
            f"scheme must be left out for Censored data, got {_validate.quote(scheme)}"
        )
    _validate.choice("method for Censored data", method, ["mle"])
    model = Model(family, loc, scale)
    if censored.n < len(model.parameters):
        raise ValueError(
            f"too few values: estimating {len(model.parameters)} parameters needs at least as many "
            f"units, got {censored.n}"
        )
    threads = _validate.workers(workers)
    result = model.native.fit_censored(censored._table)
    return _single_fit(model, None, censored._table, result, threads)
