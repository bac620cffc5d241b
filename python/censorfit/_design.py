"""What a study is to do, checked, and in a form that can travel to other processes."""

from dataclasses import dataclass
from typing import Self

from . import _core, _validate
from ._families import Family, check_family
from ._model import PARAMETERS
from ._schemes import SCHEME_EXAMPLES, Scheme


def population(family: object, loc: object, scale: object) -> _core.Population:
    native = check_family(family)._native
    return _core.Population(native, _validate.number("loc", loc), _validate.number("scale", scale))


def estimated_parameters(family: Family, estimate: object) -> tuple[str, ...]:
    if estimate is None:
        return ("shape", "scale") if family._native.is_logarithmic else ("loc", "scale")
    names = _validate.several("estimate", estimate, str, "the name of a parameter")
    for name in names:
        _validate.choice("estimate", name, PARAMETERS)
    return tuple(name for name in PARAMETERS if name in names)


@dataclass(frozen=True)
class Design:
    family: Family
    loc: float
    scale: float
    schemes: tuple[Scheme, ...]
    methods: tuple[str, ...]
    targets: tuple[tuple[str, float | None], ...]  # A quantity, and where it is taken.
    replications: int = 0  # 0 for exact moments.
    seed: int = 0
    interval: str | None = None
    level: float = 0.95

    @classmethod
    def checked(
        cls,
        family: object,
        scheme: object,
        methods: object,
        estimate: object,
        loc: object,
        scale: object,
    ) -> Self:
        source = check_family(family)
        names = _validate.several("methods", methods, str, "the name of a method")
        return cls(
            source,
            _validate.number("loc", loc),
            _validate.number("scale", scale),
            _validate.several("scheme", scheme, Scheme, SCHEME_EXAMPLES),
            tuple(_validate.text("methods", name) for name in names),
            tuple((name, None) for name in estimated_parameters(source, estimate)),
        )

    def native(self) -> _core.Design:
        return _core.Design(
            population(self.family, self.loc, self.scale),
            [scheme._native for scheme in self.schemes],
            self.methods,
            [_core.Target(quantity, at or 0) for quantity, at in self.targets],
            self.replications,
            self.seed,
            self.interval,
            self.level,
        )
