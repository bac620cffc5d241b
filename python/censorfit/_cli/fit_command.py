"""censorfit fit"""

import argparse
import json
import math

from .. import plot
from .._calls.estimator import fit
from .._calls.planning import scale_lower_bound
from .._families import Family
from .._families.family import native_family
from .._input.censored import Censored, Tally, rows_of
from .._input.dataset import Dataset
from .._plans.plan import Plan
from .._plans.schemes import Progressive
from .clock import add_clock_options, has_clock, timed_plan
from .common import (
    add_family_options,
    add_level_option,
    add_list,
    add_run_options,
    family_from,
    names,
    new_figure,
    tell,
)
from .fit_report import Report, report_bound, report_fit
from .sample_file import add_reading_options, sample_from


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", help="a text file or a workbook, or - for standard input")
    add_family_options(parser, "a known shape (default: estimated)")
    parser.add_argument("--loc", type=float, help="a known location")
    parser.add_argument("--scale", type=float, help="a known scale")
    add_list(
        parser, "--estimate", "all unknown parameters; with loc, a threshold is estimated", "NAME"
    )
    parser.add_argument("--method", default="mle", help="the estimator (default: mle)")
    parser.add_argument(
        "--n", type=int, help="the units on test; goes with a rank column or a clock"
    )
    parser.add_argument(
        "--removed", metavar="PATTERN", help="the planned removals, such as '0*5, 10'"
    )
    add_list(parser, "--quantiles", "also report these quantiles; 0.1 is B10", "P", float)
    add_list(parser, "--reliability", "also report the reliability at these times", "T", float)
    add_list(
        parser, "--return-periods", "also report the levels with these return periods", "N", float
    )
    add_level_option(parser)
    parser.add_argument(
        "--interval", help="exact, calibrated, profile, wald, wald-symmetric or bootstrap"
    )
    add_run_options(parser, None, 0)
    parser.add_argument("--json", action="store_true", help="print JSON")
    parser.add_argument("--plot", metavar="PNG", help="save a probability plot")
    add_clock_options(parser)
    add_reading_options(parser)
    parser.set_defaults(run=_run)


def _floor(family: Family, options: argparse.Namespace) -> float:
    """What failures must lie above. Where a value at loc itself may do, the core decides."""
    if not native_family(family).is_logarithmic or "loc" in names(options.estimate):
        return -math.inf
    return float(options.loc or 0)


def _plan(options: argparse.Namespace, sample: Dataset) -> Plan | None:
    scheme = Progressive(options.removed, options.n) if options.removed else sample.scheme
    if not has_clock(options):
        return scheme
    # A file of failures alone does not say how many units survived.
    listed = sample.n if isinstance(sample.data, Censored) else None
    return timed_plan(options, listed if options.n is None else options.n, scheme)


def _report(options: argparse.Namespace, family: Family, sample: Dataset) -> Report:
    tally = Tally.of(rows_of(sample))
    if (
        tally.survivors == sample.n
        and native_family(family).has_threshold
        and options.scale is None
    ):
        if None not in family.shapes.values():
            return report_bound(
                scale_lower_bound(sample, family, options.level, loc=options.loc or 0),
                family,
                tally,
                options,
            )
        tell("note: no unit has failed; with a known --shape, there is a lower bound on the scale")
    figure = new_figure(6.4, 4.4) if options.plot else None
    known = {
        "loc": options.loc,
        "scale": options.scale,
        "estimate": names(options.estimate) or None,
    }
    fitted = fit(
        sample, family, _plan(options, sample), options.method, workers=options.workers, **known
    )
    report = report_fit(fitted, options)
    if figure:
        plot.probability(fitted, figure.subplots(), level=options.level)
        figure.savefig(options.plot)
    return report


def _run(options: argparse.Namespace) -> None:
    family = family_from(options)
    planned = has_clock(options) or options.removed
    sample = sample_from(options, None if planned else options.n, _floor(family, options))
    for note in sample.notes:
        tell(f"note: {note}")
    table, record = _report(options, family, sample)
    print(json.dumps(record | {"notes": sample.notes}, indent=2) if options.json else table.text())
