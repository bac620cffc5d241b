"""Facts about this build, and the choice of instruction set."""

from .. import _core
from . import validate

__version__ = _core.version


def instruction_sets() -> tuple[str, ...]:
    """The instruction sets that this CPU can run, fastest first."""
    return tuple(_core.instruction_sets())


def instruction_set() -> str:
    """The one in use: the fastest, unless ``CENSORFIT_SIMD`` or the call below names another."""
    return _core.instruction_set()


def use_instruction_set(name: str) -> None:
    """Choose the instruction set for everything that is prepared from now on, in any thread."""
    _core.use_instruction_set(validate.text("name", name))
