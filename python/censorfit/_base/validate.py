"""Checks of type and form. What depends on a value's meaning is checked in the core."""

import math
import reprlib
from collections.abc import Collection, Iterable, Sequence
from decimal import Decimal
from numbers import Integral, Real
from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

Doubles: TypeAlias = NDArray[np.float64]
Integers: TypeAlias = NDArray[np.int64]
# A float for one sample and an array for a batch.
Values: TypeAlias = Any
Rng: TypeAlias = (
    int | Sequence[int] | np.random.SeedSequence | np.random.BitGenerator | np.random.Generator
) | None
T = TypeVar("T")

_MAX_WORKERS = 1024
_INT64_LIMIT = 2**62


def quote(value: object) -> str:
    """A short repr for a message."""
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, int) and value.bit_length() > 1000:
        return f"an integer of {value.bit_length()} bits"
    return reprlib.repr(value)


def instance(name: str, value: object, kind: type[T], wanted: str) -> T:
    if not isinstance(value, kind):
        raise TypeError(f"{name} must be {wanted}, got {quote(value)}")
    return value


def text(name: str, value: object) -> str:
    """A name for the core to look up, in a form that it can quote back."""
    return instance(name, value, str, "a string")[:100].encode("unicode_escape").decode()


def choice(name: str, value: object, choices: Collection[str]) -> str:
    if not isinstance(value, str) or value not in choices:
        listed = ", ".join(map(repr, choices))
        raise ValueError(f"{name} must be one of {listed}; got {quote(value)}")
    return value


def number(name: str, value: object) -> float:
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, bool) or not isinstance(value, Real | Decimal):
        raise TypeError(f"{name} must be a number, got {quote(value)}")
    try:
        return float(value)
    except OverflowError:
        raise ValueError(f"{name} must fit a double, got {quote(value)}") from None


def optional_number(name: str, value: object) -> float | None:
    return None if value is None else number(name, value)


def integer(name: str, value: object, lowest: int, highest: int) -> int:
    """Accepts a whole float too, since people write 1e6."""
    if isinstance(value, Integral) and not isinstance(value, bool):
        whole = int(value)
    elif (real := number(name, value)).is_integer():
        whole = int(real)
    else:
        raise ValueError(f"{name} must be a whole number, got {quote(value)}")
    if not lowest <= whole <= highest:
        raise ValueError(f"{name} must be from {lowest:,} to {highest:,}, got {quote(value)}")
    return whole


def workers(value: object) -> int:
    count = integer("workers", value, -_INT64_LIMIT, _INT64_LIMIT)
    if count != -1 and not 1 <= count <= _MAX_WORKERS:
        raise ValueError(f"workers must be -1 or from 1 to {_MAX_WORKERS}, got {count}")
    return count


def seed(rng: Rng) -> int:
    """One 64-bit draw from the generator that SPEC 7 makes of `rng`."""
    try:
        generator = np.random.default_rng(rng)
    except (TypeError, ValueError) as error:
        wanted = "None, a non-negative integer or a NumPy generator"
        raise type(error)(f"rng must be {wanted}, got {quote(rng)}") from None
    return int(generator.integers(2**64, dtype=np.uint64))


def _is_missing(value: object) -> bool:
    return value is None or value is np.ma.masked or type(value).__name__ == "NAType"


def _hides_masks(value: object, depth: int = 0) -> bool:
    """Whether a sequence holds masked arrays, whose masks NumPy would drop."""
    if (
        not isinstance(value, Sequence)
        or isinstance(value, str | bytes | range | memoryview)
        or depth > 32
    ):
        return False
    kinds = set(map(type, value))
    if any(issubclass(kind, np.ma.MaskedArray) for kind in kinds):
        return True
    nested = any(issubclass(kind, Sequence) for kind in kinds)
    return nested and any(_hides_masks(item, depth + 1) for item in value)


def doubles(name: str, value: object, kinds: str = "iuf") -> Doubles:
    """A contiguous array, which may be the caller's own. Missing entries become NaN."""
    if isinstance(value, np.ma.MaskedArray):
        return np.where(np.ma.getmaskarray(value), np.nan, doubles(name, value.filled(0), kinds))
    if isinstance(value, Sequence) and _hides_masks(value):
        value = [doubles(name, math.nan if _is_missing(item) else item, kinds) for item in value]
    try:
        array = np.asarray(value)
    except ValueError:
        raise ValueError(f"{name} must have rows of equal length, got {quote(value)}") from None
    if array.dtype.kind == "O" and (array.ndim > 0 or isinstance(value, Real | Decimal)):
        items = (
            int(v) if "b" in kinds and isinstance(v, bool | np.bool_) else v for v in array.flat
        )
        numbers = [math.nan if _is_missing(v) else number(f"each of {name}", v) for v in items]
        return np.array(numbers).reshape(array.shape)
    if array.dtype.kind not in kinds:
        raise TypeError(f"{name} must hold real numbers, got {quote(value)}")
    return np.asarray(array, dtype=np.float64, order="C")


def labels(value: object) -> Any:
    """The index of a pandas Series, or None."""
    return value.index if type(value).__name__ == "Series" and hasattr(value, "iloc") else None  # type: ignore[attr-defined]


def in_order_of(index: Any, name: str, value: Any) -> Any:
    """A Series that has the labels of `index` in another order, put into that order."""
    own = labels(value)
    if index is None or own is None or len(own) != len(index) or own.equals(index):
        return value
    if not (own.isin(index).all() and index.isin(own).all()):
        return value
    if not own.is_unique:
        raise ValueError(
            f"{name} has the same labels in another order, and they repeat; pass arrays that are "
            "in one order"
        )
    return value.reindex(index)


def aligned(**given: Any) -> dict[str, Any]:
    """The arguments, with any Series among them paired by label."""
    index = next((own for value in given.values() if (own := labels(value)) is not None), None)
    return {name: in_order_of(index, name, value) for name, value in given.items()}


def vector(name: str, value: object, kinds: str = "iuf") -> Doubles:
    array = doubles(name, value, kinds)
    if array.ndim != 1 or array.size == 0:
        raise ValueError(f"{name} must be a flat, non-empty sequence, got shape {array.shape}")
    return array


def integers(name: str, value: object, longest: int) -> Integers:
    """A new array of whole numbers."""
    try:
        too_long = isinstance(value, Collection) and len(value) > longest
    except OverflowError:
        too_long = True
    except TypeError:
        too_long = False
    if too_long:
        raise ValueError(f"{name} may have at most {longest:,} entries, got more")
    array = vector(name, value)
    bad = (array != np.floor(array)) | (np.abs(array) > _INT64_LIMIT)
    if bad.any():
        raise ValueError(f"{name} must be whole numbers within the limits, got {array[bad][0]}")
    return array.astype(np.int64)


def several(name: str, value: object, kind: type[T], wanted: str) -> tuple[T, ...]:
    """One item or a non-empty sequence of them."""
    many = isinstance(value, Iterable) and not isinstance(value, kind | str)
    given = tuple(value) if many and isinstance(value, Iterable) else (value,)
    if not given:
        raise ValueError(f"{name} must not be empty")
    return tuple(instance(name, item, kind, f"{wanted}, or a list of them") for item in given)


def read_only(array: NDArray[Any]) -> NDArray[Any]:
    array.flags.writeable = False
    return array
