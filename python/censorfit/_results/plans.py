"""The answers to questions that come before a test, or after one with no failure."""

from collections.abc import Sequence
from typing import Any, NamedTuple, Self, overload

from numpy.typing import ArrayLike

from .._base.table import Table, abridge
from .._base.validate import Values
from .._families import Family
from .._plans.plan import Plan
from .._plans.schemes import Progressive


class RatedScheme(NamedTuple):
    """A scheme with its criterion, where less is better.

    ``efficiency`` is the variance under plain Type-II censoring over that under this scheme; for
    the determinant, it is taken per parameter.
    """

    scheme: Progressive
    value: float
    mean_duration: float
    efficiency: float


class BestSchemes(Sequence[RatedScheme]):
    """The schemes that `best_schemes` kept, best first.

    Attributes
    ----------
    exhaustive
        Whether every scheme was rated.
    type_ii
        The scheme that withdraws all units at the last failure.
    frontier
        By rising duration, schemes that beat all those found to end sooner, whatever the limit.
    criterion
        What ``value`` is, in words.
    """

    def __init__(
        self,
        best: Sequence[RatedScheme],
        frontier: Sequence[RatedScheme],
        type_ii: RatedScheme,
        criterion: str,
        count: float,
        exhaustive: bool,
    ) -> None:
        self._best, self._count = tuple(best), count
        self.frontier, self.type_ii, self.criterion, self.exhaustive = (
            tuple(frontier),
            type_ii,
            criterion,
            exhaustive,
        )

    @overload
    def __getitem__(self, index: int) -> RatedScheme: ...

    @overload
    def __getitem__(self, index: slice) -> Sequence[RatedScheme]: ...

    def __getitem__(self, index: int | slice) -> RatedScheme | Sequence[RatedScheme]:
        return self._best[index]

    def __len__(self) -> int:
        return len(self._best)

    def _table(self) -> Table:
        def line(place: str, rated: RatedScheme) -> list[str]:
            return [
                place,
                abridge(str(rated.scheme)),
                f"{rated.value:.6g}",
                f"{rated.efficiency:.3f}",
                f"{rated.mean_duration:.6g}",
            ]

        count = f"{self._count:,.0f}" if self._count < 1e15 else f"{self._count:.3g}"
        scope = (
            f"The best of all {count}"
            if self.exhaustive
            else f"The best that a local search found among {count}"
        )
        plain = self.type_ii.scheme
        return Table(
            f"{scope} schemes of {len(plain)} failures among {plain.n} units",
            [["", "removals", self.criterion, "efficiency", "mean duration"]],
            [
                *(line(str(i), rated) for i, rated in enumerate(self, start=1)),
                line("Type-II", self.type_ii),
            ],
            labels=2,
        )

    def __repr__(self) -> str:
        return self._table().text()

    def _repr_html_(self) -> str:
        return self._table().html()


class SampleSize(NamedTuple):
    """The fewest units, their plan, and the width that its ``method`` intervals reach in
    simulation.

    ``by_information`` is what large-sample theory alone would ask for, if it applies.
    """

    n: int
    plan: Plan
    width: float
    method: str
    by_information: int | None


class ScaleBound(float):
    """A lower confidence bound on the scale, with the lower bounds that follow from it."""

    _family: Family
    _loc: float
    level: float

    def __new__(cls, scale: float, family: Family, loc: float, level: float) -> Self:
        self = super().__new__(cls, scale)
        self._family, self._loc, self.level = family, loc, level
        return self

    def __getnewargs__(self) -> tuple[Any, ...]:
        return float(self), self._family, self._loc, self.level

    def quantile(self, p: ArrayLike) -> Values:
        """The lower bound on the time by which a share ``p`` of units fail."""
        return self._family.ppf(p, self._loc, float(self))

    def reliability(self, t: ArrayLike) -> Values:
        """The lower bound on the probability of outliving ``t``."""
        return self._family.sf(t, self._loc, float(self))
