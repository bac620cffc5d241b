"""censorfit plan"""

import argparse

from .. import plot
from .._calls.planning import best_schemes, demonstration_time, demonstration_units, sample_size
from .._plans.plan import Plan
from .._plans.schemes import MultiplyTypeII
from .clock import add_clock_options, has_clock, timed_plan
from .common import (
    add_level_option,
    add_population_options,
    add_run_options,
    add_seed_and_workers,
    family_from,
    new_figure,
    population_keywords,
)


def _configure_schemes(parser: argparse.ArgumentParser) -> None:
    add_population_options(parser)
    parser.add_argument("--n", type=int, required=True, help="the units on test")
    parser.add_argument("--m", type=int, required=True, help="the failures to see")
    parser.add_argument(
        "--criterion", choices=["det", "trace"], help="of the inverse information (default: det)"
    )
    parser.add_argument(
        "--quantile", type=float, metavar="P", help="minimise this quantile's variance instead"
    )
    parser.add_argument(
        "--max-duration", type=float, metavar="T", help="a limit on the expected duration"
    )
    parser.add_argument("--keep", type=int, default=10, help="the schemes to list (default: 10)")
    add_seed_and_workers(parser, 0)
    parser.add_argument("--plot", metavar="PNG", help="save a plot of precision against duration")
    parser.set_defaults(run=_schemes)


def _schemes(options: argparse.Namespace) -> None:
    figure = new_figure(6.4, 4.4) if options.plot else None
    found = best_schemes(
        family_from(options),
        options.n,
        options.m,
        options.criterion,
        quantile=options.quantile,
        max_duration=options.max_duration,
        keep=options.keep,
        **population_keywords(options),
        rng=options.seed,
        workers=options.workers,
    )
    if figure:
        plot.schemes(found, figure.subplots())
        figure.savefig(options.plot)
    print(found)


def _configure_size(parser: argparse.ArgumentParser) -> None:
    add_population_options(parser)
    wanted = parser.add_mutually_exclusive_group(required=True)
    wanted.add_argument(
        "--quantile", type=float, metavar="P", help="the interval is for this quantile"
    )
    wanted.add_argument(
        "--reliability", type=float, metavar="T", help="or for the reliability at this time"
    )
    parser.add_argument(
        "--width", type=float, required=True, help="the widest that the interval should be"
    )
    parser.add_argument(
        "--assurance", type=float, default=0.5, help="the chance that it is no wider (default: 0.5)"
    )
    parser.add_argument(
        "--failing",
        type=float,
        metavar="SHARE",
        help="stop when this share of the units has failed",
    )
    parser.add_argument("--interval", help="the interval method (default: that of a fit)")
    add_level_option(parser)
    add_run_options(parser, 2000, 0)
    add_clock_options(parser)
    parser.set_defaults(run=_size)


def _size(options: argparse.Namespace) -> None:
    timed, share = has_clock(options), options.failing
    if share is not None and not 0 < share <= 1:
        raise ValueError(f"--failing must be above 0 and at most 1, got {share}")

    def plan(n: int) -> Plan:
        scheme = (
            None
            if timed and share is None
            else MultiplyTypeII(f"1~{max(round(n * (share or 1)), 1)}", n)
        )
        return timed_plan(options, n, scheme) if timed or scheme is None else scheme

    found = sample_size(
        family_from(options),
        plan,
        options.width,
        quantile=options.quantile,
        reliability=options.reliability,
        level=options.level,
        assurance=options.assurance,
        method=options.interval,
        **population_keywords(options),
        replications=options.replications,
        rng=options.seed,
        workers=options.workers,
    )
    print(f"{found.n:,} units: {found.plan!r}")
    print(
        f"With chance {options.assurance:g}, the {100 * options.level:g}% {found.method} interval "
        f"is at most {found.width:.4g} wide."
    )
    if found.by_information:
        print(f"The information alone would ask for {found.by_information:,}.")


def _configure_demonstration(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--reliability", type=float, required=True, metavar="R", help="the reliability to show"
    )
    add_level_option(parser)
    parser.add_argument(
        "--life", type=float, default=1, metavar="T", help="the time that it is for (default: 1)"
    )
    parser.add_argument(
        "--failures", type=int, default=0, metavar="K", help="the most that may fail (default: 0)"
    )
    parser.add_argument(
        "--shape", type=float, help="the Weibull shape; needed unless the test lasts one life"
    )
    given = parser.add_mutually_exclusive_group()
    given.add_argument(
        "--time", type=float, metavar="T", help="how long each unit is tested (default: --life)"
    )
    given.add_argument("--n", type=int, help="the units, to find the time instead")
    parser.set_defaults(run=_demonstration)


def _demonstration(options: argparse.Namespace) -> None:
    n, time = options.n, options.life if options.time is None else options.time
    if options.shape is None and (n is not None or time != options.life):
        raise ValueError("a test that does not last one life needs the Weibull --shape")
    if not (options.life > 0 and time > 0):
        raise ValueError(f"--life and --time must be positive, got {options.life} and {time}")
    goal = {"failures": options.failures, "shape": 1 if options.shape is None else options.shape}
    if n is None:
        n = demonstration_units(
            options.reliability, options.level, lives=time / options.life, **goal
        )
    else:
        time = demonstration_time(
            options.reliability, options.level, n=n, life=options.life, **goal
        )
    print(f"Test {n:,} units for a time of {time:.6g} each.")
    print(
        f"If {f'at most {options.failures}' if options.failures else 'none'} fail, the "
        f"reliability at {options.life:g} is at least "
        f"{options.reliability:.12g}, with {100 * options.level:g}% confidence."
    )


def configure(parser: argparse.ArgumentParser) -> None:
    questions = parser.add_subparsers(title="questions", dest="question", required=True)
    for name, summary, set_up in (
        ("schemes", "when to withdraw units", _configure_schemes),
        ("size", "how many units give an interval of some width", _configure_size),
        (
            "demonstrate",
            "how many units, or how long, to show a reliability",
            _configure_demonstration,
        ),
    ):
        set_up(questions.add_parser(name, help=summary, description=summary, allow_abbrev=False))
