"""Comparing families on one sample."""

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

from numpy.typing import ArrayLike

from .._base import validate
from .._base.status import FitError, Status
from .._base.table import Table
from .._base.validate import Rng
from .._families import Family
from .._input.censored import Censored
from .._input.samples import gather_one
from .._plans.plan import Plan
from .._plans.schemes import Scheme
from .._plans.timed import Inspection
from .._results.fit import Fit, solved_of
from .._results.reasons import reason
from .estimator import fit_samples, model_for


class RankedFamily(NamedTuple):
    """One family's result. If it has no estimate, ``fit`` is None and ``note`` says why."""

    family: Family
    fit: Fit | None
    aic: float
    pvalue: float
    note: str


class Ranking(tuple[RankedFamily, ...]):
    """Families in order of AIC, best first."""

    def _table(self) -> Table:
        rows = [
            [
                repr(entry.family),
                *(
                    "-" if math.isnan(v) else f"{v:.{d}f}"
                    for v, d in ((entry.aic, 2), (entry.pvalue, 3))
                ),
            ]
            for entry in self
        ]
        notes = [f"{entry.family!r}: {entry.note}" for entry in self if entry.note]
        return Table(
            "Families by AIC, best first", [["family", "AIC", "p-value"]], rows, notes=notes
        )

    def __repr__(self) -> str:
        return self._table().text()

    def _repr_html_(self) -> str:
        return self._table().html()


def _assess(family: Family, fitted: Fit, replications: int | None, seed: int) -> RankedFamily:
    plan, solved = fitted.scheme, solved_of(fitted)
    seen = (
        len(plan)
        if isinstance(plan, Scheme)
        else len(plan.times)
        if isinstance(plan, Inspection)
        else len(solved.data)
    )
    testable = plan is not None and seen > len(fitted.parameters)
    test = fitted.goodness_of_fit(replications=replications, rng=seed) if testable else None
    notes = []
    if fitted.status != Status.OK:
        notes.append(reason(fitted.status, solved.run_off, solved.model))
    if test and test.grid:
        notes.append(f"the p-value allows for rounding to steps of {test.grid:g}")
    pvalue = test.pvalue if test else math.nan
    return RankedFamily(family, fitted, fitted.aic, pvalue, "; ".join(notes))


def rank_families(
    x: ArrayLike | Censored | Any,
    families: Iterable[Family],
    scheme: Plan | None = None,
    *,
    replications: int | None = None,
    rng: Rng = 0,
) -> Ranking:
    """Fit each family to one sample by maximum likelihood, and order them by AIC.

    Each gets the p-value of `Fit.goodness_of_fit`, or NaN for `Censored` data with no plan. A
    family that cannot be fitted comes last, with the reason.
    """
    candidates = validate.several("families", families, Family, "a family such as Weibull()")
    samples = gather_one(x, scheme)
    seed = validate.seed(rng)
    entries, refusals = [], []
    for family in candidates:
        try:
            fitted = fit_samples(model_for(samples, family, "mle", None, None, None), samples, -1)
        except (FitError, ValueError) as error:
            if isinstance(error, ValueError):
                refusals.append(error)
            entries.append(RankedFamily(family, None, math.nan, math.nan, str(error)))
        else:
            entries.append(_assess(family, fitted, replications, seed))
    # What every family refuses is a fault in the input, not in a family.
    if len(refusals) == len(candidates):
        raise refusals[0]
    return Ranking(sorted(entries, key=lambda entry: entry.aic if entry.fit else math.inf))
