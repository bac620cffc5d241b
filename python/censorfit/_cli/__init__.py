"""The command line."""

import argparse
import os
import sys
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import NoReturn

from .. import _core
from .._base.status import FitError
from .._papers import published
from . import fit_command, papers, plan_command, simulate_command
from .common import tell

__all__ = ["main", "published"]


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise ValueError(f"{message} (see '{self.prog} --help')")


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="censorfit", description="Fit distributions to censored samples.", allow_abbrev=False
    )
    parser.add_argument("--version", action="version", version=f"censorfit {_core.version}")
    parser.add_argument(
        "--cmake-dir", action="store_true", help="print the directory for CMake's censorfit_DIR"
    )
    commands = parser.add_subparsers(title="commands")
    for name, summary, configure in (
        ("fit", "fit the sample in a file", fit_command.configure),
        ("simulate", "run a Monte Carlo study", simulate_command.configure),
        ("plan", "plan a life test", plan_command.configure),
        ("demo", "fit real data, and print a paper's table beside ours", papers.configure_demo),
        ("reproduce", "repeat the papers' experiments", papers.configure_reproduce),
    ):
        configure(commands.add_parser(name, help=summary, description=summary, allow_abbrev=False))
    return parser


def _run(argv: Sequence[str] | None) -> int:
    parser = _parser()
    options = parser.parse_args(argv)
    if options.cmake_dir:
        print(Path(_core.__file__).parent / "lib" / "cmake" / "censorfit")
    elif "run" in options:
        return int(options.run(options) or 0)
    else:
        parser.print_help()
    return 0


def main(argv: Sequence[str] | None = None) -> int:
    """The exit status is 1 if there is no result, and 2 if the input is wrong."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("default", RuntimeWarning)
            warnings.showwarning = lambda message, *_, **__: tell(f"warning: {message}")
            status = _run(argv)
        sys.stdout.flush()
    except BrokenPipeError:
        # Keeps the interpreter's last flush from failing too.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except KeyboardInterrupt:
        return 130
    except (FitError, ValueError, OSError, ImportError, MemoryError) as error:
        tell(f"error: {str(error) or 'out of memory'}")
        return 1 if isinstance(error, FitError) else 2
    return status
