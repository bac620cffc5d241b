"""Information matrices at given parameters."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._base import validate
from .._base.validate import Doubles
from .._families.family import Family, check_family, population, reshaped
from .._input.censored import Censored
from .._input.samples import gather_one
from .._plans.plan import Plan, check_plan, native_plan
from .._results.model import estimated_parameters, target
from .estimator import model_for


def fisher_information(
    family: Family,
    scheme: Plan,
    *,
    loc: float = 0,
    scale: float = 1,
    estimate: Sequence[str] | None = None,
) -> Doubles:
    """The expected information in one sample under any scheme or plan, by quadrature.

    ``estimate`` names the unknown parameters, as in `simulate`. Rows and columns follow the
    order shapes, loc, scale.
    """
    names = estimated_parameters(check_family(family), estimate)
    targets = [target(family, name) for name in names]
    flat = _core.fisher_information(
        population(family, loc, scale), native_plan(check_plan(scheme)), targets
    )
    return flat.reshape(len(names), len(names))


def observed_information(
    x: ArrayLike | Censored | Any,
    family: Family,
    scheme: Plan | None = None,
    *,
    loc: float = 0,
    scale: float = 1,
    estimate: Sequence[str] | None = None,
) -> Doubles:
    """Minus the Hessian of one sample's log-likelihood, at any parameters.

    The arguments are those of `fit` and `fisher_information`.
    """
    names = estimated_parameters(check_family(family), estimate)
    at = {"loc": validate.number("loc", loc), "scale": validate.number("scale", scale)}
    family.cdf(0, **at)  # Refuses a missing shape or a bad scale.
    known = {name: value for name, value in at.items() if name not in names}
    samples = gather_one(x, scheme)
    model = model_for(
        samples,
        reshaped(family, dict.fromkeys(names)),
        "mle",
        known.get("loc"),
        known.get("scale"),
        names,
    )
    model.native.check(samples.flat())
    columns = np.array([*at.values(), *family.shapes.values()], dtype=float)[:, np.newaxis]
    return (
        _core.Fits(model.native, samples.flat(), columns)
        .observed_information()
        .reshape(len(names), len(names))
    )
