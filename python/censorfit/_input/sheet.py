"""From text to named columns: finding the separator and the header."""

import csv
import io
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice

from .._base.validate import quote
from .numbers import looks_numeric
from .vocabulary import fold, is_known, names_data

_SEPARATORS = ("\t", ";", ",", "|", " ")
_LONGEST_PREAMBLE = 100
_MISSING = re.compile(r"#?n/?a|nan|null|none|[-+]?inf(inity)?|#\w+[!?]|[-–—?.]+", re.IGNORECASE)
_MARKED = re.compile(r"[<>≤≥]=?\s*(.*)|(.*?)\s*\+")
_RDB_WIDTH = re.compile(r"\d*[sdn]", re.IGNORECASE)
_GROUPED = re.compile(r"\d{1,3}( \d{3})+([.,]\d*)?")

Row = tuple[int, list[str]]  # The line of the file, and its cells.
# Gives the rows as a separator would split them, or none if it does not apply.
Splitter = Callable[[str], Iterator[Row]]


@dataclass
class Sheet:
    header: list[str]
    rows: list[Row]
    separator: str  # Empty for a single column.
    notes: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)  # Notes on what could change the answer.
    may_be_pairs: bool = False  # No header, and every row is like "12,5" or "1 150".


def unmarked(cell: str) -> str:
    """The number in "800+" or "<0.5"."""
    match = _MARKED.fullmatch(cell)
    return cell if match is None else match[1] or match[2] or ""


def _is_value(cell: str) -> bool:
    return looks_numeric(unmarked(cell))


def text_splitter(text: str) -> Splitter:
    # Excel's line that declares the separator.
    text = re.sub(r'\A"?sep=."?(?=[\r\n])', "", text, flags=re.IGNORECASE)
    # A quotation mark in a comment must not open a field.
    text = re.sub(r"(?<![^\r\n])# [^\r\n]*", lambda comment: comment[0].replace('"', "'"), text)

    def split(separator: str) -> Iterator[Row]:
        """The rows that are not blank, without their trailing empty cells."""
        lines = io.StringIO(text, newline=None)
        reader = csv.reader(
            lines, delimiter=separator or "\x1f", skipinitialspace=separator != "\t"
        )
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

    return split


def grid_splitter(rows: Sequence[Row]) -> Splitter:
    """For rows that come split, as if by tabs."""
    joined = [(line, ["\t".join(cells)]) for line, cells in rows]
    return lambda separator: iter({"": joined, "\t": rows}.get(separator, []))


def _looks_like_data(cells: list[str]) -> bool:
    return all(_is_value(cell) for cell in cells if cell)


def _is_comment(cells: list[str]) -> bool:
    # "#N/A" and "#3" are not.
    return cells[0] == "#" or cells[0].startswith("# ")


def _check_rows(rows: list[Row], width: int) -> None:
    for line, cells in rows:
        if len(cells) > width:
            raise ValueError(
                f"row {line} has {len(cells)} fields but the header has {width}; "
                "a number with a decimal comma needs quotes, or semicolons between fields"
            )
        for cell in cells:
            if "\n" in cell and any(
                looks_numeric(part) for part in re.split(r"[\t,;|\n]", cell.partition("\n")[2])
            ):
                raise ValueError(
                    f"row {line} opens a quotation that swallows the next row; close it"
                )


def _passed_over(rows: list[Row], one: str, several: str) -> list[str]:
    """One note, however many rows there are."""
    if not rows:
        return []
    line, cells = rows[0]
    what = (
        f"row {line} is {one}"
        if len(rows) == 1
        else f"{len(rows)} rows are {several}, from row {line}"
    )
    return [f"{what}: {quote(' '.join(cells))}"]


def _has_row_names(header: list[str], rows: list[Row]) -> bool:
    """R's write.table gives its index no heading."""
    return len(rows) > 1 and all(
        len(cells) == len(header) + 1 and cells[0] == str(i)
        for i, (_, cells) in enumerate(rows, start=1)
    )


def _sheet(split: Splitter, separator: str, header: Row) -> Sheet:
    rows, (start, names) = list(split(separator)), header
    above = [row for row in rows if row[0] < start]
    below = [row for row in rows if row[0] > start]
    for line, cells in above:
        if len(cells) == len(names) and _looks_like_data(cells):
            raise ValueError(
                f"row {line} holds numbers, but the header comes after it, in row {start}"
            )
    notes = _passed_over(above, "a title, not data", "titles or comments, not data")
    notes += _passed_over([row for row in below if _is_comment(row[1])], "a comment", "comments")
    below = [row for row in below if not _is_comment(row[1])]
    is_rdb = (
        separator == "\t"
        and bool(below)
        and len(below[0][1]) == len(names)
        and all(map(_RDB_WIDTH.fullmatch, below[0][1]))
    )
    below = below[is_rdb:]
    if separator != "," and _has_row_names(names, below):
        names = ["", *names]
    _check_rows(below, len(names))
    if len(names) == 1:
        notes += _blank_cells(rows, below)
    return Sheet(names, below, separator, notes)


