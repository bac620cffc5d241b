"""One reader for files and frames."""

import math
import os
from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np

from .._base import validate
from .._base.status import warn
from .._plans.plan import units
from .censored import Censored
from .columns import Column, columns_of_frame, columns_of_sheet, is_frame
from .dataset import Dataset, interpret, look_like_nondetects
from .decoding import decode, read_bytes
from .numbers import decimal_mark
from .roles import ROLES, cast_columns
from .sheet import Sheet, grid_splitter, read_sheet, text_splitter, unmarked
from .vocabulary import fold
from .workbook import is_workbook, read_workbook


def _sheet_of_file(
    path: str, chosen: Mapping[str, str], encoding: str | None, name: str | None
) -> Sheet:
    raw = read_bytes(path)
    if name is not None and not is_workbook(raw):
        raise ValueError("--sheet is for workbooks, and this file is text")
    split = (
        grid_splitter(read_workbook(raw, name))
        if is_workbook(raw)
        else text_splitter(decode(raw, encoding))
    )
    value = fold(chosen["value"]) if "value" in chosen else None
    sheet = read_sheet(
        split, value, (fold(chosen.get("lower", "lower")), fold(chosen.get("upper", "upper")))
    )
    if is_workbook(raw):
        sheet.separator = "cells"
    return sheet


def _without_missing_peaks(columns: list[Column], sheet: Sheet) -> list[Column]:
    """A table of peaks also lists years in which only the water level was measured."""
    peaks = next((column for column in columns if column.word == "peak va"), None)
    if peaks is None or (present := peaks.mapped(bool)).all() or not present.any():
        return columns
    sheet.notes.append(f"rows with no {peaks.label} are left out: {np.count_nonzero(~present)}")
    return [column.only(present) for column in columns]


def read_source(
    source: object,
    chosen: Mapping[str, str],
    *,
    ignored: Collection[str] = (),
    failed_value: str | None = None,
    n: int | None = None,
    floor: float = -math.inf,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet_name: str | None = None,
) -> tuple[Dataset, list[str]]:
    """Gives the doubts among its notes as well. `chosen` maps roles to the user's column names."""
    if isinstance(source, str | os.PathLike):
        sheet = _sheet_of_file(os.fsdecode(source), chosen, encoding, sheet_name)
        columns = columns_of_sheet(sheet)
    elif is_frame(source) or isinstance(source, Mapping):
        sheet, columns = Sheet([], [], "cells"), columns_of_frame(source)
    else:
        raise TypeError(
            "source must be a path, a data frame or a dict of columns, got "
            f"{validate.quote(source)}"
        )
    if not len(columns[0].lines):
        raise ValueError("there is a header row but no data")
    if sheet.may_be_pairs and decimal is None:
        line, (cell, *_) = sheet.rows[0]
        raise ValueError(
            f"row {line}: {validate.quote(cell)} may be one number or two columns; add a header, "
            f"or give --decimal {',' if ',' in cell else '.'}"
        )
    if "value" not in chosen or fold(chosen["value"]) == "peak_va":
        columns = _without_missing_peaks(columns, sheet)
    roles = cast_columns(columns, chosen, ignored, failed_value)
    doubts = list(sheet.doubts)
    if decimal is None:
        cells = (
            (line, unmarked(cell))
            for column in roles.columns.values()
            for line, cell in column.text
        )
        decimal, doubt = decimal_mark(cells, sheet.separator)
        doubts += [doubt] if doubt and sheet.separator != "cells" else []
    for column in columns:
        column.decimal = decimal
    try:
        data, scheme = interpret(roles, n, floor)
    except ValueError as error:
        raise ValueError(". Also, ".join([str(error), *sheet.doubts])) from None
    held = data.n if isinstance(data, Censored) else data.size
    if scheme is None and n not in (None, held):
        raise ValueError(
            f"--n is {n} but the rows hold {held} units; add a rank column to say which were "
            "observed"
        )
    if (
        isinstance(data, Censored)
        and roles.readings
        and not chosen.keys() & {"failed", "censored"}
        and look_like_nondetects(data)
    ):
        label = roles.readings[0].column.label
        doubts.append(
            "the survivors are among the lowest values; if they are below a detection limit, "
            f"give --below-column {label}"
        )
    unused = [column.name for column in roles.unused if column.name]
    more = f" and {len(unused) - 12} more" if len(unused) > 12 else ""
    notes = [*sheet.notes, *(reading.note for reading in roles.readings if reading.note)]
    if (
        unused
        and "value" not in chosen
        and "value" in roles.columns
        and roles.columns["value"].name != "value"
    ):
        notes.append(f"the values are those of column {roles.columns['value'].label!r}")
    notes += [f"columns not used: {', '.join(unused[:12])}{more}"] if unused else []
    return Dataset(data, scheme, notes + doubts), doubts


def in_python_terms(message: str) -> str:
    """Names the keywords of `read` where a message names options of the command line."""
    for role in (*ROLES, "ignore"):
        message = message.replace(f"--{role}-column", f"{role}= (--{role}-column)")
    for option in ("failed-value", "decimal", "encoding", "sheet"):
        message = message.replace(f"--{option}", f"{option.replace('-', '_')}= (--{option})")
    return message.replace("--n", "n= (--n)")


def read(
    source: str | os.PathLike[str] | Any,
    *,
    value: str | None = None,
    rank: str | None = None,
    removed: str | None = None,
    censored: str | None = None,
    failed: str | None = None,
    below: str | None = None,
    lower: str | None = None,
    upper: str | None = None,
    count: str | None = None,
    entry: str | None = None,
    ignore: str | Sequence[str] = (),
    failed_value: object = None,
    n: int | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> Dataset:
    """Read one sample from a text file, a workbook, a data frame or a dict of columns.

    Columns with the usual names are recognised. One that could change the answer, but whose meaning
    is not certain, raises ValueError. A reading that may be mistaken gives a `FitWarning`.

    Parameters
    ----------
    value, rank, removed, censored, failed, below, lower, upper, count, entry
        The name of the column with that role, as for ``censorfit fit``.
    ignore
        Columns to pass over.
    failed_value
        The code for a failure, such as 2 in R's 1/2. Every other code is then a survivor.
    n
        The units on test, which a rank column needs.
    decimal, encoding, sheet
        For a file that leaves them open.
    """
    roles = {
        "value": value,
        "rank": rank,
        "removed": removed,
        "censored": censored,
        "failed": failed,
        "below": below,
        "lower": lower,
        "upper": upper,
        "count": count,
        "entry": entry,
    }
    chosen = {role: str(name) for role, name in roles.items() if name is not None}
    ignored = [ignore] if isinstance(ignore, str) else [str(name) for name in ignore]
    options: dict[str, Any] = {
        "failed_value": None if failed_value is None else str(failed_value),
        "n": None if n is None else units(n),
        "decimal": None if decimal is None else validate.choice("decimal", decimal, (".", ",")),
        "encoding": None if encoding is None else validate.text("encoding", encoding),
        "sheet_name": None
        if sheet is None
        else validate.instance("sheet", sheet, str, "the name of a sheet"),
    }
    try:
        dataset, doubts = read_source(source, chosen, ignored=ignored, **options)
    except ValueError as error:
        raise ValueError(in_python_terms(str(error))) from None
    for doubt in doubts:
        warn(in_python_terms(doubt))
    return dataset
