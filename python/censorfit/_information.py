"""Information matrices at given parameters."""

from collections.abc import Sequence
from typing import Any

from numpy.typing import ArrayLike

from . import _core, _validate
from ._censored import Censored
from ._design import estimated_parameters, population
from ._estimator import Estimator
from ._families import Family, check_family
from ._model import Model
from ._schemes import Scheme, check_scheme, complete
from ._scipy import as_censored
from ._solved import Solved
from ._status import Status
from ._validate import Doubles


def fisher_information(
    family: Family,
    scheme: Scheme,
    *,
    loc: float = 0,
    scale: float = 1,
    estimate: Sequence[str] | None = None,
) -> Doubles:
    """The expected information in one sample, by quadrature.

    ``estimate`` names the unknown parameters, as in `simulate`. Rows and columns follow the
    order shape, loc, scale.
    """
    names = estimated_parameters(check_family(family), estimate)
    targets = [_core.Target(name, 0) for name in names]
    flat = _core.fisher_information(
        population(family, loc, scale), targets, check_scheme(scheme)._native
    )
    return flat.reshape(len(names), len(names))


def observed_information(
    x: ArrayLike | Censored | Any,
    family: Family,
    scheme: Scheme | None = None,
    *,
    loc: float = 0,
    scale: float = 1,
    estimate: Sequence[str] | None = None,
) -> Doubles:
    """Minus the Hessian of one sample's log-likelihood, at any parameters.

    The arguments are those of `fit` and `fisher_information`.
    """
    names = estimated_parameters(check_family(family), estimate)
    at = {"loc": _validate.number("loc", loc), "scale": _validate.number("scale", scale)}
    family.cdf(0, **at)  # Refuses a missing shape or a bad scale.
    known = {name: value for name, value in at.items() if name not in names}
    unknown = family._with_shape(None) if "shape" in names else family
    model = Model(unknown, known.get("loc"), known.get("scale"))
    if model.parameters != names:
        raise ValueError(f"estimate must be among {model.parameters} for {family!r}, got {names}")
    if (censored := as_censored(x)) is not None:
        if scheme is not None:
            raise ValueError("scheme must be left out for Censored data")
        estimator, data = None, censored._table
    else:
        data = _validate.vector("x", x)
        scheme = complete(data.size) if scheme is None else scheme
        estimator = Estimator(unknown, scheme, loc=model.loc, scale=model.scale)
        estimator._check_length(data)
        estimator._explain_invalid(data)
    solved = Solved(model, estimator, data, at | {"shape": family.shape or 0.0}, Status.OK, 1)
    return solved.native().observed_information().reshape(len(names), len(names))
