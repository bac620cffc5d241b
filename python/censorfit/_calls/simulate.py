"""Random samples and Monte Carlo studies."""

import dataclasses
import math
from collections.abc import Sequence
from concurrent.futures import Executor

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._base import validate
from .._base.progress import progress_bar
from .._base.status import warn
from .._base.table import abridge
from .._base.validate import Rng, Values
from .._families.family import Family, population
from .._input.censored import from_rows
from .._plans.plan import Plan, check_plan, native_plan
from .._plans.schemes import Scheme, native_scheme
from .._results.design import Design, Method
from .._results.study import Study
from . import distributed

_MAX_VALUES = 2**40


def sample(
    family: Family,
    scheme: Plan,
    size: int | Sequence[int] | None = None,
    *,
    loc: float = 0,
    scale: float = 1,
    rng: Rng = None,
    workers: int = -1,
) -> Values:
    """Draw samples, with ``size`` as their leading axes.

    Failure times rise along the last axis, where NaN pads a test that the clock stopped.
    `Inspection` and `RandomCensoring` give `Censored` data.
    """
    source, plan = population(family, loc, scale), native_plan(check_plan(scheme))
    axes = np.atleast_1d(np.array(() if size is None else size, dtype=object))
    extent = [validate.integer("size", axis, 0, _MAX_VALUES) for axis in axes]
    count, threads = math.prod(extent), validate.workers(workers)
    if count * (len(scheme) if isinstance(scheme, Scheme) else 1) > _MAX_VALUES:
        raise ValueError(f"size must give at most {_MAX_VALUES:,} values in all, got {size}")
    if isinstance(scheme, Scheme):
        rows = np.empty((*extent, len(scheme)))
        _core.sample_into(source, native_scheme(scheme), validate.seed(rng), rows, threads)
        return rows
    width, flat = _core.sample(source, plan, count, validate.seed(rng), threads)
    return (
        from_rows(flat.reshape(*extent, width, 4))
        if plan.takes_rows
        else flat.reshape(*extent, width)
    )


def _warn_about(study: Study, reduce_variance: bool) -> None:
    heavy = [row for row in study if row.heavy_tailed]
    plain = [row for row in study if reduce_variance and not row.variance_reduced]
    cause = (
        "it needs 1,000 replications"
        if study.replications < 1000
        else "no control variate with finite moments applies"
    )
    for rows, problem in (
        (heavy, "the MSE looks infinite in {}, and will not settle with more replications"),
        (plain, f"reduce_variance fell back to a plain study in {{}}, because {cause}"),
    ):
        if rows:
            first = f"{rows[0].parameter} by {rows[0].method} under {abridge(repr(rows[0].scheme))}"
            warn(f"{problem.format(f'{len(rows)} of {len(study)} rows')}; the first is {first}")


def simulate(
    family: Family,
    scheme: Plan | Sequence[Plan],
    methods: Method | Sequence[Method] = "mle",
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
    reduce_variance: bool = False,
) -> Study:
    """Measure the bias and mean squared error of estimators, in constant memory.

    Parameters
    ----------
    family, loc, scale
        The population.
    scheme, methods
        One or several of each. All methods see the same samples. A method may be your own function:
        it gets blocks of samples as `sample` gives them, and returns a dict with an array for each
        estimated parameter. NaN counts as failed.
    estimate
        The unknown parameters; the others are known. By default ``("loc", "scale")``;
        ``("shape", "scale")`` for the Weibull, log-normal, log-logistic and Fréchet; and
        ``("scale",)`` for any other family whose ``loc`` a fit takes as 0.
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
    reduce_variance
        Correct the bias and the MSE by control variates, for a much smaller ``mse_se``.
    """
    design = Design.checked(family, scheme, methods, estimate, loc, scale)
    points = [
        (quantity, at)
        for quantity, name, given in (
            ("reliability", "reliability", reliability),
            ("quantile", "quantiles", quantiles),
        )
        for at in validate.doubles(name, given).ravel().tolist()
    ]
    threads = validate.workers(workers)
    if executor is not None:
        validate.instance("executor", executor, Executor, "a concurrent.futures.Executor")
    design = dataclasses.replace(
        design,
        targets=(*design.targets, *points),
        replications=validate.integer(
            "replications", replications, 1, _core.Design.max_replications
        ),
        interval=None if interval is None else validate.text("interval", interval),
        level=validate.number("level", level),
        seed=validate.seed(rng),
        reduce_variance=validate.instance(
            "reduce_variance", reduce_variance, bool, "True or False"
        ),
    )
    with progress_bar("fitting samples", progress) as report:
        if executor is None:
            study = Study(design, design.native().simulate(threads, report))
        else:
            study = Study(design, distributed.run(design, executor, abs(threads), report))
    _warn_about(study, reduce_variance)
    return study
