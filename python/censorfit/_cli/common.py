"""What the commands share."""

import argparse
import re
import sys
from typing import Any

from .._base.optional import require
from .._families import BY_NAME, GEV, Family


def tell(message: str) -> None:
    """One line on standard error. Text from a file cannot break it or steer the terminal."""
    safe = "".join(sign if sign.isprintable() else repr(sign)[1:-1] for sign in message)
    print(f"censorfit: {safe}", file=sys.stderr)


def new_figure(width: float, height: float) -> Any:
    return require("matplotlib.figure").Figure(
        figsize=(width, height), dpi=120, layout="constrained"
    )


def add_list(parser: Any, flag: str, meaning: str, metavar: str, kind: type = str) -> None:
    parser.add_argument(
        flag, nargs="+", action="extend", default=[], type=kind, metavar=metavar, help=meaning
    )


def names(words: list[str]) -> list[str]:
    return " ".join(words).replace(",", " ").split()


def family_name(text: str) -> str:
    def letters(name: str) -> str:
        return re.sub(r"[-_ ]", "", name).lower()

    return next((name for name in BY_NAME if letters(name) == letters(text)), text)


def add_family_options(parser: argparse.ArgumentParser, shape_help: str) -> None:
    parser.add_argument(
        "--family",
        required=True,
        type=family_name,
        choices=BY_NAME,
        metavar="NAME",
        help=", ".join(BY_NAME),
    )
    shape = parser.add_mutually_exclusive_group()
    shape.add_argument("--shape", type=float, help=shape_help)
    shape.add_argument("--c", type=float, help="the same for the GEV, with SciPy's sign")
    shape.add_argument("--xi", type=float, help="the same for the GEV, with Coles' sign")


def add_population_options(parser: argparse.ArgumentParser) -> None:
    add_family_options(parser, "the population's shape")
    parser.add_argument("--loc", type=float, default=0, help="the population's location")
    parser.add_argument("--scale", type=float, default=1, help="the population's scale")
    add_list(parser, "--estimate", "the unknown parameters among shape, loc and scale", "NAME")


def population_keywords(options: argparse.Namespace) -> dict[str, Any]:
    return {"estimate": names(options.estimate) or None, "loc": options.loc, "scale": options.scale}


def add_level_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--level", type=float, default=0.95, help="the confidence level (default: 0.95)"
    )


def family_from(options: argparse.Namespace) -> Family:
    kind = BY_NAME[options.family]
    if kind is GEV:
        if options.shape is not None:
            raise ValueError("name the sign of a GEV shape: give --c or --xi, not --shape")
        return GEV(c=options.c, xi=options.xi)
    if options.c is not None or options.xi is not None:
        raise ValueError(f"--c and --xi are for the GEV; give --shape for {options.family}")
    return kind(options.shape)


def add_run_options(
    parser: argparse.ArgumentParser, replications: int | None, seed: int | None
) -> None:
    parser.add_argument(
        "--replications", type=float, default=replications, metavar="N", help="simulated samples"
    )
    add_seed_and_workers(parser, seed)


def add_seed_and_workers(parser: argparse.ArgumentParser, seed: int | None) -> None:
    parser.add_argument(
        "--seed", type=int, default=seed, help="of the random numbers (default: %(default)s)"
    )
    parser.add_argument("--workers", type=int, default=-1, help="threads (default: all cores)")
