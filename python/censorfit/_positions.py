"""Plotting positions: an estimate of F at the observed values that assumes no family."""

import numpy as np

from ._fit import Fit
from ._validate import Doubles


def _right_censored(times: Doubles, failed: Doubles, counts: Doubles) -> tuple[Doubles, Doubles]:
    """Herd and Johnson's positions, which are also those of a progressive scheme."""
    order = np.lexsort((-failed, times))
    times, failed, counts = times[order], failed[order] == 1, counts[order]
    at_risk = np.cumsum(counts[::-1])[::-1][failed]
    tied = counts[failed]
    after = np.cumprod((at_risk + 1 - tied) / (at_risk + 1))
    # A row of tied failures is drawn at the middle one.
    return times[failed], 1 - np.r_[1, after[:-1]] * (1 - (tied + 1) / 2 / (at_risk + 1))


def _turnbull(lower: Doubles, upper: Doubles, counts: Doubles) -> tuple[Doubles, Doubles]:
    """Turnbull's self-consistent estimate, with all mass at upper bounds."""
    points = np.unique(upper)
    stop = np.searchsorted(points, upper) + 1
    start = np.where(lower == upper, stop - 1, np.searchsorted(points, lower, side="right"))
    size = points.size + 1
    cdf = np.linspace(0, 1, size)
    for _ in range(10_000):
        share = counts / counts.sum() / (cdf[stop] - cdf[start])
        gain = np.cumsum(np.bincount(start, share, size) - np.bincount(stop, share, size))[:-1]
        before, cdf = cdf, np.r_[0, np.cumsum(np.diff(cdf) * gain)]
        if np.abs(cdf - before).max() < 1e-7:
            break
    exact = np.isin(points, upper[lower == upper])
    p = cdf[1:] - exact * np.diff(cdf) / 2
    shown = np.isfinite(points) & (np.diff(cdf) > 1e-3 / counts.sum()) & (p < 1 - 1e-9)
    return points[shown], p[shown]


def positions(fit: Fit) -> tuple[Doubles, Doubles]:
    data = fit._solved.data
    if fit.scheme is not None:
        return np.sort(data), fit.scheme._native.plotting_positions()
    lower, upper, counts = data[(data[:, 2] > 0) & np.isfinite(data[:, :2]).any(axis=1)].T
    if np.all((lower == upper) | (upper == np.inf)):
        return _right_censored(lower, (lower == upper).astype(float), counts)
    return _turnbull(lower, upper, counts)
