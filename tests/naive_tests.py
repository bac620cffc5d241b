"""Life tests run unit by unit, straight from their definitions."""

import math
from typing import NamedTuple

import numpy as np

import censorfit as cf


class Outcome(NamedTuple):
    failures: list
    rows: tuple  # Lower bounds, upper bounds and counts.
    observed: int
    duration: float
    lives: np.ndarray


def _by_failures(plan, lives, rng):
    removals = [0] * plan.n if isinstance(plan, cf.TypeI) else list(plan.scheme.removed)
    least = len(removals) if isinstance(plan, cf.Adaptive) else getattr(plan, "at_least", 0)
    running, rows, failures, stop = sorted(lives), [], [], None
    for planned in removals:
        if running[0] > plan.time and len(failures) >= least:
            stop = max([plan.time, *failures])
            break
        failures.append(running.pop(0))
        rows.append((failures[-1], failures[-1], 1))
        for _ in range(
            0 if isinstance(plan, cf.Adaptive) and failures[-1] > plan.time else planned
        ):
            running.pop(rng.integers(len(running)))
            rows.append((failures[-1], math.inf, 1))
    stop = failures[-1] if stop is None else stop
    return failures, [*rows, (stop, math.inf, len(running))], stop


def _by_inspections(plan, lives, rng):
    running, rows, before, stop = list(lives), [], -math.inf, 0
    for time, share in zip(plan.times, [*plan.withdrawn, 1], strict=True):
        stop = time if running else stop
        alive = [life for life in rng.permutation(running) if life > time]
        leaving = math.floor(round(share * len(alive), 9))
        rows += [(before, time, len(running) - len(alive)), (time, math.inf, leaving)]
        running, before = alive[leaving:], time
    return [], rows, stop


def _by_chance(plan, lives, rng):
    leaves = plan.family.ppf(rng.random(plan.n), plan.loc, plan.scale)
    rows = [
        (life, life, 1) if life <= end else (end, math.inf, 1)
        for life, end in zip(lives, leaves, strict=True)
    ]
    return [], rows, np.minimum(lives, leaves).max()


def run_test(plan, lives, rng):
    run = {cf.Inspection: _by_inspections, cf.RandomCensoring: _by_chance}.get(
        type(plan), _by_failures
    )
    failures, rows, duration = run(plan, lives, rng)
    lower, upper, counts = np.transpose([row for row in rows if row[2] > 0])
    return Outcome(failures, (lower, upper, counts), counts[upper < np.inf].sum(), duration, lives)
