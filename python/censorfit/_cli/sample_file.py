"""The options that say how to read a file."""

import argparse
from collections.abc import Mapping
from typing import Any

from .._input.dataset import Dataset
from .._input.reading import read_source
from .._input.roles import ROLES


def add_reading_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group(
        "reading the file", "Columns with the usual names need no option."
    )
    for role, meaning in ROLES.items():
        group.add_argument(f"--{role}-column", metavar="NAME", help=meaning)
    group.add_argument(
        "--failed-value", metavar="CODE", help="the code for a failure, such as 2 in R's 1/2"
    )
    group.add_argument(
        "--ignore-column",
        metavar="NAME",
        action="append",
        default=[],
        help="pass over a column; may be repeated",
    )
    group.add_argument(
        "--decimal", choices=[".", ","], metavar="MARK", help=". or , if the file leaves it open"
    )
    group.add_argument("--encoding", help="if the file's own is not recognised")
    group.add_argument("--sheet", metavar="NAME", help="if a workbook has several")


def read_sample(path: str, chosen: Mapping[str, str], **options: Any) -> Dataset:
    """Doubts are among the notes, which the command prints, so they give no warning."""
    return read_source(path, chosen, **options)[0]


def sample_from(options: argparse.Namespace, n: int | None, floor: float) -> Dataset:
    return read_sample(
        options.file,
        {role: name for role in ROLES if (name := getattr(options, f"{role}_column"))},
        ignored=options.ignore_column,
        failed_value=options.failed_value,
        n=n,
        floor=floor,
        decimal=options.decimal,
        encoding=options.encoding,
        sheet_name=options.sheet,
    )
