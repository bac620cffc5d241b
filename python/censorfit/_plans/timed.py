"""Plans in which the clock plays a part."""

from typing import Any

from numpy.typing import ArrayLike

from .. import _core
from .._base import validate
from .._families.family import Family, population
from .plan import Plan, units
from .schemes import Scheme, native_scheme


class _Timed(Plan):
    _time: float

    @property
    def time(self) -> float:
        """The time at which the clock steps in."""
        return self._time


class TypeI(_Timed):
    """All ``n`` units run until ``time``. A sample is the failure times up to then."""

    def __init__(self, n: int, time: float) -> None:
        self._time = validate.number("time", time)
        self._native = _core.Plan.type_i(units(n), self._time)

    def _arguments(self) -> tuple[Any, ...]:
        return self.n, self._time

    def __str__(self) -> str:
        return f"until {self._time:.12g}"

    def __repr__(self) -> str:
        return f"TypeI(n={self.n}, time={self._time!r})"


class _TimedScheme(_Timed):
    _scheme: Scheme

    @property
    def scheme(self) -> Scheme:
        """The planned removals."""
        return self._scheme


class Hybrid(_TimedScheme):
    """A progressive ``scheme`` of m failures that stops at max(X_at_least, min(X_m, time)).

    Whoever is left is withdrawn at the stop.
    """

    def __init__(self, scheme: Scheme, time: float, at_least: int = 0) -> None:
        native = native_scheme(scheme)
        self._scheme, self._time = scheme, validate.number("time", time)
        self._at_least = validate.integer("at_least", at_least, 0, len(scheme))
        self._native = _core.Plan.hybrid(native, self._time, self._at_least)

    @property
    def at_least(self) -> int:
        """The failures that the test waits for, whatever the time."""
        return self._at_least

    def _arguments(self) -> tuple[Any, ...]:
        return self._scheme, self._time, self._at_least

    def __str__(self) -> str:
        least = f", at least {self._at_least}" if self._at_least else ""
        return f"{self._scheme} until {self._time:.12g}{least}"

    def __repr__(self) -> str:
        least = f", at_least={self._at_least}" if self._at_least else ""
        return f"Hybrid({self._scheme!r}, time={self._time!r}{least})"


class Adaptive(_TimedScheme):
    """A progressive ``scheme`` that withdraws nobody after ``time``, until its last failure."""

    def __init__(self, scheme: Scheme, time: float) -> None:
        self._scheme, self._time = scheme, validate.number("time", time)
        self._native = _core.Plan.adaptive(native_scheme(scheme), self._time)

    def _arguments(self) -> tuple[Any, ...]:
        return self._scheme, self._time

    def __str__(self) -> str:
        return f"{self._scheme} adapted at {self._time:.12g}"

    def __repr__(self) -> str:
        return f"Adaptive({self._scheme!r}, time={self._time!r})"


class Inspection(Plan):
    """The failures among ``n`` units are counted at rising ``times``. A sample is `Censored` data.

    At each time but the last, the share ``withdrawn`` of the survivors is taken off, rounded down.
    """

    def __init__(self, n: int, times: ArrayLike, withdrawn: ArrayLike = ()) -> None:
        at, shares = validate.vector("times", times), validate.doubles("withdrawn", withdrawn)
        shares = shares.repeat(at.size - 1) if shares.ndim == 0 else shares.ravel()
        self._native = _core.Plan.inspection(units(n), at, shares)
        self._times = tuple(at.tolist())
        self._withdrawn = tuple(shares.tolist()) or (0.0,) * (at.size - 1)

    @property
    def times(self) -> tuple[float, ...]:
        """The times of the inspections."""
        return self._times

    @property
    def withdrawn(self) -> tuple[float, ...]:
        """The share for each inspection but the last."""
        return self._withdrawn

    def _arguments(self) -> tuple[Any, ...]:
        return self.n, self._times, self._withdrawn

    def __str__(self) -> str:
        times, shares = (
            ", ".join(f"{x:.12g}" for x in xs) for xs in (self._times, self._withdrawn)
        )
        return f"inspected at {times}" + (f"; withdrawn {shares}" if any(self._withdrawn) else "")

    def __repr__(self) -> str:
        shares = f", withdrawn={list(self._withdrawn)}" if any(self._withdrawn) else ""
        return f"Inspection(n={self.n}, times={list(self._times)}{shares})"


class RandomCensoring(Plan):
    """Each of ``n`` units leaves at its own time, drawn from ``family``, unless it fails before.

    A sample is `Censored` data.
    """

    def __init__(self, n: int, family: Family, loc: float = 0, scale: float = 1) -> None:
        self._native = _core.Plan.random_censoring(units(n), population(family, loc, scale))
        self._family, self._loc, self._scale = family, float(loc), float(scale)

    @property
    def family(self) -> Family:
        """The family of the times of leaving."""
        return self._family

    @property
    def loc(self) -> float:
        """Their location."""
        return self._loc

    @property
    def scale(self) -> float:
        """Their scale."""
        return self._scale

    def _arguments(self) -> tuple[Any, ...]:
        return self.n, self._family, self._loc, self._scale

    def __str__(self) -> str:
        return f"censored by {self._family!r}, loc {self._loc:.12g}, scale {self._scale:.12g}"

    def __repr__(self) -> str:
        return (
            f"RandomCensoring(n={self.n}, family={self._family!r}, loc={self._loc!r}, "
            f"scale={self._scale!r})"
        )