def _blank_cells(rows: list[Row], data: list[Row]) -> list[str]:
    """In a single column, a blank row may be a missing value."""
    inside = set(range(data[0][0], data[-1][0])) if data else set()
    blank = inside - {line for line, _ in rows}
    return [f"blank rows among the values: {len(blank)}, from row {min(blank)}"] if blank else []


def _heads(separator: str, names: list[str], following: list[Row]) -> bool:
    """Whether the next rows bear out that these are the names of several columns."""
    data = [cells for _, cells in following if not all(map(_RDB_WIDTH.fullmatch, cells))]
    if not data or not any(map(_is_value, data[0])):
        return False
    if separator == " ":
        return len(data[0]) == len(names) or _has_row_names(names, following)
    return len(names) > 1 and max(map(len, data)) > 1


def _find_header(
    split: Splitter, is_header: Callable[[str, list[str], list[Row]], bool]
) -> tuple[str, Row] | None:
    """The last row before the numbers begin that names the columns. A title may name them too."""
    found: tuple[str, Row] | None = None
    for separator in ("", *_SEPARATORS):
        rows = list(
            islice(
                (row for row in split(separator) if not _is_comment(row[1]) or row[1][0] == "#"),
                _LONGEST_PREAMBLE,
            )
        )
        for i, (line, cells) in enumerate(rows):
            later = not found or line > found[1][0]
            if found and later and _looks_like_data(cells):
                break
            if later and is_header(separator, cells, rows[i + 1 : i + 6]):
                found = separator, (line, cells)
    return found


def _single_column(split: Splitter) -> Sheet:
    """A lone column holds the values, whatever stands above it."""
    rows = list(split(""))
    first = next(
        (
            i
            for i, (_, cells) in enumerate(rows)
            if re.fullmatch(r"[-+−\d\s.,;|'eE]*\d[.,]?", unmarked(cells[0]))
        ),
        None,
    )
    if first is None and not rows:
        raise ValueError("the file is empty")
    heading = rows[(first or 1) - 1]
    if (
        first is None
        or not _is_value(rows[first][1][0])
        or (first and re.search(r"\S[,;|\t]\S", heading[1][0]) and "," in rows[first][1][0])
    ):
        raise ValueError(
            f"no column is named 'value'; row {heading[0]} has {quote(heading[1][0])}. "
            "Add a header, or name the column with --value-column"
        )
    for line, (cell, *_) in rows[:first]:
        if _MISSING.fullmatch(cell) or (
            re.fullmatch(r"\W*\w?[\d.,]*\d\W*\w{0,3}\W*", cell) and not _is_comment([cell])
        ):
            raise ValueError(f"row {line}: {quote(cell)} is not a number")
    titles = first - (first > 0 and heading[0] == rows[first][0] - 1)
    sheet = _sheet(split, "", (rows[first][0] - 1, ["value"]))
    if titles != first:
        sheet.notes.append(f"row {heading[0]} is taken as the header: {quote(heading[1][0])}")
    cells = [cells[0] for _, cells in sheet.rows]
    sheet.may_be_pairs = all(_is_comment(row[1]) for row in rows[:first]) and (
        all(re.fullmatch(r"-?\d+,(0|[1-9]\d*)", cell) for cell in cells)
        or all(map(_GROUPED.fullmatch, cells))
    )
    if not first and cells[0] == "0":
        sheet.doubts.append(
            f"row {rows[0][0]} is read as the value 0, but may be the header that pandas writes; "
            "if so, give --value-column 0"
        )
    return sheet


def read_sheet(split: Splitter, value: str | None, bounds: tuple[str, str]) -> Sheet:
    """Finds the column `value` or both `bounds`. With no name for it, others are tried."""

    def has_asked(separator: str, names: list[str], following: list[Row]) -> bool:
        folded = [fold(name) for name in names]
        # Spaces separate columns only if the next row bears that out.
        fits = separator != " " or _heads(separator, names, following)
        return fits and ((value or "value") in folded or all(bound in folded for bound in bounds))

    def has_words(separator: str, names: list[str], following: list[Row]) -> bool:
        indexed = not names[0] and all(cells[0] for _, cells in following)
        words = len(names) > 1 and (indexed or not any(map(_is_value, names)))
        # A title of two words can stand above numbers such as "1 150" or "0,19".
        one_column = separator in " ," and all(
            cells[0] and _is_value(separator.join(cells)) for _, cells in following
        )
        known = indexed or (separator == "," and sum(map(is_known, names)) > 1)
        return words and (known or not one_column) and _heads(separator, names, following)

    def has_known(separator: str, names: list[str], following: list[Row]) -> bool:
        return names_data(names) and has_words(separator, names, following)

    for is_header in (has_asked,) if value else (has_asked, has_known, has_words):
        if found := _find_header(split, is_header):
            return _sheet(split, *found)
    if value:
        line, cells = next((row for row in split("") if not _is_comment(row[1])), (1, [""]))
        raise ValueError(f"no column is named {value!r}; row {line} has {quote(cells[0])}")
    return _single_column(split)
