"""Progress of long calls, for someone who is watching."""

import importlib.util
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from .optional import require

_PATIENCE_SECONDS = 1.0


def _is_watched() -> bool:
    return "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())


class _PlainLine:
    """Stands in for tqdm where that is not installed."""

    def __init__(self, label: str) -> None:
        self.label, self.n = label, 0

    def refresh(self) -> None:
        print(f"\r{self.label}: {self.n}%", end="", file=sys.stderr, flush=True)

    def close(self) -> None:
        print("\r" + " " * (len(self.label) + 6), end="\r", file=sys.stderr, flush=True)


def _new_bar(label: str) -> Any:
    if importlib.util.find_spec("tqdm") is None:
        return _PlainLine(label)
    base = require("tqdm.auto" if importlib.util.find_spec("ipywidgets") else "tqdm").tqdm
    # tqdm's own lock would fix multiprocessing's start method, and its monitor is a thread.
    quiet = type("Bar", (base,), {"monitor_interval": 0, "_lock": threading.RLock()})
    layout = "{l_bar}{bar}| {elapsed}<{remaining}"
    return quiet(total=100, desc=label, leave=False, bar_format=layout)


@contextmanager
def progress_bar(
    label: str, wanted: bool | None = None
) -> Iterator[Callable[[float], None] | None]:
    """Gives a function that takes the share done, or None if there is to be no bar."""
    if wanted:
        require("tqdm")
    if wanted is False or not _is_watched():
        yield None
        return
    bar = _new_bar(label) if wanted else None
    due = time.monotonic() + _PATIENCE_SECONDS

    def report(share: float) -> None:
        nonlocal bar
        if bar is None and time.monotonic() > due:
            bar = _new_bar(label)
        if bar is not None:
            bar.n = int(100 * share)
            bar.refresh()

    try:
        yield report
    finally:
        if bar is not None:
            bar.close()
