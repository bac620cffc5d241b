"""A fit as a small table."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from .._base.status import Status, tally
from .._base.table import Table, abridge
from .._families import GEV
from .._input.censored import Tally
from .._plans.schemes import MultiplyTypeII, Scheme
from .inference import Interval
from .reasons import reason
from .solved import Solved


def _title(solved: Solved) -> str:
    plan = solved.model.plan
    if plan is None and solved.batch:
        data = "censored samples" if solved.samples.has_rows else "samples with gaps"
    elif plan is None:
        data = f"{int(solved.data[:, 2].sum()):,} units"
    elif not isinstance(plan, Scheme):
        data = f"{plan.n:,} units ({abridge(str(plan))})"
    elif len(plan) == plan.n:
        data = f"{plan.n:,} values"
    else:
        kind = "ranks" if isinstance(plan, MultiplyTypeII) else "removals"
        data = f"{len(plan):,} of {plan.n:,} units ({kind} {abridge(str(plan))})"
    return f"{type(solved.model.family).__name__} fit by {solved.model.method} to {data}"


def _digits(value: float, error: float) -> str:
    """Six digits, or as many as it takes to show a small spread on a large offset."""
    needed = (
        math.log10(abs(value) / error) + 3
        if 0 < error < math.inf and 0 < abs(value) < math.inf
        else 0
    )
    return f"{value:.{min(max(6, int(needed)), 16)}g}"


def _ends(estimate: float, ends: Sequence[float], error: float) -> str:
    """An end needs no more digits than it takes to tell it from the estimate."""
    return " to ".join(
        _digits(end, max(abs(end - estimate), error) if error > 0 else abs(end - estimate))
        for end in ends
    )


def _batch_table(solved: Solved) -> Table:
    columns = {name: solved.value_of(name)[solved.ok] for name in solved.model.parameters}
    rows = [
        [name, *(f"{q:.6g}" for q in np.quantile(values, [0.5, 0.025, 0.975]))]
        for name, values in columns.items()
        if values.size
    ]
    title = f"{_title(solved)}, in a batch of shape {solved.batch}"
    return Table(
        title, [["", "median", "2.5%", "97.5%"]], rows, notes=[f"status: {tally(solved.status)}"]
    )


def summarise(
    solved: Solved,
    intervals: Mapping[str, Interval] | None = None,
    derived: Sequence[tuple[str, float, Interval]] = (),
    notes: Sequence[str] | None = None,
) -> Table:
    """`derived` has more rows, each a label, an estimate and its interval.

    `notes` replace the reader's.
    """
    if solved.batch:
        return _batch_table(solved)
    model = solved.model
    errors = dict(zip(model.parameters, solved.uncertainty[0], strict=True))
    lines = [(name, name, 1) for name in model.family.shapes]
    if isinstance(model.family, GEV):
        lines = [("shape c", "shape", 1), ("xi = -c", "shape", -1)]
    rows = []
    for label, name, sign in [*lines, ("loc", "loc", 1), ("scale", "scale", 1)]:
        value, error = sign * solved.value_of(name) + 0.0, errors.get(name, math.nan)
        spread = "known" if name not in errors else "none" if math.isnan(error) else f"{error:.4g}"
        row = [label, _digits(value, error), spread]
        if intervals:
            row.append(_ends(value, sorted(sign * end for end in intervals.get(name, ())), error))
        rows.append(row)
    rows += [
        [label, _digits(value, (ends.high - ends.low) / 4), "", _ends(value, ends, 0)]
        for label, value, ends in derived
    ]
    header = ["", "estimate", "std. error"]
    if intervals:
        first = next(iter(intervals.values()))
        header.append(f"{100 * first.level:g}% {first.method} interval")
    remarks = [f"data: {Tally.of(solved.rows())}", f"log-likelihood {solved.loglik:.6g}"]
    if solved.status != Status.OK:
        remarks.append(f"{solved.status.name}: {reason(solved.status, solved.run_off, model)}")
    remarks += [f"note: {note}" for note in (solved.samples.notes if notes is None else notes)]
    return Table(_title(solved), [header], rows, notes=remarks)
