"""Planning a test."""

import math
from collections.abc import Callable, Sequence
from typing import Any

from .. import _core
from .._base import validate
from .._base.progress import progress_bar
from .._base.status import FitError, Status
from .._base.validate import Rng
from .._families.family import Family, check_family, native_family, population
from .._input.censored import Censored
from .._input.samples import gather
from .._plans.plan import Plan, native_plan
from .._plans.schemes import Progressive
from .._results import inference
from .._results.model import estimated_parameters, target
from .._results.plans import BestSchemes, RatedScheme, SampleSize, ScaleBound

# In the order of Criterion in planning.hpp.
_CRITERIA = ("det", "trace", "quantile")
_ANY_COUNT = 2**62


def best_schemes(
    family: Family,
    n: int,
    m: int,
    criterion: str | None = None,
    *,
    quantile: float | None = None,
    max_duration: float | None = None,
    keep: int = 10,
    estimate: Sequence[str] | None = None,
    loc: float = 0,
    scale: float = 1,
    max_exhaustive: float | None = None,
    rng: Rng = 0,
    workers: int = -1,
    progress: bool | None = None,
) -> BestSchemes:
    """Search the progressive schemes of ``m`` failures among ``n`` units for the most precise.

    Parameters
    ----------
    family, loc, scale, estimate
        The planning values and the unknown parameters, as in `fisher_information`.
    criterion
        ``"det"``, the default, or ``"trace"`` of the inverse information.
    quantile
        A probability, to minimise the variance of that quantile instead.
    max_duration
        A limit on the expected time of the last failure.
    max_exhaustive, rng
        With more schemes than this, by default 3e9/n, the search is local and uses the seed.
    """
    names = estimated_parameters(check_family(family), estimate)
    if criterion is None:
        criterion = "det" if quantile is None else "quantile"
    if (validate.choice("criterion", criterion, _CRITERIA) == "quantile") != (quantile is not None):
        raise ValueError(
            f"give criterion 'det' or 'trace', or else quantile=; got {criterion!r} and "
            f"quantile={validate.quote(quantile)}"
        )
    with progress_bar("rating schemes", progress) as report:
        best, frontier, (plain,), count, exhaustive = _core.best_schemes(
            population(family, loc, scale),
            [target(family, name) for name in names],
            validate.integer("n", n, 1, _ANY_COUNT),
            validate.integer("m", m, 1, _ANY_COUNT),
            _CRITERIA.index(criterion),
            0.5 if quantile is None else validate.number("quantile", quantile),
            math.inf if max_duration is None else validate.number("max_duration", max_duration),
            validate.integer("keep", keep, 1, 10_000),
            validate.optional_number("max_exhaustive", max_exhaustive),
            validate.seed(rng),
            validate.workers(workers),
            report,
        )

    def rated(found: tuple[list[int], float, float]) -> RatedScheme:
        removed, value, duration = found
        return RatedScheme(
            Progressive(removed),
            value,
            duration,
            (plain[1] / value) ** (1 / len(names) if criterion == "det" else 1),
        )

    label = criterion if quantile is None else f"variance of quantile({quantile:g})"
    return BestSchemes(
        list(map(rated, best)), list(map(rated, frontier)), rated(plain), label, count, exhaustive
    )


def sample_size(
    family: Family,
    plan: Callable[[int], Plan],
    width: float,
    *,
    quantile: float | None = None,
    reliability: float | None = None,
    level: float = 0.95,
    assurance: float = 0.5,
    method: str | None = None,
    estimate: Sequence[str] | None = None,
    loc: float = 0,
    scale: float = 1,
    replications: int = 2000,
    rng: Rng = 0,
    workers: int = -1,
) -> SampleSize:
    """The fewest units for which an interval is no wider than ``width``.

    The search starts from the information, and then simulates the intervals that `fit` would give.

    Parameters
    ----------
    family, loc, scale, estimate
        The planning values and the unknown parameters, as in `simulate`.
    plan
        Gives the plan for n units, as ``lambda n: TypeI(n, 1000)`` does. A ValueError from it means
        that n is too few.
    quantile, reliability
        Exactly one: the probability of the quantile, or the time of the reliability.
    level, method
        Of the two-sided interval.
    assurance
        The chance that the interval is that narrow. A test with no interval counts as too wide.
    """
    if not callable(plan):
        raise TypeError(
            "plan must be a function of n, such as lambda n: TypeI(n, 1000); got "
            f"{validate.quote(plan)}"
        )
    if (quantile is None) == (reliability is None):
        raise TypeError("give exactly one of quantile and reliability")
    name, at = ("reliability", reliability) if quantile is None else ("quantile", quantile)
    plans: dict[int, Plan] = {}

    def plan_for(n: int) -> _core.Plan | None:
        try:
            made = plan(n)
        except ValueError:
            if n >= 100_000:
                raise
            return None
        plans[n] = validate.instance("what plan returns", made, Plan, "a scheme or a plan")
        return native_plan(made)

    n, reached, by_information, used = _core.sample_size(
        population(family, loc, scale),
        [target(family, parameter) for parameter in estimated_parameters(family, estimate)],
        plan_for,
        target(family, name, validate.number(name, at)),
        validate.number("width", width),
        validate.number("assurance", assurance),
        inference.options(level, "two-sided", method, None, rng),
        validate.integer("replications", replications, 1, 10_000_000),
        validate.workers(workers),
    )
    return SampleSize(n, plans[n], reached, inference.METHODS[used], by_information or None)


def _goal(reliability: float, level: float, failures: int, shape: float) -> _core.Demonstration:
    return _core.Demonstration(
        validate.number("reliability", reliability),
        validate.number("level", level),
        validate.integer("failures", failures, 0, _ANY_COUNT),
        validate.number("shape", shape),
    )


def demonstration_units(
    reliability: float,
    level: float = 0.95,
    *,
    failures: int = 0,
    lives: float = 1,
    shape: float = 1,
) -> int:
    """The units that show a reliability at some life, if no more than ``failures`` of them fail.

    Each is tested for ``lives`` times that life. Unless that is 1, the Weibull ``shape`` matters.
    """
    return _goal(reliability, level, failures, shape).units(validate.number("lives", lives))


def demonstration_time(
    reliability: float,
    level: float = 0.95,
    *,
    n: int,
    failures: int = 0,
    life: float = 1,
    shape: float = 1,
) -> float:
    """How long to test each of ``n`` units to show a reliability at ``life``, for a Weibull
    ``shape``.
    """
    if not 0 < validate.number("life", life) < math.inf:
        raise ValueError(f"life must be positive and finite, got {life}")
    return float(life) * _goal(reliability, level, failures, shape).lives(
        validate.integer("n", n, 1, _ANY_COUNT)
    )


def scale_lower_bound(
    x: Censored | Any, family: Family, level: float = 0.95, *, loc: float = 0
) -> ScaleBound:
    """A lower confidence bound on the scale from survivors alone. The family needs its shape.

    The result is a float, whose ``quantile`` and ``reliability`` give lower bounds on those.
    """
    native, samples = native_family(check_family(family)), gather(x, None)
    if not samples.has_rows or samples.batch:
        raise TypeError(
            f"x must be one sample of Censored data that are all survivors, got {validate.quote(x)}"
        )
    confidence, floor = validate.number("level", level), validate.number("loc", loc)
    bound = _core.scale_lower_bound(native, samples.flat(), confidence, floor)
    if bound == 0:
        raise FitError(
            "these survivors are likely at any scale, so there is no bound above 0",
            Status.NO_MAXIMUM,
        )
    return ScaleBound(bound, family, floor, confidence)
