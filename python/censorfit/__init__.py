"""Fast, careful fits of lifetime and extreme-value distributions to censored samples."""

from . import plot
from ._base.runtime import __version__, instruction_set, instruction_sets, use_instruction_set
from ._base.status import FitError, FitWarning, Status
from ._calls.coefficients import Coefficients, coefficients
from ._calls.estimator import Estimate, Estimator, fit
from ._calls.information import fisher_information, observed_information
from ._calls.moments import OrderMoments, exact_mse, order_moments
from ._calls.planning import (
    best_schemes,
    demonstration_time,
    demonstration_units,
    sample_size,
    scale_lower_bound,
)
from ._calls.ranking import RankedFamily, Ranking, rank_families
from ._calls.simulate import sample, simulate
from ._families.builtin import (
    GEV,
    Exponential,
    ExponentiatedExponential,
    ExponentiatedExtremeValue,
    ExponentiatedLogistic,
    Frechet,
    Gamma,
    GeneralizedPareto,
    Gumbel,
    HalfLogistic,
    Logistic,
    LogLogistic,
    LogNormal,
    Normal,
    Rayleigh,
    SkewedExponential,
    SmallestExtremeValue,
    Weibull,
)
from ._families.defined import define_family
from ._families.family import Family
from ._input.censored import Censored
from ._input.dataset import Dataset
from ._input.reading import read
from ._plans.plan import Plan
from ._plans.schemes import MultiplyTypeII, Progressive, Scheme
from ._plans.timed import Adaptive, Hybrid, Inspection, RandomCensoring, TypeI
from ._results.fit import Fit
from ._results.inference import GoodnessOfFit, Interval
from ._results.plans import BestSchemes, RatedScheme, SampleSize, ScaleBound
from ._results.study import Study, StudyRow

__all__ = [
    "GEV",
    "Adaptive",
    "BestSchemes",
    "Censored",
    "Coefficients",
    "Dataset",
    "Estimate",
    "Estimator",
    "Exponential",
    "ExponentiatedExponential",
    "ExponentiatedExtremeValue",
    "ExponentiatedLogistic",
    "Family",
    "Fit",
    "FitError",
    "FitWarning",
    "Frechet",
    "Gamma",
    "GeneralizedPareto",
    "GoodnessOfFit",
    "Gumbel",
    "HalfLogistic",
    "Hybrid",
    "Inspection",
    "Interval",
    "LogLogistic",
    "LogNormal",
    "Logistic",
    "MultiplyTypeII",
    "Normal",
    "OrderMoments",
    "Plan",
    "Progressive",
    "RandomCensoring",
    "RankedFamily",
    "Ranking",
    "RatedScheme",
    "Rayleigh",
    "SampleSize",
    "ScaleBound",
    "Scheme",
    "SkewedExponential",
    "SmallestExtremeValue",
    "Status",
    "Study",
    "StudyRow",
    "TypeI",
    "Weibull",
    "__version__",
    "best_schemes",
    "coefficients",
    "define_family",
    "demonstration_time",
    "demonstration_units",
    "exact_mse",
    "fisher_information",
    "fit",
    "instruction_set",
    "instruction_sets",
    "observed_information",
    "order_moments",
    "plot",
    "rank_families",
    "read",
    "sample",
    "sample_size",
    "scale_lower_bound",
    "simulate",
    "use_instruction_set",
]
