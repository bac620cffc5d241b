"""Recording a NumPy expression, by calling it on symbols."""

import inspect
from collections.abc import Callable, Sequence
from numbers import Real
from typing import Any, NoReturn, TypeAlias

import numpy as np

from .. import _core
from .._base.validate import quote

# An operation with the numbers of earlier steps, or ("input", i), or ("constant", value). The last
# step is the result.
Step: TypeAlias = tuple[Any, ...]
Record: TypeAlias = tuple[Step, ...]

_OPERATIONS = frozenset(_core.Expression.operations())
_SYNONYMS = {"true_divide": "divide", "float_power": "power", "pow": "power"}
_BRANCHING = {
    "where",
    "select",
    "piecewise",
    "maximum",
    "minimum",
    "clip",
    "absolute",
    "fabs",
    "sign",
    "heaviside",
}
_LONGEST = 2000


def _refuse_branch(*_: object) -> NoReturn:
    raise TypeError(
        "the formula branches on z or a shape (if, a comparison, where, abs, min or max), which "
        "cannot be recorded; write one expression, and give its range as support="
    )


def _refuse_unknown(name: str) -> NoReturn:
    if name in _BRANCHING or name.startswith(("less", "greater", "equal", "not_equal")):
        _refuse_branch()
    raise TypeError(
        f"the formula uses {name}, an unknown operation; the known ones are "
        f"{', '.join(sorted(_OPERATIONS))}"
    )


def _refuse_number(*_: object, **__: object) -> NoReturn:
    raise TypeError(
        "the formula passes z or a shape to an unknown operation that needs a number; use NumPy's "
        "functions, not those of math, and scipy.special.ndtr for the normal distribution function"
    )


def _operator(name: str, reflected: bool = False) -> Callable[..., "_Symbol"]:
    return lambda self, *others: self.apply(name, (*others, self) if reflected else (self, *others))


class _Symbol:
    def __init__(self, steps: dict[Step, int], step: Step) -> None:
        self.steps = steps
        self.number = steps.setdefault(step, len(steps))
        if len(steps) > _LONGEST:
            raise ValueError(f"the formula is too long: it may have {_LONGEST:,} operations")

    def wrap(self, value: object) -> "_Symbol":
        if isinstance(value, np.ndarray) and value.ndim == 0:
            value = value.item()
        if isinstance(value, _Symbol) and value.steps is self.steps:
            return value
        if not isinstance(value, Real):
            raise TypeError(
                f"the formula may use only z, its shapes and numbers, got {quote(value)}"
            )
        return _Symbol(self.steps, ("constant", float(value)))

    def apply(self, name: str, arguments: Sequence[object]) -> "_Symbol":
        name = _SYNONYMS.get(name, name)
        if name == "positive":
            return self
        if name not in _OPERATIONS:
            _refuse_unknown(name)
        return _Symbol(self.steps, (name, *(self.wrap(value).number for value in arguments)))

    def __array_ufunc__(
        self, ufunc: Any, method: str, *inputs: object, **options: object
    ) -> "_Symbol":
        if method != "__call__" or options:
            _refuse_unknown(f"{ufunc.__name__} with options")
        return self.apply(ufunc.__name__, inputs)

    def __array_function__(self, function: Any, *_: object) -> NoReturn:
        _refuse_unknown(function.__name__)

    def __mod__(self, _: object) -> NoReturn:
        _refuse_unknown("remainder")

    def __floordiv__(self, _: object) -> NoReturn:
        _refuse_unknown("floor_divide")

    __add__, __radd__ = _operator("add"), _operator("add", True)
    __sub__, __rsub__ = _operator("subtract"), _operator("subtract", True)
    __mul__, __rmul__ = _operator("multiply"), _operator("multiply", True)
    __truediv__, __rtruediv__ = _operator("divide"), _operator("divide", True)
    __pow__, __rpow__ = _operator("power"), _operator("power", True)
    __neg__, __pos__ = _operator("negative"), _operator("positive")
    __bool__ = __abs__ = __lt__ = __le__ = __gt__ = __ge__ = __eq__ = __ne__ = _refuse_branch
    __float__ = __int__ = __index__ = __array__ = _refuse_number


def record(argument: str, formula: Callable[..., Any], shapes: Sequence[str]) -> Record:
    """Shapes go by name where the function has their names, and otherwise in order."""
    if not callable(formula):
        raise TypeError(f"{argument} must be a function of z and the shapes, got {quote(formula)}")
    steps: dict[Step, int] = {}
    z, *symbols = (_Symbol(steps, ("input", i)) for i in range(1 + len(shapes)))
    named = dict(zip(shapes, symbols, strict=True))
    try:
        signature = inspect.signature(formula)
    except ValueError:
        result = formula(z, *symbols)
    else:
        keywords = [name for name, p in signature.parameters.items() if p.kind != p.POSITIONAL_ONLY]
        by_name = set(shapes) <= set(keywords)
        try:
            bound = signature.bind(z, **named) if by_name else signature.bind(z, *symbols)
        except TypeError:
            raise TypeError(
                f"{argument} must take ({', '.join(['z', *shapes])}), to match shapes; it takes "
                f"{signature}"
            ) from None
        result = formula(*bound.args, **bound.kwargs)
    last = z.wrap(result).number
    return tuple(steps)[: last + 1]


def expression(steps: Record) -> _core.Expression:
    built: list[_core.Expression] = []
    for name, *arguments in steps:
        if name == "constant":
            built.append(_core.Expression(arguments[0]))
        elif name == "input":
            built.append(
                _core.Expression.shape(arguments[0] - 1) if arguments[0] else _core.Expression.z()
            )
        else:
            built.append(_core.Expression.apply(name, [built[i] for i in arguments]))
    return built[-1]
