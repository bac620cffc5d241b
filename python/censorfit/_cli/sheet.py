"""From text to named columns: finding the separator and the header."""

import csv
import io
import re
import unicodedata
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from itertools import islice

from .._validate import quote
from .numbers import looks_numeric

_SEPARATORS = ("\t", ";", ",", "|", " ")
_LONGEST_PREAMBLE = 100
_MISSING = re.compile(r"#?n/?a|nan|null|none|[-+]?inf(inity)?|#\w+[!?]|[-–—?.]+", re.IGNORECASE)
_TOTAL = re.compile(r"(grand |sub)?totals?|sum|mean|average|median|summe|gesamt", re.IGNORECASE)

Row = tuple[int, list[str]]  # The line of the file, and its cells.


@dataclass
class Sheet:
    header: list[str]  # As `fold` gives them.
    rows: list[Row]
    separator: str  # Empty for a single column.
    notes: list[str]
    may_be_pairs: bool = False  # No header, and every row is like "12,5".


def fold(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def _split(text: str, separator: str) -> Iterator[Row]:
    """The rows that are not blank, without their trailing empty cells."""
    lines = io.StringIO(text, newline=None)
    reader = csv.reader(lines, delimiter=separator or "\x1f", skipinitialspace=separator != "\t")
    line = 1
    try:
        for raw in reader:
            cells = [cell.replace("\u200b", "").strip() for cell in raw]
            if not separator:
                cells = [cell.rstrip(",;").strip() for cell in cells]
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                yield line, cells
            line = reader.line_num + 1
    except csv.Error as error:
        raise ValueError(f"row {line}: {error}") from None


def _check_rows(rows: list[Row], width: int) -> None:
    for line, cells in rows:
        if len(cells) > width:
            raise ValueError(
                f"row {line} has {len(cells)} fields but the header has {width}; "
                "a number with a decimal comma needs quotes, or semicolons between fields"
            )
        for cell in cells:
            if _TOTAL.fullmatch(cell.rstrip(":")):
                raise ValueError(
                    f"row {line} looks like a summary ({quote(cell)}), not a unit; remove it"
                )
            if any(looks_numeric(part) for part in re.split(r"[\t,;|\n]", cell.partition("\n")[2])):
                raise ValueError(
                    f"row {line} opens a quotation that swallows the next row; close it"
                )


def _looks_like_data(cells: list[str]) -> bool:
    return all(looks_numeric(cell) for cell in cells if cell)


def _sheet(text: str, separator: str, header: Row) -> Sheet:
    rows = list(_split(text, separator))
    above = [row for row in rows if row[0] < header[0]]
    below = [row for row in rows if row[0] > header[0]]
    for line, cells in above:
        if len(cells) == len(header[1]) and _looks_like_data(cells):
            raise ValueError(
                f"row {line} holds numbers, but the header comes after it, in row {header[0]}"
            )
    notes = [f"row {line} is a title, not data: {quote(' '.join(cells))}" for line, cells in above]
    notes += [
        f"row {line} is a comment: {quote(' '.join(cells))}"
        for line, cells in below
        if _is_comment(cells)
    ]
    below = [row for row in below if not _is_comment(row[1])]
    _check_rows(below, len(header[1]))
    if len(header[1]) == 1:
        notes += _blank_cells(rows, below)
    return Sheet([fold(cell) for cell in header[1]], below, separator, notes)


def _blank_cells(rows: list[Row], data: list[Row]) -> list[str]:
    """In a single column, a blank row may be a missing value."""
    inside = set(range(data[0][0], data[-1][0])) if data else set()
    blank = inside - {line for line, _ in rows}
    return [f"blank rows among the values: {len(blank)}, from row {min(blank)}"] if blank else []


def _is_comment(cells: list[str]) -> bool:
    # "#N/A" and "#3" are not.
    return cells[0] == "#" or cells[0].startswith("# ")


def _find_header(text: str, is_header: Callable[[Collection[str]], bool]) -> tuple[str, Row] | None:
    """The last row before the numbers begin that names the columns. A title may name them too."""
    found: tuple[str, Row] | None = None
    for separator in ("", *_SEPARATORS):
        rows = list(islice(_split(text, separator), _LONGEST_PREAMBLE))
        for row, following in zip(rows, [*rows[1:], None], strict=False):
            if _looks_like_data(row[1]) and found and row[0] > found[1][0]:
                break
            # Spaces separate columns only if the next row bears that out.
            fits = separator != " " or (
                following and len(following[1]) == len(row[1]) and _looks_like_data(following[1])
            )
            if (
                fits
                and is_header([fold(cell) for cell in row[1]])
                and (not found or row[0] > found[1][0])
            ):
                found = separator, row
    return found


def _single_column(text: str, name: str) -> Sheet:
    """A lone column holds the values, whatever stands above it."""
    rows = list(_split(text, ""))
    first = next(
        (
            i
            for i, (_, cells) in enumerate(rows)
            if re.fullmatch(r"[-+−\d\s.,;|'eE]*\d[.,]?", cells[0])
        ),
        None,
    )
    if first is None and not rows:
        raise ValueError("the file is empty")
    heading = rows[(first or 1) - 1]
    if (
        first is None
        or not looks_numeric(rows[first][1][0])
        or (first and re.search(r"\S[,;|\t]\S", heading[1][0]) and "," in rows[first][1][0])
    ):
        raise ValueError(
            f"no column is named {name!r}; row {heading[0]} has {quote(heading[1][0])}. "
            "Add a header, or name the column with --value-column"
        )
    for line, (cell, *_) in rows[:first]:
        if _MISSING.fullmatch(cell) or re.fullmatch(r"\W*\w?[\d.,]*\d\W*\w{0,3}\W*", cell):
            raise ValueError(f"row {line}: {quote(cell)} is not a number")
    sheet = _sheet(text, "", (rows[first][0] - 1, [name]))
    if first and heading[0] == rows[first][0] - 1:
        sheet.notes.append(f"row {heading[0]} is taken as the header: {quote(heading[1][0])}")
    pairs = [re.fullmatch(r"-?\d+,(0|[1-9]\d*)", cells[0]) for _, cells in sheet.rows]
    sheet.may_be_pairs = not first and all(pairs)
    return sheet


def read_sheet(text: str, value: str, bounds: tuple[str, str], named: bool) -> Sheet:
    """Finds the column `value` or both `bounds`. Unless `named`, one bare column will do."""
    # Excel's line that declares the separator.
    text = re.sub(r'\A"?sep=."?(?=[\r\n])', "", text, flags=re.IGNORECASE)
    if found := _find_header(
        text, lambda names: value in names or all(bound in names for bound in bounds)
    ):
        return _sheet(text, *found)
    if named:
        first = next(_split(text, ""), (1, [""]))
        raise ValueError(f"no column is named {value!r}; row {first[0]} has {quote(first[1][0])}")
    return _single_column(text, value)
