"""The result of a study, and its tables."""

import csv
import html
import io
import math
import os
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple, overload

from .._base import validate
from .._base.optional import require
from .._base.table import Table
from .._plans.plan import Plan
from .._plans.schemes import Scheme
from .design import Design, method_name

_TITLES = {
    "mse": "Mean squared error",
    "mse_se": "Standard error of the mean squared error",
    "bias": "Bias",
    "variance": "Variance",
    "failed": "Replications with no estimate",
    "coverage": "Coverage",
    "mean_length": "Mean interval length",
    "mean_observed": "Mean number of failures seen",
    "mean_duration": "Mean duration",
}


class StudyRow(NamedTuple):
    """One scheme, method and parameter, over the replications that gave an estimate.

    ``parameter`` is a parameter's name, or one like ``"reliability(2)"``, whose argument is ``at``.
    ``heavy_tailed`` says that the true MSE looks infinite. ``coverage`` and ``mean_length`` are NaN
    unless the study was given an interval method. ``mean_observed`` and ``mean_duration`` are the
    failures seen and the time of the stop, over all replications.
    """

    scheme: Plan
    method: str
    parameter: str
    at: float | None
    truth: float
    bias: float
    variance: float
    mse: float
    mse_se: float
    failed: int
    heavy_tailed: bool
    coverage: float
    mean_length: float
    mean_observed: float = math.nan
    mean_duration: float = math.nan
    variance_reduced: bool = False


def _label(quantity: str, at: float | None) -> str:
    return quantity if at is None else f"{quantity}({at:.12g})"


def _cell(row: StudyRow, statistic: str) -> str:
    value = getattr(row, statistic)
    if statistic == "failed":
        return str(value)
    if statistic == "coverage":
        return f"{value:.4f}"
    digits = f"{value:.6f}" if value == 0 or 1e-4 <= abs(value) < 1e5 else f"{value:.3e}"
    return (
        f"({digits})" if row.heavy_tailed and statistic in ("mse", "mse_se", "variance") else digits
    )


def _censored(row: StudyRow) -> str:
    plan = row.scheme
    return (
        str(plan.n - len(plan)) if isinstance(plan, Scheme) else f"{plan.n - row.mean_observed:.2f}"
    )


def _as_text(value: object) -> object:
    """A spreadsheet would run a name that starts like a formula."""
    return (
        f"'{value}"
        if isinstance(value, str) and value.startswith(("=", "+", "-", "@", "\t", "\r"))
        else value
    )


def _save(text: str, path: str | os.PathLike[str] | None) -> str:
    if path is not None:
        Path(path).write_text(text, encoding="utf-8")
    return text


class Study(Sequence[StudyRow]):
    """The rows of a study, by scheme, then method, then parameter.

    The exports return text, and also write it if they are given a path. ``statistic`` names the
    field of `StudyRow` to show, with a line for each scheme as in the papers.
    """

    def __init__(self, design: Design, results: Iterable[tuple[Any, ...]]) -> None:
        self._design = design
        order = design.native_order
        self._rows = tuple(
            StudyRow(
                design.schemes[s],
                method_name(design.methods[order[m]]),
                _label(*design.targets[t]),
                design.targets[t][1],
                *values,
            )
            for s, m, t, *values in sorted(results, key=lambda row: (row[0], order[row[1]]))
        )

    @property
    def replications(self) -> int:
        """The replications of each scheme; 0 for the result of `exact_mse`."""
        return self._design.replications

    @overload
    def __getitem__(self, index: int) -> StudyRow: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[StudyRow]: ...
    def __getitem__(self, index: int | slice) -> StudyRow | Sequence[StudyRow]:
        return self._rows[index]

    def __len__(self) -> int:
        return len(self._rows)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Study):
            return NotImplemented
        # Text tells floats apart exactly, and lets NaN equal NaN.
        return self._design.family == other._design.family and self.to_csv() == other.to_csv()

    def to_pandas(self) -> Any:
        """A DataFrame of the rows, with ``n`` and the scheme's pattern."""
        return require("pandas").DataFrame(self._records())

    def to_csv(self, path: str | os.PathLike[str] | None = None) -> str:
        """Every field of every row, to full precision."""
        records, text = self._records(), io.StringIO()
        writer = csv.DictWriter(text, list(records[0]), lineterminator="\n")
        writer.writeheader()
        writer.writerows(
            {key: _as_text(value) for key, value in record.items()} for record in records
        )
        return _save(text.getvalue(), path)

    def to_markdown(
        self, path: str | os.PathLike[str] | None = None, *, statistic: str = "mse"
    ) -> str:
        """One statistic as a Markdown table."""
        return _save(self._table(statistic).markdown(), path)

    def to_latex(
        self, path: str | os.PathLike[str] | None = None, *, statistic: str = "mse"
    ) -> str:
        """One statistic as a LaTeX ``tabular``."""
        return _save(self._table(statistic).latex(), path)

    def _records(self) -> list[dict[str, Any]]:
        return [
            {"n": row.scheme.n, "kind": type(row.scheme).__name__}
            | row._asdict()
            | {"scheme": str(row.scheme)}
            for row in self
        ]

    def _table(self, statistic: str) -> Table:
        design = self._design
        title = _TITLES[validate.choice("statistic", statistic, _TITLES)]
        if statistic in ("coverage", "mean_length"):
            if design.interval is None:
                raise ValueError(f"statistic {statistic!r} needs a study run with interval=")
            title += f", {100 * design.level:g}% {design.interval}"
        width = len(self) // len(design.schemes)
        # A failure belongs to a method, whatever the parameter.
        per_method = statistic in ("failed", "mean_observed", "mean_duration")
        step = len(design.targets) if per_method else 1
        lines = [self[start : start + width : step] for start in range(0, len(self), width)]
        header = [
            ["", "", "", *(row.method for row in lines[0])],
            [
                "n",
                "censored",
                "scheme",
                *("all" if per_method else row.parameter for row in lines[0]),
            ],
        ]
        rows = [
            [str(s.n), _censored(line[0]), str(s), *(_cell(row, statistic) for row in line)]
            for s, line in zip(design.schemes, lines, strict=True)
        ]
        bracketed = any(cell.startswith("(") for row in rows for cell in row)
        notes = ["In brackets: the true value looks infinite."] if bracketed else []
        return Table(title, header, rows, labels=3, notes=notes)

    def _overview(self) -> tuple[str, list[Table]]:
        design = self._design
        effort = f"{design.replications:,} replications" if design.replications else "exact"
        statistics = ["mse", "bias"]
        statistics += ["coverage", "mean_length"] if design.interval else []
        statistics += ["failed"] if any(row.failed for row in self) else []
        statistics += (
            [] if all(isinstance(plan, Scheme) for plan in design.schemes) else ["mean_duration"]
        )
        effort += " with control variates" if any(row.variance_reduced for row in self) else ""
        heading = f"{design.family!r}, loc {design.loc:g}, scale {design.scale:g}, {effort}"
        return heading, [self._table(statistic) for statistic in statistics]

    def __repr__(self) -> str:
        heading, tables = self._overview()
        return "\n\n".join([heading, *(table.text() for table in tables)])

    def _repr_html_(self) -> str:
        heading, tables = self._overview()
        return "".join([f"<p>{html.escape(heading)}</p>", *(table.html() for table in tables)])


def design_of(study: Study) -> Design:
    return study._design
