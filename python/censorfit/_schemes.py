"""Censoring schemes that are fixed by ranks."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _core, _patterns, _validate
from ._validate import Integers

_MAX_OBSERVED = _core.Scheme.max_observed


class Scheme:
    """Which of ``n`` units are seen to fail. ``len(scheme)`` is the number of observed values."""

    _native: _core.Scheme
    _counts: Integers

    def __init__(self) -> None:
        raise TypeError("Scheme is a base class; use MultiplyTypeII or Progressive")

    @property
    def n(self) -> int:
        """The number of units on test."""
        return self._native.n

    def __len__(self) -> int:
        return self._counts.size

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Scheme):
            return NotImplemented
        alike = type(self) is type(other) and self.n == other.n
        return alike and np.array_equal(self._counts, other._counts)

    def __hash__(self) -> int:
        return hash((self.n, self._counts.tobytes()))

    def __reduce__(self) -> tuple[type["Scheme"], tuple[Any, ...]]:
        return type(self), (self._counts, self.n)


class MultiplyTypeII(Scheme):
    """The given 1-based ranks among ``n`` units are observed.

    ``ranks`` is a rising sequence, or a pattern such as ``"2~6 10~19"``.
    """

    def __init__(self, ranks: str | ArrayLike, n: int) -> None:
        units = _validate.integer("n", n, 1, _core.Scheme.max_units)
        if isinstance(ranks, str):
            counts = _patterns.parse_ranks(ranks)
        else:
            counts = _validate.integers("ranks", ranks, _MAX_OBSERVED)
        self._native = _core.Scheme.multiply(counts, units)
        self._counts = _validate.read_only(counts)

    @property
    def ranks(self) -> Integers:
        """The observed ranks."""
        return self._counts

    def __str__(self) -> str:
        return _patterns.format_ranks(self._counts)

    def __repr__(self) -> str:
        return f"MultiplyTypeII({str(self)!r}, n={self.n})"


class Progressive(Scheme):
    """At each failure, the given number of surviving units is withdrawn.

    ``removed`` is a sequence, or a pattern such as ``"0*5, 10"``. ``n``, if given, is checked.
    """

    def __init__(self, removed: str | ArrayLike, n: int | None = None) -> None:
        if isinstance(removed, str):
            counts = _patterns.parse_removals(removed)
        else:
            counts = _validate.integers("removed", removed, _MAX_OBSERVED)
        self._native = _core.Scheme.progressive(counts)
        self._counts = _validate.read_only(counts)
        if n is not None and _validate.integer("n", n, 1, _core.Scheme.max_units) != self.n:
            raise ValueError(f"the failures and removals add up to {self.n} units, but n = {n}")

    @property
    def removed(self) -> Integers:
        """The units withdrawn at each failure."""
        return self._counts

    def __str__(self) -> str:
        return _patterns.format_removals(self._counts)

    def __repr__(self) -> str:
        return f"Progressive({str(self)!r})"


SCHEME_EXAMPLES = "MultiplyTypeII(ranks, n) or Progressive(removed)"


def check_scheme(scheme: object) -> Scheme:
    return _validate.instance("scheme", scheme, Scheme, SCHEME_EXAMPLES)


def complete(size: int) -> MultiplyTypeII:
    if not 1 <= size <= _MAX_OBSERVED:
        raise ValueError(f"x must have from 1 to {_MAX_OBSERVED:,} values a sample, got {size:,}")
    return MultiplyTypeII(np.arange(1, size + 1), size)
