"""From a file's bytes to its text."""

import codecs
import sys
from pathlib import Path

MAX_BYTES = 200_000_000

# UTF-32 comes first, because its mark begins like UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_NOT_TEXT = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x1f\x8b", b"%PDF", b"\x89PNG")


def read_bytes(path: str) -> bytes:
    if path == "-":
        raw = sys.stdin.buffer.read(MAX_BYTES + 1)
    else:
        with Path(path).open("rb") as file:
            raw = file.read(MAX_BYTES + 1)
    if len(raw) > MAX_BYTES:
        raise ValueError(f"the file is larger than the limit of {MAX_BYTES:,} bytes")
    return raw


def _detect(raw: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if raw.startswith(mark):
            return encoding
    even, odd = raw[0:2000:2].count(0), raw[1:2000:2].count(0)
    if 4 * abs(even - odd) > min(len(raw), 2000):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def decode(raw: bytes, encoding: str | None) -> str:
    if raw.startswith(_NOT_TEXT):
        raise ValueError(
            "this is an archive or picture, not text or a workbook; save the data as CSV"
        )
    declared = encoding or _detect(raw)
    try:
        text = raw.decode(declared or "utf-8")
    except LookupError:
        raise ValueError(f"--encoding must name a text encoding, got {encoding!r}") from None
    except UnicodeDecodeError as error:
        if declared:
            row = raw.count(b"\n", 0, error.start) + 1
            raise ValueError(
                f"row {row} is not valid {declared}; give the right --encoding"
            ) from None
        # Digits and separators are the same in every Windows code page.
        text = raw.decode("cp1252", errors="replace")
    # Ctrl-Z is how DOS programs end a file.
    return text.replace("\ufeff", "").rstrip("\x1a")
