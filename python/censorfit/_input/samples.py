"""From whatever is given to `fit` to the array that the core takes."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .._base import validate
from .._base.status import warn
from .._base.validate import Doubles
from .._plans.plan import Plan, check_plan, every_unit, native_plan
from .._plans.schemes import Scheme, complete
from .censored import as_censored, rows_of
from .columns import is_frame
from .dataset import Dataset
from .reading import read
from .vocabulary import CENSORED, FAILED, names_data, plain

_NAN_POLICIES = ("propagate", "omit", "raise")


@dataclass
class Samples:
    """The batch's axes come first, then the values; or the rows, and then their fields."""

    data: Doubles
    plan: Plan | None  # None for rows that follow no plan, and for values with gaps.
    has_rows: bool = False
    index: Any = None  # The labels of a batch that came as a frame.
    notes: list[str] = field(default_factory=list)

    @property
    def batch(self) -> tuple[int, ...]:
        return self.data.shape[: -1 - self.has_rows]

    def flat(self) -> Doubles:
        """With one leading axis."""
        if not (batch := self.batch):
            return self.data[np.newaxis]
        return self.data.reshape(math.prod(batch), *self.data.shape[len(batch) :])


def _is_one_sample(frame: Any, plan: Plan | None) -> bool:
    names = [str(name) for name in frame.columns]
    if len(names) == 1:
        return not (isinstance(plan, Scheme) and len(plan) == 1)
    return names_data(names, tiers=3) or any(
        plain(name) in (FAILED | CENSORED) - {"e"} for name in names
    )


def _failures_under(rows: Doubles, plan: Plan) -> Doubles:
    """The failure times in rows that list every unit of a timed test."""
    if isinstance(plan, Scheme) or rows.ndim != 2:
        raise ValueError(f"scheme must be left out for Censored data, got {validate.quote(plan)}")

    def merged(table: Doubles) -> Doubles:
        kinds, place = np.unique(table[table[:, 2] > 0][:, [0, 1, 3]], axis=0, return_inverse=True)
        return np.column_stack([kinds, np.bincount(place.ravel(), table[table[:, 2] > 0, 2])])

    exact = rows[rows[:, 0] == rows[:, 1]]
    if rows[:, 2].sum() != plan.n:
        raise ValueError(f"the plan has {plan.n} units, but the data hold {rows[:, 2].sum():.0f}")
    values: Doubles = np.sort(np.repeat(exact[:, 0], exact[:, 2].astype(np.int64)))
    given, due = merged(rows), merged(every_unit(native_plan(plan), values))
    if given.shape != due.shape or not np.allclose(given, due, rtol=1e-9, atol=0):
        raise ValueError(
            f"the data's survivors are not those that {plan!r} would have withdrawn; leave the "
            "plan out to fit them as they are"
        )
    return values


def _of_frame(frame: Any, values: Doubles, plan: Plan | None, axis: int | None) -> Any:
    """The labels of the samples."""
    rows, columns = values.shape
    if axis is None and plan is None and columns < min(rows, 5):
        warn(
            f"each of the frame's {rows:,} rows is fitted as a sample of {columns} values. If "
            "that is meant, give axis=1; "
            "axis=0 fits each column, and read() takes one sample with its status"
        )
    return (frame.columns if axis in (0, -2) else frame.index) if hasattr(frame, "iloc") else None


def _of_values(x: Any, plan: Plan | None, axis: int | None, nan_policy: str) -> Samples:
    values = validate.doubles("x", x)
    index = _of_frame(x, values, plan, axis) if is_frame(x) else None
    if axis is not None:
        values = np.ascontiguousarray(
            np.moveaxis(values, validate.integer("axis", axis, -values.ndim, values.ndim - 1), -1)
        )
    if nan_policy == "raise" and np.isnan(values).any():
        raise ValueError("x holds NaN, and nan_policy is 'raise'")
    if nan_policy == "omit" and isinstance(plan, Scheme):
        raise ValueError(
            "nan_policy='omit' is for complete samples; with a scheme, a missing value changes "
            "the ranks"
        )
    if nan_policy == "omit" and values.ndim == 1:
        values = values[~np.isnan(values)]
    elif nan_policy == "omit" and plan is None and np.isnan(values).any():
        return Samples(values, None, index=index)
    plan = complete(values.shape[-1] if values.ndim else 1) if plan is None else plan
    if native_plan(plan).takes_rows:
        raise TypeError(
            f"x must be Censored data under {type(plan).__name__}, got {validate.quote(x)}"
        )
    if values.ndim == 0 or (isinstance(plan, Scheme) and values.shape[-1] != len(plan)):
        wanted = f"the scheme's {len(plan)} values" if isinstance(plan, Scheme) else "failure times"
        raise ValueError(f"x must have {wanted} along its last axis, got shape {values.shape}")
    return Samples(values, plan, index=index)


def gather(
    x: Any, plan: Plan | None, axis: int | None = None, nan_policy: str = "propagate"
) -> Samples:
    if nan_policy != "propagate":
        validate.choice("nan_policy", nan_policy, _NAN_POLICIES)
    plan = None if plan is None else check_plan(plan)
    if is_frame(x) and axis is None and _is_one_sample(x, plan):
        x = read(
            x.dropna()
            if nan_policy == "omit" and len(x.columns) == 1 and hasattr(x, "dropna")
            else x
        )
    notes = []
    if isinstance(x, Dataset):
        notes = x.notes
        if (
            x.scheme is not None
            and plan is not None
            and x.scheme not in (plan, getattr(plan, "scheme", None))
        ):
            raise ValueError(f"the data came with the scheme {x.scheme!r}, but scheme is {plan!r}")
        if plan is None or not native_plan(plan).takes_rows:
            x, plan = x.data, x.scheme if plan is None else plan
    censored = as_censored(x)
    if censored is None:
        samples = _of_values(x, plan, axis, nan_policy)
    elif axis not in (None, -1):
        raise ValueError(
            "axis must be left out for Censored data, whose rows run along the last axis; got "
            f"{validate.quote(axis)}"
        )
    elif plan is None or native_plan(plan).takes_rows:
        samples = Samples(rows_of(censored), plan, has_rows=True)
    else:
        samples = Samples(_failures_under(rows_of(censored), plan), plan)
    samples.notes = notes
    return samples


def gather_one(x: Any, plan: Plan | None) -> Samples:
    samples = gather(x, plan)
    if samples.batch:
        raise ValueError(f"x must be one sample, got a batch of shape {samples.batch}")
    return samples
