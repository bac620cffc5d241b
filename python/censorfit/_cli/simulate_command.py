"""censorfit simulate"""

import argparse

from .._calls.simulate import simulate
from .._plans.plan import Plan
from .._plans.schemes import MultiplyTypeII, Progressive, Scheme
from .._results.study import Study
from .clock import add_clock_options, has_clock, timed_plan
from .common import (
    add_level_option,
    add_list,
    add_population_options,
    add_run_options,
    family_from,
    names,
    population_keywords,
)

_FORMATS = {
    "text": "{}\n".format,
    "csv": Study.to_csv,
    "markdown": Study.to_markdown,
    "latex": Study.to_latex,
}


def configure(parser: argparse.ArgumentParser) -> None:
    add_population_options(parser)
    parser.add_argument(
        "--n", type=int, help="the units on test; alone, it means a complete sample"
    )
    add_list(
        parser,
        "--ranks",
        "multiply Type-II schemes, each in quotes, such as '2~6 10~19'",
        "PATTERN",
    )
    add_list(
        parser, "--removed", "progressive schemes, each in quotes, such as '0*5, 10'", "PATTERN"
    )
    add_list(parser, "--methods", "the estimators (default: mle)", "NAME")
    add_list(parser, "--reliability", "times at which to study the reliability", "T", float)
    add_list(parser, "--quantiles", "probabilities at which to study the quantile", "P", float)
    parser.add_argument("--interval", help="an interval method, to report its coverage")
    add_level_option(parser)
    add_run_options(parser, 10_000, None)
    parser.add_argument("--reduce-variance", action="store_true", help="use control variates")
    parser.add_argument("--format", choices=_FORMATS, default="text", help="of the output")
    add_clock_options(parser)
    parser.set_defaults(run=_run)


def _plans(options: argparse.Namespace) -> list[Plan]:
    timed = has_clock(options)
    ranks = options.ranks or ([] if options.removed or timed else [f"1~{options.n}"])
    if ranks and options.n is None:
        raise ValueError(
            "give --n, the number of units on test, or a progressive scheme with --removed"
        )
    schemes: list[Scheme | None] = [
        *(MultiplyTypeII(pattern, options.n) for pattern in ranks),
        *(Progressive(pattern, options.n) for pattern in options.removed),
    ]
    return [
        timed_plan(options, options.n, scheme) if timed or scheme is None else scheme
        for scheme in schemes or [None]
    ]


def _run(options: argparse.Namespace) -> None:
    study = simulate(
        family_from(options),
        _plans(options),
        names(options.methods) or "mle",
        options.replications,
        **population_keywords(options),
        reliability=options.reliability,
        quantiles=options.quantiles,
        interval=options.interval,
        level=options.level,
        rng=options.seed,
        workers=options.workers,
        reduce_variance=options.reduce_variance,
    )
    print(_FORMATS[options.format](study), end="")
