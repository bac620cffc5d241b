"""Moments of order statistics, and what follows from them without simulation."""

from collections.abc import Sequence
from typing import NamedTuple

from .. import _core
from .._base.validate import Doubles
from .._families.family import Family, check_family, native_family
from .._plans.schemes import Scheme, native_scheme
from .._results.design import Design
from .._results.study import Study


class OrderMoments(NamedTuple):
    """The means and the covariance matrix of the observed values."""

    mean: Doubles
    cov: Doubles


def order_moments(family: Family, scheme: Scheme) -> OrderMoments:
    """The moments of the observed order statistics at loc 0 and scale 1, by quadrature.

    The scheme may go as far as failure number 500. Moments that do not exist raise ValueError.
    """
    mean, cov = _core.order_moments(native_family(check_family(family)), native_scheme(scheme))
    return OrderMoments(mean, cov.reshape(mean.size, mean.size))


def exact_mse(
    family: Family,
    scheme: Scheme | Sequence[Scheme],
    methods: str | Sequence[str] = "blue",
    *,
    estimate: Sequence[str] | None = None,
    loc: float = 0,
    scale: float = 1,
) -> Study:
    """What `simulate` tends to for the linear estimators ``"amle"`` and ``"blue"``.

    It includes the rare samples whose linear estimate of scale is not positive, which `simulate`
    counts as failed.
    """
    design = Design.checked(family, scheme, methods, estimate, loc, scale)
    return Study(design, design.native().exact_errors())
