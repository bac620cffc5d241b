"""The rows of a spreadsheet workbook."""

import io
import re
import zipfile
from typing import Any

from .._base.optional import require
from .decoding import MAX_BYTES
from .sheet import Row

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_MAX_CELLS = 20_000_000
_CELL = re.compile(rb"""<(?:\w+:)?c\s[^>]*?\br=["']([A-Z]{1,3})(\d+)""")


def is_workbook(raw: bytes) -> bool:
    return raw.startswith((_ZIP, _OLD_EXCEL))


def _check_size(raw: bytes) -> None:
    """A small archive can unpack to anything, and one far cell can span a vast grid."""
    with zipfile.ZipFile(io.BytesIO(raw)) as archive:
        if sum(item.file_size for item in archive.infolist()) > MAX_BYTES:
            raise ValueError(
                f"unpacked, the workbook is larger than the limit of {MAX_BYTES:,} bytes"
            )
        for name in archive.namelist():
            if "worksheets/" not in name or not (cells := _CELL.findall(archive.read(name))):
                continue
            letters = max((column for column, _ in cells), key=lambda text: (len(text), text))
            width = sum((letter - 64) * 26**i for i, letter in enumerate(reversed(letters)))
            if width * max(int(row) for _, row in cells) > _MAX_CELLS:
                raise ValueError(
                    f"a sheet of the workbook spans more than the limit of {_MAX_CELLS:,} cells"
                )


def _text(cell: Any) -> str:
    return repr(cell).removesuffix(".0") if isinstance(cell, float) else str(cell).strip()


def _rows(grid: list[list[Any]]) -> list[Row]:
    rows = [(line, [_text(cell) for cell in cells]) for line, cells in enumerate(grid, start=1)]
    margin = min(
        (next(i for i, cell in enumerate(cells) if cell) for _, cells in rows if any(cells)),
        default=0,
    )
    for _, cells in rows:
        del cells[:margin]
        while cells and not cells[-1]:
            cells.pop()
    return [row for row in rows if row[1]]


def read_workbook(raw: bytes, sheet: str | None) -> list[Row]:
    try:
        if raw.startswith(_ZIP):
            _check_size(raw)
        book = require("python_calamine").CalamineWorkbook.from_filelike(io.BytesIO(raw))
        names = [
            name
            for name in book.sheet_names
            if sheet is None or name.casefold() == sheet.casefold()
        ]
        filled = {
            name: rows
            for name in names
            if (rows := _rows(book.get_sheet_by_name(name).to_python(skip_empty_area=False)))
        }
    except (ValueError, ImportError, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in the reader's Rust is no Exception.
        raise ValueError(
            f"this is not a workbook that can be read ({error}); save the data as CSV"
        ) from None
    if len(filled) > 1 or not names:
        raise ValueError(
            f"the workbook has the sheets {', '.join(map(repr, filled or book.sheet_names))}; "
            "choose one with --sheet"
        )
    if not filled:
        raise ValueError("the workbook is empty")
    return next(iter(filled.values()))
