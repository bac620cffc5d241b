"""A family together with what is known about it."""

from typing import Any

from . import _core, _validate
from ._families import check_family

PARAMETERS = ("shape", "loc", "scale")


class Model:
    def __init__(self, family: object, loc: object, scale: object) -> None:
        self.family = check_family(family)
        self.loc = _validate.optional_number("loc", loc)
        self.scale = _validate.optional_number("scale", scale)
        self.native = _core.Model(self.family._native, self.loc, self.scale)
        self.parameters = tuple(PARAMETERS[i] for i in self.native.parameters)

    def __reduce__(self) -> tuple[type["Model"], tuple[Any, ...]]:
        return Model, (self.family, self.loc, self.scale)
