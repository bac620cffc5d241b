"""Fast, careful fits of lifetime and extreme-value distributions to censored samples."""

from . import plot
from ._censored import Censored
from ._coefficients import Coefficients, coefficients
from ._estimator import Estimate, Estimator, fit
from ._families import (
    GEV,
    ExponentiatedExponential,
    ExponentiatedExtremeValue,
    ExponentiatedLogistic,
    Family,
    Gumbel,
    Logistic,
    LogLogistic,
    LogNormal,
    Normal,
    SkewedExponential,
    SmallestExtremeValue,
    Weibull,
)
from ._fit import Fit
from ._inference import GoodnessOfFit, Interval
from ._information import fisher_information, observed_information
from ._moments import OrderMoments, exact_mse, order_moments
from ._ranking import RankedFamily, Ranking, rank_families
from ._runtime import __version__, instruction_set, instruction_sets, use_instruction_set
from ._schemes import MultiplyTypeII, Progressive, Scheme
from ._simulate import sample, simulate
from ._status import FitError, FitWarning, Status
from ._study import Study, StudyRow

__all__ = [
    "GEV",
    "Censored",
    "Coefficients",
    "Estimate",
    "Estimator",
    "ExponentiatedExponential",
    "ExponentiatedExtremeValue",
    "ExponentiatedLogistic",
    "Family",
    "Fit",
    "FitError",
    "FitWarning",
    "GoodnessOfFit",
    "Gumbel",
    "Interval",
    "LogLogistic",
    "LogNormal",
    "Logistic",
    "MultiplyTypeII",
    "Normal",
    "OrderMoments",
    "Progressive",
    "RankedFamily",
    "Ranking",
    "Scheme",
    "SkewedExponential",
    "SmallestExtremeValue",
    "Status",
    "Study",
    "StudyRow",
    "Weibull",
    "__version__",
    "coefficients",
    "exact_mse",
    "fisher_information",
    "fit",
    "instruction_set",
    "instruction_sets",
    "observed_information",
    "order_moments",
    "plot",
    "rank_families",
    "sample",
    "simulate",
    "use_instruction_set",
]
