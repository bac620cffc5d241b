"""A fit as a small table."""

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from ._families import GEV
from ._inference import Interval
from ._schemes import MultiplyTypeII
from ._status import Status, reason, tally
from ._table import Table, abridge

if TYPE_CHECKING:
    from ._fit import Fit


def _title(fit: "Fit") -> str:
    scheme = fit.scheme
    if scheme is None:
        data = f"{int(fit._solved.data[:, 2].sum()):,} units"
    elif len(scheme) == scheme.n:
        data = f"{scheme.n:,} values"
    else:
        kind = "ranks" if isinstance(scheme, MultiplyTypeII) else "removals"
        data = f"{len(scheme):,} of {scheme.n:,} units ({kind} {abridge(str(scheme))})"
    return f"{type(fit.family).__name__} fit by {fit.method} to {data}"


def _digits(value: float, error: float) -> str:
    """Six digits, or as many as it takes to show a small spread on a large offset."""
    needed = math.log10(abs(value) / error) + 3 if error > 0 and 0 < abs(value) < math.inf else 0
    return f"{value:.{min(max(6, int(needed)), 16)}g}"


def _batch_table(fit: "Fit") -> Table:
    columns = [getattr(fit, name)[fit.ok] for name in fit.parameters]
    rows = [
        [name, *(f"{q:.6g}" for q in np.quantile(values, [0.5, 0.025, 0.975]))]
        for name, values in zip(fit.parameters, columns, strict=True)
        if values.size
    ]
    outcomes = tally(fit.status)
    title = f"{_title(fit)}, in a batch of shape {fit.status.shape}"
    return Table(title, [["", "median", "2.5%", "97.5%"]], rows, notes=[f"status: {outcomes}"])


def summarise(fit: "Fit", intervals: Mapping[str, Interval] | None = None) -> Table:
    if fit._solved.batch:
        return _batch_table(fit)
    errors = dict(zip(fit.parameters, fit._assessment[1], strict=True))
    lines = [("shape", "shape", 1)] if fit.shape is not None else []
    if isinstance(fit.family, GEV):
        lines = [("shape c", "shape", 1), ("xi = -c", "shape", -1)]
    rows = []
    for label, name, sign in [*lines, ("loc", "loc", 1), ("scale", "scale", 1)]:
        error = errors.get(name, math.nan)
        spread = "known" if name not in errors else "none" if math.isnan(error) else f"{error:.4g}"
        row = [label, _digits(sign * getattr(fit, name) + 0.0, error), spread]
        if intervals:
            ends = sorted(sign * end for end in intervals.get(name, ()))
            row.append(" to ".join(_digits(end, error) for end in ends))
        rows.append(row)
    header = ["", "estimate", "std. error"]
    if intervals:
        first = next(iter(intervals.values()))
        header.append(f"{100 * first.level:g}% {first.method} interval")
    notes = [f"log-likelihood {fit.loglik:.6g}"]
    if fit.status != Status.OK:
        notes.append(f"{fit.status.name}: {reason(fit.status, fit._solved.run_off, fit.family)}")
    return Table(_title(fit), [header], rows, notes=notes)
