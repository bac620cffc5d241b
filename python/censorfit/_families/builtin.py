"""The built-in families."""

from .._base import validate
from .family import Family, name_of


class ExponentiatedExtremeValue(Family):
    """F(z) = (1 − exp(−e^z))^shape."""

    _name = "exponentiated-extreme-value"


class ExponentiatedLogistic(Family):
    """F(z) = (1 + e^−z)^−shape; SciPy's ``genlogistic``."""

    _name = "exponentiated-logistic"


class ExponentiatedExponential(Family):
    """F(z) = (1 − e^−z)^shape for z > 0. Fit it with ``loc=0`` for the two-parameter form."""

    _name = "exponentiated-exponential"


class SkewedExponential(Family):
    """F(z) = (1 − e^−z)² for z > 0."""

    _name = "skewed-exponential"


class GEV(Family):
    """F(z) = exp(−(1 − c z)^(1/c)). Give SciPy's ``c`` or Coles' ``xi`` = −c; ``shape`` is c."""

    _name = "gev"
    _shape_keyword = "c"

    def __init__(self, *, c: float | None = None, xi: float | None = None) -> None:
        if c is not None and xi is not None:
            raise TypeError(f"give c or xi = -c, not both; got c={c!r} and xi={xi!r}")
        super().__init__(c if xi is None else 0.0 - validate.number("xi", xi))

    @property
    def c(self) -> float | None:
        """The shape with SciPy's sign: positive for a bounded upper tail."""
        return self._shapes["shape"]

    @property
    def xi(self) -> float | None:
        """The shape with Coles' sign: positive for a heavy upper tail."""
        return None if self.c is None else 0.0 - self.c


class Gumbel(Family):
    """F(z) = exp(−e^−z), for maxima; SciPy's ``gumbel_r``."""

    _name = "gumbel"


class SmallestExtremeValue(Family):
    """F(z) = 1 − exp(−e^z); SciPy's ``gumbel_l``."""

    _name = "smallest-extreme-value"


class Normal(Family):
    """The normal family."""

    _name = "normal"


class Logistic(Family):
    """F(z) = 1/(1 + e^−z)."""

    _name = "logistic"


class Weibull(Family):
    """F(z) = 1 − exp(−z^shape); SciPy's ``weibull_min``."""

    _name = "weibull"


class LogNormal(Family):
    """ln z is normal with standard deviation ``shape``; SciPy's ``lognorm``."""

    _name = "lognormal"


class LogLogistic(Family):
    """F(z) = 1/(1 + z^−shape); SciPy's ``fisk``."""

    _name = "loglogistic"


class Frechet(Family):
    """F(z) = exp(−z^−shape); SciPy's ``invweibull``."""

    _name = "frechet"


class Exponential(Family):
    """F(z) = 1 − e^−z; SciPy's ``expon``."""

    _name = "exponential"


class Rayleigh(Family):
    """F(z) = 1 − exp(−z²/2)."""

    _name = "rayleigh"


class HalfLogistic(Family):
    """F(z) = tanh(z/2) for z > 0."""

    _name = "half-logistic"


class Gamma(Family):
    """The density is z^(shape − 1) e^−z / Γ(shape)."""

    _name = "gamma"


class GeneralizedPareto(Family):
    """F(z) = 1 − (1 + shape z)^(−1/shape); SciPy's ``genpareto``.

    A positive shape is a heavy tail.
    """

    _name = "generalized-pareto"


BY_NAME = {name_of(kind): kind for kind in Family.__subclasses__() if kind.__module__ == __name__}
