"""Plotting positions: an estimate of F at the observed values that assumes no family."""

import numpy as np

from .._base.validate import Doubles
from .._plans.schemes import Scheme, native_scheme
from .solved import Solved


def _right_censored(
    times: Doubles, failed: Doubles, counts: Doubles, entry: Doubles
) -> tuple[Doubles, Doubles]:
    """Herd and Johnson's positions, which are also those of a progressive scheme."""
    by_entry = np.argsort(entry)
    # Units that enter later are not yet at risk.
    waiting = np.r_[np.cumsum(counts[by_entry][::-1])[::-1], 0]
    order = np.lexsort((-failed, times))
    times, failed, counts = times[order], failed[order] == 1, counts[order]
    at_risk = np.cumsum(counts[::-1])[::-1][failed]
    tied = counts[failed]
    at_risk = np.maximum(at_risk - waiting[np.searchsorted(entry[by_entry], times[failed])], tied)
    after = np.cumprod((at_risk + 1 - tied) / (at_risk + 1))
    # A row of tied failures is drawn at the middle one.
    return times[failed], 1 - np.r_[1, after[:-1]] * (1 - (tied + 1) / 2 / (at_risk + 1))


def _turnbull(
    lower: Doubles, upper: Doubles, counts: Doubles, entry: Doubles
) -> tuple[Doubles, Doubles]:
    """Turnbull's self-consistent estimate, with all mass at upper bounds."""
    points = np.unique(upper)
    stop = np.searchsorted(points, upper) + 1
    start = np.where(lower == upper, stop - 1, np.searchsorted(points, lower, side="right"))
    size = points.size + 1
    entered = np.searchsorted(points, entry, side="right")
    start = np.minimum(np.maximum(start, entered), stop - 1)
    cdf = np.linspace(0, 1, size)
    for _ in range(10_000):
        share = counts / counts.sum() / (cdf[stop] - cdf[start])
        gain = np.cumsum(np.bincount(start, share, size) - np.bincount(stop, share, size))[:-1]
        # Each late entrant stands for others, who failed before they could be seen.
        unseen = np.bincount(
            entered, counts / counts.sum() / np.maximum(1 - cdf[entered], 1e-12), size
        )
        mass = np.cumsum(np.diff(cdf) * (gain + np.cumsum(unseen[::-1])[::-1][1:]))
        before, cdf = cdf, np.r_[0, mass / mass[-1]]
        if np.abs(cdf - before).max() < 1e-7:
            break
    exact = np.isin(points, upper[lower == upper])
    p = cdf[1:] - exact * np.diff(cdf) / 2
    shown = np.isfinite(points) & (np.diff(cdf) > 1e-3 / counts.sum()) & (p < 1 - 1e-9)
    return points[shown], p[shown]


def positions(solved: Solved, lost_before: float = 0) -> tuple[Doubles, Doubles]:
    """`lost_before` is the share that failed unseen, before the first unit entered."""
    if isinstance(solved.model.plan, Scheme):
        return np.sort(solved.data), native_scheme(solved.model.plan).plotting_positions()
    rows = solved.rows()
    lower, upper, counts, entry = rows[np.isfinite(rows[:, :2]).any(axis=1)].T
    if np.all((lower == upper) | (upper == np.inf)):
        x, p = _right_censored(lower, (lower == upper).astype(float), counts, entry)
    else:
        x, p = _turnbull(lower, upper, counts, entry)
    return x, lost_before + (1 - lost_before) * p
