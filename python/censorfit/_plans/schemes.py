"""Censoring schemes that are fixed by ranks."""

from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._base import validate
from .._base.validate import Integers
from . import patterns
from .plan import Plan, units

_MAX_OBSERVED = _core.Scheme.max_observed


class Scheme(Plan):
    """Which of ``n`` units are seen to fail. ``len(scheme)`` is the number of observed values."""

    _scheme: _core.Scheme
    _counts: Integers

    def _set(self, scheme: _core.Scheme, counts: Integers) -> None:
        self._scheme, self._native = scheme, _core.Plan(scheme)
        self._counts = validate.read_only(counts)

    def __len__(self) -> int:
        return self._counts.size

    def _arguments(self) -> tuple[Any, ...]:
        return self._counts, self.n

    def _identity(self) -> tuple[Any, ...]:
        return type(self), self._counts.tobytes(), self.n


class MultiplyTypeII(Scheme):
    """The given 1-based ranks among ``n`` units are observed.

    ``ranks`` is a rising sequence, or a pattern such as ``"2~6 10~19"``.
    """

    def __init__(self, ranks: str | ArrayLike, n: int) -> None:
        total = units(n)
        if isinstance(ranks, str):
            counts = patterns.parse_ranks(ranks)
        else:
            counts = validate.integers("ranks", ranks, _MAX_OBSERVED)
        self._set(_core.Scheme.multiply(counts, total), counts)

    @property
    def ranks(self) -> Integers:
        """The observed ranks."""
        return self._counts

    def __str__(self) -> str:
        return patterns.format_ranks(self._counts)

    def __repr__(self) -> str:
        return f"MultiplyTypeII({str(self)!r}, n={self.n})"


class Progressive(Scheme):
    """At each failure, the given number of surviving units is withdrawn.

    ``removed`` is a sequence, or a pattern such as ``"0*5, 10"``. ``n``, if given, is checked.
    """

    def __init__(self, removed: str | ArrayLike, n: int | None = None) -> None:
        if isinstance(removed, str):
            counts = patterns.parse_removals(removed)
        else:
            counts = validate.integers("removed", removed, _MAX_OBSERVED)
        self._set(_core.Scheme.progressive(counts), counts)
        if n is not None and units(n) != self.n:
            raise ValueError(f"the failures and removals add up to {self.n} units, but n = {n}")

    @property
    def removed(self) -> Integers:
        """The units withdrawn at each failure."""
        return self._counts

    def __str__(self) -> str:
        return patterns.format_removals(self._counts)

    def __repr__(self) -> str:
        return f"Progressive({str(self)!r})"


def check_scheme(scheme: object) -> Scheme:
    return validate.instance(
        "scheme", scheme, Scheme, "MultiplyTypeII(ranks, n) or Progressive(removed)"
    )


def native_scheme(scheme: object) -> _core.Scheme:
    return check_scheme(scheme)._scheme


@lru_cache(maxsize=64)
def _short_complete(size: int) -> MultiplyTypeII:
    return MultiplyTypeII(np.arange(1, size + 1), size)


def complete(size: int) -> MultiplyTypeII:
    if not 1 <= size <= _MAX_OBSERVED:
        raise ValueError(f"x must have from 1 to {_MAX_OBSERVED:,} values a sample, got {size:,}")
    return (_short_complete if size <= 1000 else _short_complete.__wrapped__)(size)
