"""The options that put a test under the clock."""

import argparse

from .._families import BY_NAME
from .._families.family import reshaped
from .._plans.plan import Plan
from .._plans.schemes import Scheme, complete
from .._plans.timed import Adaptive, Hybrid, Inspection, RandomCensoring, TypeI
from .common import add_list, family_name


def add_clock_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("tests that stop by the clock")
    group.add_argument(
        "--time", type=float, metavar="T", help="stop then: Type-I, or hybrid if there are removals"
    )
    group.add_argument(
        "--at-least", type=int, default=0, metavar="K", help="but wait for so many failures"
    )
    group.add_argument(
        "--adaptive", action="store_true", help="at --time, stop withdrawing and run on"
    )
    add_list(group, "--inspections", "count the failures at these times", "T", float)
    add_list(
        group,
        "--withdrawn",
        "the share of survivors withdrawn at each but the last",
        "SHARE",
        float,
    )
    group.add_argument(
        "--censoring",
        type=family_name,
        choices=BY_NAME,
        metavar="FAMILY",
        help="units leave at random times",
    )
    for name, default in (("shape", None), ("loc", 0), ("scale", 1)):
        group.add_argument(
            f"--censoring-{name}",
            type=float,
            default=default,
            metavar="X",
            help=f"the {name} of those times",
        )


def has_clock(options: argparse.Namespace) -> bool:
    kinds = sum(
        (options.time is not None, bool(options.inspections), options.censoring is not None)
    )
    if kinds > 1:
        raise ValueError("give only one of --time, --inspections and --censoring")
    if (options.at_least or options.adaptive) and options.time is None:
        raise ValueError("--at-least and --adaptive need --time")
    if options.at_least and options.adaptive:
        raise ValueError("an adaptive test always runs to its last failure; leave out --at-least")
    if options.withdrawn and not options.inspections:
        raise ValueError("--withdrawn needs --inspections")
    if options.censoring is None and (
        options.censoring_shape,
        options.censoring_loc,
        options.censoring_scale,
    ) != (None, 0, 1):
        raise ValueError(
            "--censoring-shape, --censoring-loc and --censoring-scale need --censoring"
        )
    return kinds == 1


def timed_plan(options: argparse.Namespace, n: int | None, scheme: Scheme | None) -> Plan:
    """For options that have a clock."""
    if scheme is not None:
        if options.time is None:
            raise ValueError("--inspections and --censoring take --n, not ranks or removals")
        return (
            Adaptive(scheme, options.time)
            if options.adaptive
            else Hybrid(scheme, options.time, options.at_least)
        )
    if n is None:
        raise ValueError("give --n, the number of units on test")
    if options.inspections:
        return Inspection(n, options.inspections, options.withdrawn)
    if options.censoring:
        return RandomCensoring(
            n,
            reshaped(BY_NAME[options.censoring](), {"shape": options.censoring_shape}),
            options.censoring_loc,
            options.censoring_scale,
        )
    if options.adaptive:
        raise ValueError("--adaptive needs the planned removals, as --removed")
    return (
        Hybrid(complete(n), options.time, options.at_least)
        if options.at_least
        else TypeI(n, options.time)
    )
