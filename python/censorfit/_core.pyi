from collections.abc import Callable, Sequence
from typing import Any, ClassVar, TypeAlias

import numpy as np
from numpy.typing import NDArray

_Doubles: TypeAlias = NDArray[np.float64]
_Codes: TypeAlias = NDArray[np.uint8]
_Estimate: TypeAlias = tuple[float, float, float, int, int]
_Rows: TypeAlias = list[tuple[Any, ...]]

version: str

def instruction_sets() -> list[str]: ...
def instruction_set() -> str: ...
def use_instruction_set(name: str, /) -> None: ...

class Family:
    def __init__(self, name: str, shape: float | None, /) -> None: ...
    @property
    def has_shape(self) -> bool: ...
    @property
    def is_logarithmic(self) -> bool: ...
    def evaluate(
        self,
        function: str,
        size: int,
        x: _Doubles,
        loc: _Doubles,
        scale: _Doubles,
        shapes: _Doubles | None,
        /,
    ) -> _Doubles: ...

class Scheme:
    max_units: ClassVar[int]
    max_observed: ClassVar[int]
    @staticmethod
    def multiply(ranks: NDArray[np.int64], n: int, /) -> Scheme: ...
    @staticmethod
    def progressive(removed: NDArray[np.int64], /) -> Scheme: ...
    @property
    def n(self) -> int: ...
    def plotting_positions(self) -> _Doubles: ...

class Model:
    def __init__(self, family: Family, loc: float | None, scale: float | None, /) -> None: ...
    @property
    def has_pivots(self) -> bool: ...
    @property
    def parameters(self) -> list[int]: ...
    def fit_censored(self, table: _Doubles, /) -> _Estimate: ...

class Estimator:
    def __init__(self, model: Model, scheme: Scheme, method: str, /) -> None: ...
    @property
    def address(self) -> int: ...
    def estimate_one(self, x: _Doubles, /) -> _Estimate: ...
    def estimate_rows(self, rows: _Doubles, workers: int, /) -> tuple[_Doubles, _Codes]: ...

class Population:
    def __init__(self, family: Family, loc: float, scale: float, /) -> None: ...

class Target:
    def __init__(self, quantity: str, at: float, /) -> None: ...

class Levels:
    def __init__(self, level: float, bounded_below: bool, bounded_above: bool, /) -> None: ...

class Simulation:
    max_replications: ClassVar[int]
    def __init__(self, replications: int, seed: int, /) -> None: ...

class Fits:
    def __init__(
        self,
        model: Model,
        estimator: Estimator | None,
        data: _Doubles,
        shape: _Doubles,
        loc: _Doubles,
        scale: _Doubles,
        /,
    ) -> None: ...
    def assess(self, workers: int, /) -> tuple[_Doubles, _Doubles, _Doubles]: ...
    def observed_information(self) -> _Doubles: ...
    def confidence(
        self,
        method: str | None,
        targets: Sequence[Target],
        levels: Levels,
        simulation: Simulation,
        workers: int,
        progress: Callable[[float], None] | None,
        /,
    ) -> tuple[_Doubles, int, int]: ...
    def prediction(
        self,
        rank: int | None,
        stage: int | None,
        levels: Levels,
        simulation: Simulation,
        workers: int,
        progress: Callable[[float], None] | None,
        /,
    ) -> _Doubles: ...
    def goodness(
        self, simulation: Simulation, workers: int, progress: Callable[[float], None] | None, /
    ) -> _Doubles: ...

class Design:
    max_replications: ClassVar[int]
    def __init__(
        self,
        population: Population,
        schemes: Sequence[Scheme],
        methods: Sequence[str],
        targets: Sequence[Target],
        replications: int,
        seed: int,
        interval: str | None,
        level: float,
        /,
    ) -> None: ...
    def simulate(self, workers: int, progress: Callable[[float], None] | None, /) -> _Rows: ...
    def exact_errors(self) -> _Rows: ...

class Study:
    def __init__(self, design: Design, /) -> None: ...
    @property
    def parts(self) -> int: ...
    @property
    def groups(self) -> int: ...
    def nanoseconds(self, group: int, /) -> float: ...
    def run(self, group: int, first: int, last: int, workers: int, /) -> _Doubles: ...
    def summarise(self, group: int, sums: _Doubles, /) -> _Rows: ...

def coefficients(family: Family, scheme: Scheme, /) -> _Doubles: ...
def order_moments(family: Family, scheme: Scheme, /) -> tuple[_Doubles, _Doubles]: ...
def fisher_information(
    population: Population, targets: Sequence[Target], scheme: Scheme, /
) -> _Doubles: ...
def draw_spacings(scheme: Scheme, count: int, /) -> float: ...
def sample(
    population: Population, scheme: Scheme, count: int, seed: int, workers: int, /
) -> _Doubles: ...
