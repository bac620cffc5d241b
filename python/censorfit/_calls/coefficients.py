"""The quantile points and Taylor coefficients behind the closed forms."""

from dataclasses import dataclass

from .. import _core
from .._base.validate import Doubles
from .._families.family import Family, check_family, native_family
from .._plans.schemes import Scheme, native_scheme

_POINT_FUNCTIONS = ("f'/f", "f/F", "f/S", "z f'/f", "z f/F", "z f/S")
_GAP_FUNCTIONS = ("upper", "lower", "difference")


@dataclass(frozen=True, eq=False)
class Coefficients:
    """Expansions about the quantile points of a scheme with s observed values.

    Attributes
    ----------
    p, xi
        The s plotting positions, and the standard quantiles there.
    kappa, delta
        ``kappa[h] + delta[h] * z`` approximates h at each of the s points. The keys are ``"f'/f"``,
        ``"f/F"`` and ``"f/S"`` (the factor form), and ``"z f'/f"``, ``"z f/F"`` and ``"z f/S"``
        (the product form).
    alpha, beta, gamma
        ``alpha[g] + beta[g] * z[j] + gamma[g] * z[j-1]`` approximates g for each of the s - 1
        neighbouring pairs. With D = F(z[j]) - F(z[j-1]), ``"upper"`` is f(z[j])/D, ``"lower"`` is
        f(z[j-1])/D and ``"difference"`` is (z[j] f(z[j]) - z[j-1] f(z[j-1]))/D.
    K
        ``"difference"`` at the quantile points.
    """

    p: Doubles
    xi: Doubles
    K: Doubles
    kappa: dict[str, Doubles]
    delta: dict[str, Doubles]
    alpha: dict[str, Doubles]
    beta: dict[str, Doubles]
    gamma: dict[str, Doubles]


def coefficients(family: Family, scheme: Scheme) -> Coefficients:
    """The coefficients that the estimators use; for the Weibull and its kin, those of ln x."""
    flat = _core.coefficients(native_family(check_family(family)), native_scheme(scheme))
    columns = flat.reshape(len(scheme), -1).T
    points, gaps = columns[3:15], columns[15:, 1:]
    kappa, delta = (dict(zip(_POINT_FUNCTIONS, points[i::2], strict=True)) for i in range(2))
    alpha, beta, gamma = (dict(zip(_GAP_FUNCTIONS, gaps[i::3], strict=True)) for i in range(3))
    return Coefficients(columns[0], columns[1], columns[2, 1:], kappa, delta, alpha, beta, gamma)
