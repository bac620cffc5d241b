"""The papers' simulated mean squared errors beside ours. docs/papers.md credits the figures."""

import csv
import math
import warnings
from collections import defaultdict
from collections.abc import Iterable
from importlib import resources
from typing import NamedTuple

from .._base.status import FitWarning
from .._base.table import Table
from .._calls.simulate import simulate
from .._families import BY_NAME, Family
from .._families.family import reshaped
from .._plans.schemes import MultiplyTypeII

TOLERANCE = 0.04
PRECISION = 0.001
REPLICATIONS = 500_000  # Enough for that precision wherever control variates apply.


class Cell(NamedTuple):
    family: Family
    loc_known: bool
    scheme: MultiplyTypeII
    method: str
    parameter: str
    published: float
    ours: float = math.nan  # Infinite where the MSE has no limit.
    error: float = math.nan  # Our standard error, as a share of the MSE.

    @property
    def difference(self) -> float:
        return abs(self.ours / self.published - 1)


def published_cells() -> list[Cell]:
    kinds = {kind.__name__: kind for kind in BY_NAME.values()}
    text = (resources.files(__package__) / "published_mse.csv").read_text(encoding="utf-8")
    return [
        Cell(
            reshaped(kinds[row["family"]](), {"shape": float(row["shape"] or "nan")}),
            row["loc_known"] == "1",
            MultiplyTypeII(row["ranks"], int(row["n"])),
            row["method"],
            row["parameter"],
            float(row["mse"]),
        )
        for row in csv.DictReader(text.splitlines())
    ]


def by_table(cells: Iterable[Cell]) -> list[list[Cell]]:
    tables = defaultdict(list)
    for cell in cells:
        tables[cell.family, cell.loc_known].append(cell)
    return list(tables.values())


def recompute(cells: list[Cell], replications: int, seed: int, workers: int) -> list[Cell]:
    """Fills in our figures for the cells of one table."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", FitWarning)  # The table marks those cells.
        study = simulate(
            cells[0].family,
            list(dict.fromkeys(cell.scheme for cell in cells)),
            list(dict.fromkeys(cell.method for cell in cells)),
            replications,
            estimate=["scale"] if cells[0].loc_known else None,
            rng=seed,
            workers=workers,
            reduce_variance=True,
        )
    rows = {(row.scheme, row.method, row.parameter): row for row in study}

    def filled(cell: Cell) -> Cell:
        row = rows[cell.scheme, cell.method, cell.parameter]
        if row.heavy_tailed:
            return cell._replace(ours=math.inf)
        return cell._replace(ours=row.mse, error=row.mse_se / row.mse)

    return [filled(cell) for cell in cells]


def describe(cells: list[Cell]) -> str:
    return f"{cells[0].family!r}{', loc known' if cells[0].loc_known else ''}"


def side_by_side(cells: list[Cell]) -> Table:
    columns = list(dict.fromkeys((cell.method, cell.parameter) for cell in cells))
    pairs = {(c.scheme, c.method, c.parameter): f"{c.published:.4f} {c.ours:6.4f}" for c in cells}
    header = [
        ["", "", *(method.replace("amle-", "") for method, _ in columns)],
        ["", "", *(parameter for _, parameter in columns)],
        ["n", "ranks", *["paper   ours"] * len(columns)],
    ]
    rows = [
        [str(scheme.n), str(scheme), *(pairs.get((scheme, *column), "") for column in columns)]
        for scheme in dict.fromkeys(cell.scheme for cell in cells)
    ]
    return Table(f"Mean squared errors, {describe(cells)}", header, rows, labels=2)


def agreement(tables: list[list[Cell]]) -> Table:
    def line(name: str, cells: list[Cell]) -> list[str]:
        finite = [cell.difference for cell in cells if math.isfinite(cell.ours)]
        close = sum(difference <= TOLERANCE for difference in finite)
        return [
            name,
            *map(str, (len(cells), len(cells) - len(finite), close)),
            f"{max(finite, default=0):.1%}",
            str(sum(cell.error <= PRECISION for cell in cells)),
        ]

    rows = [line(describe(cells), cells) for cells in tables]
    rows.append(line("all", [cell for cells in tables for cell in cells]))
    header = ["table", "cells", "infinite MSE", f"within {TOLERANCE:.0%}", "largest difference"]
    header.append(f"ours to {PRECISION:.1%}")
    return Table("Agreement with the papers", [header], rows)
