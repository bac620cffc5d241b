"""Numbers as different countries write them."""

import re
from collections.abc import Iterable

from .._base.validate import quote

_EXPONENT = r"(?:[eE][-+]?[0-9]+)?"


def _grammar(decimal: str, grouping: str) -> re.Pattern[str]:
    mark = rf"(?P<group>[{grouping}'’ \xa0\u202f])"
    whole = rf"(?:[0-9]+|[1-9][0-9]{{0,2}}{mark}[0-9]{{3}}(?:(?P=group)[0-9]{{3}})*)"
    return re.compile(rf"[-+−]?(?:{whole}(?:[{decimal}][0-9]*)?|[{decimal}][0-9]+){_EXPONENT}")


_GRAMMARS = {".": _grammar(".", ","), ",": _grammar(",", ".")}
_MARK_NAMES = {".": "point", ",": "comma"}


def parse(cell: str, decimal: str) -> float | None:
    match = _GRAMMARS[decimal].fullmatch(cell)
    if match is None:
        return None
    digits = cell.replace(match["group"], "") if match["group"] else cell
    return float(digits.replace(decimal, ".").replace("−", "-"))


def looks_numeric(cell: str) -> bool:
    return any(grammar.fullmatch(cell) for grammar in _GRAMMARS.values())


def decimal_mark(cells: Iterable[tuple[int, str]], separator: str) -> tuple[str, str | None]:
    """The mark that the cells prove, or else the one that the separator implies; and any doubt."""
    unmarked = False
    proof: dict[str, tuple[int, str]] = {}
    doubtful: dict[str, tuple[int, str]] = {}
    for line, cell in cells:
        if "." not in cell and "," not in cell:
            unmarked = unmarked or (len(cell) == 3 and cell.isdigit())
            continue
        marks = [mark for mark, grammar in _GRAMMARS.items() if grammar.fullmatch(cell)]
        if len(marks) == 1:
            proof.setdefault(marks[0], (line, cell))
        for mark in marks:
            if mark in cell:
                doubtful.setdefault(mark, (line, cell))
    if len(proof) == 2:
        first, second = (
            f"row {line} has a decimal {_MARK_NAMES[mark]} ({quote(cell)})"
            for mark, (line, cell) in proof.items()
        )
        raise ValueError(f"{first}, but {second}; use one mark")
    if proof:
        return next(iter(proof)), None
    usual = "," if separator == ";" else "."
    for mark, (line, cell) in doubtful.items():
        if mark != usual:
            raise ValueError(
                f"row {line}: the {_MARK_NAMES[mark]} in {quote(cell)} may mark decimals or "
                "thousands; give --decimal . or --decimal ,"
            )
    if not (doubtful and unmarked):
        return usual, None
    line, cell = doubtful[usual]
    other = "." if usual == "," else ","
    return (
        usual,
        f"row {line}: {quote(cell)} is read as a decimal; if the {_MARK_NAMES[usual]} marks "
        f"thousands, give --decimal {other}",
    )
