"""censorfit fit"""

import argparse
import json
import math
from typing import Any

from .. import plot
from .._estimator import fit as fit_sample
from .._families import GEV
from .._fit import Fit
from .._inference import Interval
from .._summary import summarise
from .common import add_family_options, add_run_options, family_from, new_figure, tell
from .sample_file import ROLES, read_sample


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", help="a delimited text file, or - for standard input")
    add_family_options(parser, "a known shape (default: estimated)")
    parser.add_argument("--loc", type=float, help="a known location")
    parser.add_argument("--scale", type=float, help="a known scale")
    parser.add_argument("--method", default="mle", help="the estimator (default: mle)")
    parser.add_argument("--n", type=int, help="the units on test; goes with a rank column")
    parser.add_argument(
        "--level", type=float, default=0.95, help="of the intervals (default: 0.95)"
    )
    parser.add_argument("--interval", help="exact, profile, wald, wald-symmetric or bootstrap")
    add_run_options(parser, None, 0)
    parser.add_argument("--json", action="store_true", help="print JSON")
    parser.add_argument("--plot", metavar="PNG", help="save a probability plot")
    reading = parser.add_argument_group("reading the file")
    for role, meaning in ROLES.items():
        reading.add_argument(
            f"--{role}-column", metavar="NAME", help=f"{meaning} (default: {role})"
        )
    reading.add_argument(
        "--decimal", choices=[".", ","], metavar="MARK", help=". or , if the file leaves it open"
    )
    reading.add_argument("--encoding", help="if the file's own is not recognised")
    parser.set_defaults(run=_run)


def _finite(value: float | None) -> float | None:
    """JSON has no infinity and no NaN."""
    return value if value is not None and math.isfinite(value) else None


def _record(fit: Fit, intervals: dict[str, Interval]) -> dict[str, Any]:
    return {
        "family": fit.family._name,
        "method": fit.method,
        "status": fit.status.name,
        "shape": fit.shape,
        **({"c": fit.shape, "xi": 0.0 - fit.shape} if isinstance(fit.family, GEV) else {}),
        "loc": fit.loc,
        "scale": fit.scale,
        "loglik": _finite(fit.loglik),
        "stderr": dict(zip(fit.parameters, map(_finite, fit._assessment[1].tolist()), strict=True)),
        "intervals": {
            name: {
                "low": _finite(ends.low),
                "high": _finite(ends.high),
                "level": ends.level,
                "method": ends.method,
            }
            for name, ends in intervals.items()
        },
    }


def _run(options: argparse.Namespace) -> None:
    family = family_from(options)
    figure = new_figure(6.4, 4.4) if options.plot else None
    names = {role: name for role in ROLES if (name := getattr(options, f"{role}_column"))}
    floor = (options.loc or 0) if family._native.is_logarithmic else -math.inf
    sample = read_sample(
        options.file,
        names,
        n=options.n,
        floor=floor,
        decimal=options.decimal,
        encoding=options.encoding,
    )
    fit = fit_sample(
        sample.data,
        family,
        sample.scheme,
        options.method,
        loc=options.loc,
        scale=options.scale,
        workers=options.workers,
    )
    intervals = {
        name: fit.interval(
            name,
            options.level,
            options.interval,
            replications=options.replications,
            rng=options.seed,
        )
        for name in fit.parameters
    }
    if figure:
        plot.probability(fit, figure.subplots(), level=options.level)
        figure.savefig(options.plot)
    for note in sample.notes:
        tell(f"note: {note}")
    print(
        json.dumps(_record(fit, intervals), indent=2)
        if options.json
        else summarise(fit, intervals).text()
    )
