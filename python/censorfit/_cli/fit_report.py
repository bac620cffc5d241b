"""What censorfit fit prints."""

import argparse
import math
from collections.abc import Iterator
from typing import Any, NamedTuple

from .._base.table import Table
from .._families import GEV, Family
from .._families.family import name_of
from .._input.censored import Tally
from .._results.fit import Fit, solved_of
from .._results.inference import Interval
from .._results.plans import ScaleBound
from .._results.summary import summarise

# For each option: its key in JSON, the key of its argument, and its method of a Fit.
_DERIVED = (
    ("quantiles", "quantiles", "p", "quantile"),
    ("reliability", "reliability", "t", "reliability"),
    ("return_periods", "return_levels", "period", "return_level"),
)


class Report(NamedTuple):
    table: Table
    record: dict[str, Any]


def _finite(value: float | None) -> float | None:
    """JSON has no infinity and no NaN."""
    return value if value is not None and math.isfinite(value) else None


def _ends(interval: Interval) -> dict[str, Any]:
    return {
        "low": _finite(interval.low),
        "high": _finite(interval.high),
        "level": interval.level,
        "method": interval.method,
    }


def _asked(options: argparse.Namespace) -> Iterator[tuple[str, str, str, float]]:
    for option, key, argument, method in _DERIVED:
        for at in getattr(options, option):
            yield key, argument, method, at


def _record(
    family: Family, method: str, status: str, shape: float | None, loc: float, tally: Tally
) -> dict[str, Any]:
    signs = {"c": shape, "xi": 0.0 - shape} if isinstance(family, GEV) and shape is not None else {}
    return {
        "family": name_of(family),
        "method": method,
        "status": status,
        "shape": shape,
        **signs,
        "loc": loc,
        "scale": None,
        "loglik": None,
        "stderr": {},
        "intervals": {},
        "data": tally._asdict(),
        **{key: [] for _, key, *_ in _DERIVED},
    }


def report_fit(fit: Fit, options: argparse.Namespace) -> Report:
    solved = solved_of(fit)
    how = {
        "level": options.level,
        "method": options.interval,
        "replications": options.replications,
        "rng": options.seed,
    }
    intervals = {name: fit.interval(name, **how) for name in fit.parameters}
    record: dict[str, Any] = _record(
        fit.family, fit.method, fit.status.name, fit.shape, fit.loc, Tally.of(solved.rows())
    ) | {
        "scale": fit.scale,
        "loglik": _finite(fit.loglik),
        "stderr": dict(
            zip(fit.parameters, map(_finite, solved.uncertainty[0].tolist()), strict=True)
        ),
        "intervals": {name: _ends(ends) for name, ends in intervals.items()},
    }
    rows = []
    for key, argument, method, at in _asked(options):
        value, ends = getattr(fit, method)(at), getattr(fit, f"{method}_interval")(at, **how)
        rows.append((f"{method.replace('_', ' ')}({at:.12g})", value, ends))
        record[key].append({argument: at, "estimate": _finite(value), **_ends(ends)})
    return Report(summarise(solved, intervals, rows, notes=()), record)


def report_bound(
    bound: ScaleBound, family: Family, tally: Tally, options: argparse.Namespace
) -> Report:
    """For data with no failure."""

    def above(low: float) -> dict[str, Any]:
        return _ends(Interval(low, math.inf, "zero-failure", bound.level))

    record = _record(family, options.method, "NO_MAXIMUM", family.shape, options.loc or 0.0, tally)
    record |= {
        "stderr": {"scale": None},
        "intervals": {"scale": above(float(bound))},
        "scale_lower_bound": float(bound),
    }
    rows = [["scale", f"{bound:.7g}"]]
    for key, argument, method, at in list(_asked(options)) or [("quantiles", "p", "quantile", 0.1)]:
        if method == "return_level" and not at > 1:
            raise ValueError(f"a return period must be above 1, got {at}")
        low = (
            bound.reliability(at)
            if method == "reliability"
            else bound.quantile(at if method == "quantile" else 1 - 1 / at)
        )
        rows.append([f"{method.replace('_', ' ')}({at:.12g})", f"{low:.6g}"])
        record[key].append({argument: at, "estimate": None, **above(low)})
    title = f"No failure, so no estimate; bounds for {family!r}"
    return Report(
        Table(title, [["", f"{100 * bound.level:g}% lower bound"]], rows, notes=[f"data: {tally}"]),
        record,
    )
