"""A progress bar for long studies."""

import importlib.util
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from ._optional import require


def _is_watched() -> bool:
    return "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())


@contextmanager
def progress_bar(wanted: bool | None, total: int) -> Iterator[Callable[[float], None] | None]:
    """Gives a function that takes the share done, or None if there is to be no bar."""
    if wanted:
        require("tqdm")
    if wanted is False or not _is_watched() or importlib.util.find_spec("tqdm") is None:
        yield None
        return
    tqdm = require("tqdm.auto" if importlib.util.find_spec("ipywidgets") else "tqdm").tqdm
    with tqdm(
        total=total, unit=" samples", unit_scale=True, delay=0 if wanted else 1, leave=False
    ) as bar:
        yield lambda share: bar.update(max(round(share * total) - bar.n, 0))
