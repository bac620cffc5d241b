from collections.abc import Callable, Sequence
from typing import Any, ClassVar, TypeAlias

import numpy as np
from numpy.typing import NDArray

_Doubles: TypeAlias = NDArray[np.float64]
_Rows: TypeAlias = list[tuple[Any, ...]]
_Report: TypeAlias = Callable[[float], None] | None
_Rated: TypeAlias = list[tuple[list[int], float, float]]

version: str

def instruction_sets() -> list[str]: ...
def instruction_set() -> str: ...
def use_instruction_set(name: str, /) -> None: ...

class Family:
    shape_names: list[str]
    has_shape: bool
    is_logarithmic: bool
    has_threshold: bool
    def __init__(self, name: str, /) -> None: ...
    def with_shape(self, index: int, shape: float | None, /) -> Family: ...
    def evaluate(self, function: str, size: int, arrays: Sequence[_Doubles], /) -> _Doubles: ...

class Population:
    def __init__(self, family: Family, loc: float, scale: float, /) -> None: ...

class Expression:
    def __init__(self, constant: float, /) -> None: ...
    @staticmethod
    def z() -> Expression: ...
    @staticmethod
    def shape(index: int, /) -> Expression: ...
    @staticmethod
    def apply(operation: str, arguments: Sequence[Expression], /) -> Expression: ...
    @staticmethod
    def operations() -> list[str]: ...

def define_family(
    name: str,
    form: int,
    formula: Expression,
    shapes: Sequence[tuple[str, float, float]],
    low: float,
    high: float,
    ppf: Expression | None,
    /,
) -> Family: ...

class Scheme:
    max_units: ClassVar[int]
    max_observed: ClassVar[int]
    @staticmethod
    def multiply(ranks: NDArray[np.int64], n: int, /) -> Scheme: ...
    @staticmethod
    def progressive(removed: NDArray[np.int64], /) -> Scheme: ...
    def plotting_positions(self) -> _Doubles: ...

class Plan:
    n: int
    takes_rows: bool
    def __init__(self, scheme: Scheme, /) -> None: ...
    @staticmethod
    def type_i(n: int, time: float, /) -> Plan: ...
    @staticmethod
    def hybrid(scheme: Scheme, time: float, at_least: int, /) -> Plan: ...
    @staticmethod
    def adaptive(scheme: Scheme, time: float, /) -> Plan: ...
    @staticmethod
    def inspection(n: int, times: _Doubles, withdrawn: _Doubles, /) -> Plan: ...
    @staticmethod
    def random_censoring(n: int, censoring: Population, /) -> Plan: ...
    @staticmethod
    def with_gaps(width: int, /) -> Plan: ...
    @staticmethod
    def unplanned() -> Plan: ...
    def rows_of(self, sample: _Doubles, /) -> _Doubles: ...

class Target:
    def __init__(self, quantity: int, at: float, /) -> None: ...

def coefficients(family: Family, scheme: Scheme, /) -> _Doubles: ...
def order_moments(family: Family, scheme: Scheme, /) -> tuple[_Doubles, _Doubles]: ...
def fisher_information(
    population: Population, plan: Plan, estimated: Sequence[Target], /
) -> _Doubles: ...

class Estimator:
    address: int
    has_pivots: bool
    def __init__(
        self,
        family: Family,
        plan: Plan,
        method: str,
        loc: float | None,
        scale: float | None,
        estimate_loc: bool,
        /,
    ) -> None: ...
    def check(self, sample: _Doubles, /) -> None: ...
    def estimate_one(
        self, sample: _Doubles, /
    ) -> tuple[float, float, float, int, int, float, float]: ...
    def estimate_batch(
        self, samples: _Doubles, shapes: int, workers: int, /
    ) -> tuple[_Doubles, NDArray[np.uint8]]: ...

class IntervalOptions:
    max_replications: ClassVar[int]
    def __init__(
        self, level: float, side: int, method: str | None, replications: int, seed: int, /
    ) -> None: ...

class Fits:
    def __init__(self, estimator: Estimator, samples: _Doubles, columns: _Doubles, /) -> None: ...
    def log_likelihoods(self, workers: int, /) -> _Doubles: ...
    def uncertainty(self, workers: int, /) -> tuple[_Doubles, _Doubles]: ...
    def observed_information(self) -> _Doubles: ...
    def confidence(
        self,
        targets: Sequence[Target],
        options: IntervalOptions,
        workers: int,
        progress: _Report,
        /,
    ) -> tuple[_Doubles, int, int]: ...
    def prediction(
        self,
        rank: int | None,
        stage: int | None,
        options: IntervalOptions,
        workers: int,
        progress: _Report,
        /,
    ) -> tuple[_Doubles, int, int]: ...
    def goodness(
        self, options: IntervalOptions, workers: int, progress: _Report, /
    ) -> _Doubles: ...

def sample(
    population: Population, plan: Plan, count: int, seed: int, workers: int, /
) -> tuple[int, _Doubles]: ...
def sample_into(
    population: Population, scheme: Scheme, seed: int, rows: _Doubles, workers: int, /
) -> None: ...

class Design:
    max_replications: ClassVar[int]
    def __init__(
        self,
        population: Population,
        plans: Sequence[Plan],
        methods: Sequence[str],
        functions: tuple[Callable[[_Doubles], _Doubles], ...],
        targets: Sequence[Target],
        replications: int,
        seed: int,
        interval: str | None,
        level: float,
        reduce_variance: bool,
        /,
    ) -> None: ...
    def simulate(self, workers: int, progress: _Report, /) -> _Rows: ...
    def exact_errors(self) -> _Rows: ...

class StudyParts:
    parts: int
    groups: int
    def __init__(self, design: Design, /) -> None: ...
    def nanoseconds(self, group: int, /) -> float: ...
    def run(
        self, group: int, first: int, last: int, workers: int, instruction_set: str, /
    ) -> _Doubles: ...
    def summarise(self, group: int, sums: _Doubles, /) -> _Rows: ...

def best_schemes(
    population: Population,
    estimated: Sequence[Target],
    n: int,
    m: int,
    criterion: int,
    quantile: float,
    max_duration: float,
    keep: int,
    max_exhaustive: float | None,
    seed: int,
    workers: int,
    progress: _Report,
    /,
) -> tuple[_Rated, _Rated, _Rated, float, bool]: ...
def sample_size(
    population: Population,
    estimated: Sequence[Target],
    plan_for: Callable[[int], Plan | None],
    target: Target,
    width: float,
    assurance: float,
    interval: IntervalOptions,
    replications: int,
    workers: int,
    /,
) -> tuple[int, float, int, int]: ...

class Demonstration:
    def __init__(
        self, reliability: float, level: float, failures: int, shape: float, /
    ) -> None: ...
    def units(self, lives: float, /) -> int: ...
    def lives(self, n: int, /) -> float: ...

def scale_lower_bound(
    family: Family, survivors: _Doubles, level: float, loc: float, /
) -> float: ...
