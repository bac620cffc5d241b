"""The result of fitting."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._base import validate
from .._base.optional import require
from .._base.status import Status
from .._base.validate import Doubles, Rng, Values
from .._families import GEV, Family
from .._families.family import as_shape, evaluate, reshaped
from .._families.scipy import frozen
from .._plans.plan import Plan
from . import inference, summary
from .inference import GoodnessOfFit, Interval
from .model import parameter_name
from .solved import Solved


def _exceedance(period: ArrayLike) -> Doubles:
    periods = validate.doubles("period", period)
    if not (valid := (periods > 1) & np.isfinite(periods)).all():
        raise ValueError(f"period must be finite and above 1, got {periods[~valid].flat[0]}")
    return np.asarray(1 / periods)


class Fit:
    """What `fit` returns. For a batch, each number becomes an array with the batch's axes.

    The interval methods share these options.

    level
        The confidence level.
    method
        ``"exact"``, ``"calibrated"``, ``"profile"``, ``"wald"``, ``"wald-symmetric"`` or
        ``"bootstrap"``. The default is exact where pivots exist, calibrated under a plan with a
        clock, and profile elsewhere; the result's ``method`` tells which.
    side
        ``"two-sided"``, or ``"lower"`` or ``"upper"`` for that bound alone.
    replications, rng
        The size and seed of the simulation, if there is one. The default seed is fixed.
    """

    def __init__(self, solved: Solved) -> None:
        self._solved = solved

    @property
    def family(self) -> Family:
        """The family as it was given."""
        return self._solved.model.family

    @property
    def scheme(self) -> Plan | None:
        """The scheme or plan; None for `Censored` data without one, and for samples with gaps."""
        return self._solved.model.plan

    @property
    def method(self) -> str:
        """The name of the estimator."""
        return self._solved.model.method

    @property
    def parameters(self) -> tuple[str, ...]:
        """The names of the estimated parameters, in the order of `cov`."""
        return self._solved.model.parameters

    @property
    def params(self) -> dict[str, Values]:
        """Every parameter by name, estimated or known: the shapes, loc and scale."""
        return {name: self._solved.value_of(name) for name in (*self.family.shapes, "loc", "scale")}

    @property
    def shape(self) -> Values:
        """The shape, estimated or known; None if there is none, a tuple if several.

        The GEV's is c.
        """
        return as_shape(tuple(map(self._solved.value_of, self.family.shapes)))

    @property
    def loc(self) -> Values:
        """The location, estimated or known."""
        return self._solved.value_of("loc")

    @property
    def scale(self) -> Values:
        """The scale, estimated or known."""
        return self._solved.value_of("scale")

    @property
    def status(self) -> Values:
        """A `Status`; for a batch, an array of its values."""
        return self._solved.status

    @property
    def ok(self) -> Values:
        """Whether there is an estimate."""
        return self._solved.ok

    def _uncertainty(self) -> tuple[Doubles, Doubles]:
        errors, cov = self._solved.uncertainty
        self._solved.report_missing(errors[..., 0], "standard errors", inference.NOT_CONCAVE)
        return errors, cov

    @property
    def loglik(self) -> Values:
        """The log-likelihood at the estimate, without combinatorial constants."""
        return self._solved.loglik

    @property
    def aic(self) -> Values:
        """Akaike's criterion; smaller is better."""
        return 2 * len(self.parameters) - 2 * self.loglik

    @property
    def cov(self) -> Doubles:
        """The inverse observed information, unless that misdescribes the method."""
        return self._uncertainty()[1]

    @property
    def stderr(self) -> dict[str, Values]:
        """The standard error of each estimated parameter."""
        errors = self._uncertainty()[0]
        columns = np.moveaxis(errors, -1, 0) if self._solved.batch else errors.tolist()
        return dict(zip(self.parameters, columns, strict=True))

    def _by_label(self, name: str, value: object) -> Doubles:
        return validate.doubles(name, validate.in_order_of(self._solved.samples.index, name, value))

    def reliability(self, t: ArrayLike) -> Values:
        """The probability of outliving ``t``."""
        return evaluate_fit(self, "sf", "t", self._by_label("t", t))

    def quantile(self, p: ArrayLike) -> Values:
        """The value below which a share ``p`` of units fail; B10 is ``quantile(0.1)``."""
        return evaluate_fit(self, "ppf", "p", self._by_label("p", p))

    def return_level(self, period: ArrayLike) -> Values:
        """The value that one observation in ``period`` exceeds."""
        return evaluate_fit(self, "isf", "period", _exceedance(self._by_label("period", period)))

    def interval(
        self,
        parameter: str,
        level: float = 0.95,
        method: str | None = None,
        *,
        side: str = "two-sided",
        replications: int | None = None,
        rng: Rng = 0,
    ) -> Interval:
        """A confidence interval for an estimated parameter. A GEV fit also takes ``"xi"``."""
        aliases = ("c", "xi") if isinstance(self.family, GEV) and "shape" in self.parameters else ()
        parameter = parameter_name(
            self.family, "parameter", parameter, (*self.parameters, *aliases)
        )
        if aliases and parameter == "xi":
            side = {"lower": "upper", "upper": "lower"}.get(side, side)
            c = self.interval("shape", level, method, side=side, replications=replications, rng=rng)
            return Interval(-c.high, -c.low, c.method, c.level)
        quantity = "shape" if aliases and parameter == "c" else parameter
        return inference.confidence(
            self._solved, quantity, np.zeros(()), level, method, side, replications, rng
        )

    def quantile_interval(
        self,
        p: ArrayLike,
        level: float = 0.95,
        method: str | None = None,
        *,
        side: str = "two-sided",
        replications: int | None = None,
        rng: Rng = 0,
    ) -> Interval:
        """A confidence interval for ``quantile(p)``."""
        at = self._by_label("p", p)
        return inference.confidence(
            self._solved, "quantile", at, level, method, side, replications, rng
        )

    def return_level_interval(
        self,
        period: ArrayLike,
        level: float = 0.95,
        method: str | None = None,
        *,
        side: str = "two-sided",
        replications: int | None = None,
        rng: Rng = 0,
    ) -> Interval:
        """A confidence interval for ``return_level(period)``."""
        p = 1 - _exceedance(self._by_label("period", period))
        return self.quantile_interval(
            p, level, method, side=side, replications=replications, rng=rng
        )

    def reliability_interval(
        self,
        t: ArrayLike,
        level: float = 0.95,
        method: str | None = None,
        *,
        side: str = "two-sided",
        replications: int | None = None,
        rng: Rng = 0,
    ) -> Interval:
        """A confidence interval for ``reliability(t)``."""
        at = self._by_label("t", t)
        return inference.confidence(
            self._solved, "reliability", at, level, method, side, replications, rng
        )

    def prediction_interval(
        self,
        rank: int | None = None,
        level: float = 0.95,
        *,
        stage: int | None = None,
        side: str = "two-sided",
        replications: int | None = None,
        rng: Rng = 0,
    ) -> Interval:
        """An interval for a value that was not observed.

        That is a new unit's by default, or the one of ``rank`` among all n units. With ``stage``,
        the rank is among the units withdrawn at that failure of a progressive test.
        """
        return inference.prediction(self._solved, rank, stage, level, side, replications, rng)

    def goodness_of_fit(self, *, replications: int | None = None, rng: Rng = 0) -> GoodnessOfFit:
        """Test the family, by refitting samples simulated under the same scheme."""
        return inference.goodness(self._solved, replications, rng)

    def to_scipy(self) -> Any:
        """The fitted distribution, frozen."""
        return frozen(fitted_family(self, "to_scipy"), self.loc, self.scale)

    def to_pandas(self) -> Any:
        """A DataFrame with a row for each sample, labelled as a frame's samples were."""
        pandas = require("pandas")
        columns = {name: np.ravel(value) for name, value in (self.params | {"ok": self.ok}).items()}
        columns["status"] = pandas.Categorical.from_codes(
            np.ravel(self.status), [s.name for s in Status]
        )
        batch = self._solved.batch
        index = (
            pandas.MultiIndex.from_product(list(map(range, batch)))
            if len(batch) > 1
            else self._solved.samples.index
        )
        return pandas.DataFrame(columns, index=index)

    def __repr__(self) -> str:
        return summary.summarise(self._solved).text()

    def _repr_html_(self) -> str:
        return summary.summarise(self._solved).html()


def solved_of(fit: Fit) -> Solved:
    return fit._solved


def evaluate_fit(fit: Fit, function: str, name: str, x: object) -> Values:
    *shapes, loc, scale = fit.params.values()
    return evaluate(
        fit.family,
        function,
        name,
        x,
        loc,
        scale,
        shapes if None in fit.family.shapes.values() else (),
    )


def fitted_family(fit: Fit, purpose: str) -> Family:
    if batch := solved_of(fit).batch:
        raise ValueError(f"{purpose} needs the fit of one sample, got a batch of shape {batch}")
    return reshaped(fit.family, fit.params)
