"""The result of fitting."""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _inference, _scipy, _summary, _validate
from ._families import GEV, Family
from ._inference import GoodnessOfFit, Interval
from ._optional import require
from ._schemes import Scheme
from ._solved import Solved
from ._status import Status
from ._validate import Doubles, Rng, Values


def _exceedance(period: ArrayLike) -> Doubles:
    periods = _validate.doubles("period", period)
    if not (valid := (periods > 1) & np.isfinite(periods)).all():
        raise ValueError(f"period must be finite and above 1, got {periods[~valid].flat[0]}")
    return np.asarray(1 / periods)


class Fit:
    """What `fit` returns. For a batch, each number becomes an array with the batch's axes.

    The interval methods share these options.

    level
        The confidence level.
    method
        ``"exact"``, ``"profile"``, ``"wald"``, ``"wald-symmetric"`` or ``"bootstrap"``. The default
        is exact where pivots exist and profile elsewhere; the result's ``method`` tells which.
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
    def scheme(self) -> Scheme | None:
        """The scheme, or None for `Censored` data."""
        return None if self._solved.estimator is None else self._solved.estimator._scheme

    @property
    def method(self) -> str:
        """The name of the estimator."""
        return "mle" if self._solved.estimator is None else self._solved.estimator._method

    @property
    def parameters(self) -> tuple[str, ...]:
        """The names of the estimated parameters, in the order of `cov`."""
        return self._solved.model.parameters

    @property
    def shape(self) -> Values:
        """The shape, estimated or known; None if the family has none. For the GEV it is c."""
        known = self.family.shape
        if known is None or not self._solved.batch:
            return self._solved.estimates.get("shape", known)
        return np.where(self.ok, known, np.nan)

    @property
    def loc(self) -> Values:
        """The location, estimated or known."""
        return self._solved.estimates["loc"]

    @property
    def scale(self) -> Values:
        """The scale, estimated or known."""
        return self._solved.estimates["scale"]

    @property
    def status(self) -> Values:
        """A `Status`; for a batch, an array of its values."""
        return self._solved.status

    @property
    def ok(self) -> Values:
        """Whether there is an estimate."""
        return self._solved.ok

    @cached_property
    def _assessment(self) -> tuple[Values, Doubles, Doubles]:
        solved, size = self._solved, len(self.parameters)
        loglik, errors, cov = map(_validate.read_only, solved.native().assess(solved.workers))
        return solved.shaped(loglik), solved.shaped(errors, size), solved.shaped(cov, size, size)

    def _uncertainty(self) -> tuple[Doubles, Doubles]:
        _, errors, cov = self._assessment
        self._solved.report_missing(errors[..., 0], "standard errors", _inference.NOT_CONCAVE)
        return errors, cov

    @property
    def loglik(self) -> Values:
        """The log-likelihood at the estimate, without combinatorial constants."""
        return self._assessment[0]

    @property
    def aic(self) -> Values:
        """Akaike's criterion; smaller is better."""
        return 2 * len(self.parameters) - 2 * self.loglik

    @property
    def cov(self) -> Doubles:
        """The inverse observed information; for ``"blue"``, the estimator's own covariance."""
        return self._uncertainty()[1]

    @property
    def stderr(self) -> dict[str, Values]:
        """The standard error of each estimated parameter."""
        errors = self._uncertainty()[0]
        columns = np.moveaxis(errors, -1, 0) if self._solved.batch else errors.tolist()
        return dict(zip(self.parameters, columns, strict=True))

    def _evaluate(self, function: str, name: str, x: object) -> Values:
        shape = self._solved.estimates.get("shape")
        return self.family._evaluate(function, name, x, self.loc, self.scale, shape)

    def reliability(self, t: ArrayLike) -> Values:
        """The probability of outliving ``t``."""
        return self._evaluate("sf", "t", t)

    def quantile(self, p: ArrayLike) -> Values:
        """The value below which a share ``p`` of units fail; B10 is ``quantile(0.1)``."""
        return self._evaluate("ppf", "p", p)

    def return_level(self, period: ArrayLike) -> Values:
        """The value that one observation in ``period`` exceeds."""
        return self._evaluate("isf", "period", _exceedance(period))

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
        _validate.choice("parameter", parameter, (*self.parameters, *aliases))
        if parameter == "xi":
            side = {"lower": "upper", "upper": "lower"}.get(side, side)
            c = self.interval("shape", level, method, side=side, replications=replications, rng=rng)
            return Interval(-c.high, -c.low, c.method, c.level)
        quantity = "shape" if parameter == "c" else parameter
        return _inference.confidence(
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
        at = _validate.doubles("p", p)
        return _inference.confidence(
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
        p = 1 - _exceedance(period)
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
        at = _validate.doubles("t", t)
        return _inference.confidence(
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
        return _inference.prediction(self._solved, rank, stage, level, side, replications, rng)

    def goodness_of_fit(self, *, replications: int | None = None, rng: Rng = 0) -> GoodnessOfFit:
        """Test the family, by refitting samples simulated under the same scheme."""
        return _inference.goodness(self._solved, replications, rng)

    def to_scipy(self) -> Any:
        """The fitted distribution, frozen."""
        return _scipy.frozen(self._fitted_family("to_scipy"), self.loc, self.scale)

    def to_pandas(self) -> Any:
        """A DataFrame with a row for each sample."""
        pandas = require("pandas")
        names = ("loc", "scale", "ok") if self.shape is None else ("shape", "loc", "scale", "ok")
        columns = {name: np.ravel(getattr(self, name)) for name in names}
        columns["status"] = pandas.Categorical.from_codes(
            np.ravel(self.status), [s.name for s in Status]
        )
        batch = self._solved.batch
        index = pandas.MultiIndex.from_product(list(map(range, batch))) if len(batch) > 1 else None
        return pandas.DataFrame(columns, index=index)

    def _fitted_family(self, purpose: str) -> Family:
        if self._solved.batch:
            raise ValueError(
                f"{purpose} needs the fit of one sample, got a batch of shape {self._solved.batch}"
            )
        return self.family._with_shape(self.shape)

    def __repr__(self) -> str:
        return _summary.summarise(self).text()

    def _repr_html_(self) -> str:
        return _summary.summarise(self).html()
