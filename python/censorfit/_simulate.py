"""Random samples and Monte Carlo studies."""

import dataclasses
import math
from collections.abc import Sequence
from concurrent.futures import Executor

from numpy.typing import ArrayLike

from . import _core, _distributed, _validate
from ._design import Design, population
from ._families import Family
from ._progress import progress_bar
from ._schemes import Scheme, check_scheme
from ._status import warn
from ._study import Study
from ._table import abridge
from ._validate import Doubles, Rng

_MAX_VALUES = 2**40


def sample(
    family: Family,
    scheme: Scheme,
    size: int | Sequence[int] | None = None,
    *,
    loc: float = 0,
    scale: float = 1,
    rng: Rng = None,
    workers: int = -1,
) -> Doubles:
    """Draw samples, each in rising order, as an array of shape ``(*size, len(scheme))``."""
    source, observed = population(family, loc, scale), len(check_scheme(scheme))
    axes = () if size is None else size if isinstance(size, Sequence) else (size,)
    extent = [_validate.integer("size", axis, 0, _MAX_VALUES) for axis in axes]
    if math.prod(extent) * observed > _MAX_VALUES:
        raise ValueError(f"size must give at most {_MAX_VALUES:,} values in all, got {size}")
    threads = _validate.workers(workers)
    rows = _core.sample(source, scheme._native, math.prod(extent), _validate.seed(rng), threads)
    return rows.reshape(*extent, observed)


def simulate(
    family: Family,
    scheme: Scheme | Sequence[Scheme],
    methods: str | Sequence[str] = "mle",
    replications: int = 10_000,
    *,
    estimate: Sequence[str] | None = None,
    loc: float = 0,
    scale: float = 1,
    reliability: ArrayLike = (),
    quantiles: ArrayLike = (),
    interval: str | None = None,
    level: float = 0.95,
    rng: Rng = None,
    workers: int = -1,
    executor: Executor | None = None,
    progress: bool | None = None,
) -> Study:
    """Measure the bias and mean squared error of estimators, in constant memory.

    Parameters
    ----------
    family, loc, scale
        The population.
    scheme, methods
        One or several of each. All methods see the same samples.
    estimate
        The unknown parameters; the others are known. By default ``("loc", "scale")``, or
        ``("shape", "scale")`` for the Weibull, log-normal and log-logistic.
    reliability, quantiles
        Times and probabilities at which to study those estimates too.
    interval, level
        An interval method, to report the coverage and mean length of its two-sided intervals.
    workers
        Threads; -1 means all cores. With an executor they are per task, and -1 means one.
    executor
        Runs the work as tasks, for example on a cluster. The result is the same bit for bit.
    progress
        By default a long study shows a bar on a terminal or in a notebook.
        True insists on tqdm, and False shows nothing.
    """
    design = Design.checked(family, scheme, methods, estimate, loc, scale)
    points = [
        (quantity, at)
        for quantity, name, given in (
            ("reliability", "reliability", reliability),
            ("quantile", "quantiles", quantiles),
        )
        for at in _validate.doubles(name, given).ravel().tolist()
    ]
    threads = _validate.workers(workers)
    if executor is not None:
        _validate.instance("executor", executor, Executor, "a concurrent.futures.Executor")
    design = dataclasses.replace(
        design,
        targets=(*design.targets, *points),
        replications=_validate.integer(
            "replications", replications, 1, _core.Design.max_replications
        ),
        interval=None if interval is None else _validate.text("interval", interval),
        level=_validate.number("level", level),
        seed=_validate.seed(rng),
    )
    with progress_bar("fitting samples", progress) as report:
        if executor is None:
            study = Study(design, design.native().simulate(threads, report))
        else:
            study = Study(design, _distributed.run(design, executor, abs(threads), report))
    if heavy := [row for row in study if row.heavy_tailed]:
        first = heavy[0]
        warn(
            f"the MSE looks infinite in {len(heavy)} of {len(study)} rows, and will not settle "
            f"with more replications; the first is {first.parameter} by {first.method} under "
            f"{abridge(repr(first.scheme))}"
        )
    return study
