"""censorfit demo and censorfit reproduce"""

import argparse
import math
import time
import warnings

import numpy as np

from .. import plot
from .._base.runtime import instruction_set
from .._base.status import FitWarning
from .._base.table import Table
from .._calls.estimator import fit
from .._calls.simulate import simulate
from .._families.builtin import GEV, ExponentiatedExtremeValue, ExponentiatedLogistic
from .._papers import published
from .._plans.schemes import MultiplyTypeII, Progressive
from .._results.fit import solved_of
from .._results.summary import summarise
from .common import add_run_options, new_figure

# Minutes to breakdown of an insulating fluid at 34 kV (Nelson 1982).
_FLUID_MINUTES = (0.19, 0.78, 0.96, 1.31, 2.78, 4.85, 6.50, 7.35)
_FLUID_RANKS = "1~5 9~11"


def _demo(options: argparse.Namespace) -> None:
    print("Insulating fluid at 34 kV (Nelson 1982): logarithms of the minutes to breakdown\n")
    for method in ("amle", "mle"):
        fitted = fit(
            np.log(_FLUID_MINUTES),
            ExponentiatedExtremeValue(1),
            MultiplyTypeII(_FLUID_RANKS, 19),
            method,
        )
        print(
            summarise(
                solved_of(fitted), {name: fitted.interval(name) for name in fitted.parameters}
            ).text(),
            end="\n\n",
        )
    print("Table 4.1 of Cho, Kang and Han (2009) beside ours\n")
    cells = [
        cell
        for cell in published.published_cells()
        if cell.family == ExponentiatedExtremeValue(1.5)
    ]
    start = time.perf_counter()
    cells = published.recompute(cells, options.replications, options.seed, options.workers)
    seconds = time.perf_counter() - start
    print(published.side_by_side(cells).text())
    effort = f"{options.replications:,.0f} replications a row"
    print(f"\n{effort} in {seconds:.1f} s on {instruction_set()}")


def _reliability_curves(options: argparse.Namespace) -> None:
    figure = new_figure(11, 4.2) if options.plot else None
    schemes = [MultiplyTypeII(ranks, 20) for ranks in ("1~20", "1 2 6~9 12~15 17~20")]
    methods = ["amle", "amle-quadratic"]
    shares = np.linspace(0.05, 0.95, 19)
    for panel, shape in enumerate((0.5, 2.0), start=1):
        family = ExponentiatedLogistic(shape)
        study = simulate(
            family,
            schemes,
            methods,
            options.replications,
            reliability=family.isf(shares),
            reduce_variance=options.replications >= 1000,
            rng=options.seed,
            workers=options.workers,
        )
        curves = [row for row in study if row.at is not None]
        header = [
            ["", "", *(str(s) for s in schemes for _ in methods)],
            ["R(t)", "t", *methods * len(schemes)],
        ]
        rows = [
            [
                f"{share:.2f}",
                f"{curves[i].at:.3f}",
                *(f"{row.mse:.6f}" for row in curves[i :: shares.size]),
            ]
            for i, share in enumerate(shares)
        ]
        print(Table(f"MSE of the reliability, {family!r}, n = 20", header, rows).text(), end="\n\n")
        if figure:
            plot.mse(study, figure.add_subplot(1, 2, panel), parameter="reliability").set_title(
                repr(family)
            )
    if figure:
        figure.savefig(options.plot)


def _tables(options: argparse.Namespace) -> int:
    options.replications = options.replications or published.REPLICATIONS
    _reliability_curves(options)
    tables = []
    for cells in published.by_table(published.published_cells()):
        tables.append(
            published.recompute(cells, options.replications, options.seed, options.workers)
        )
        print(published.side_by_side(tables[-1]).text(), end="\n\n", flush=True)
    print(published.agreement(tables).text())
    return any(
        published.TOLERANCE < cell.difference < math.inf for cells in tables for cell in cells
    )


def _progressive(options: argparse.Namespace) -> None:
    schemes = [
        Progressive(removed, n)
        for n in (30, 50, 100)
        for removed in (f"0*{n}", f"1*{n // 2}", f"0, 4, 3, 5, 4, {n - 22}")
    ]
    study = simulate(
        GEV(xi=0.3),
        schemes,
        "mle",
        options.replications or 100_000,
        estimate=("shape", "loc", "scale"),
        loc=1.7,
        scale=0.6,
        interval="wald-symmetric",
        rng=options.seed,
        workers=options.workers,
    )
    header = [
        ["", "", "", *(statistic for statistic in ("bias", "MSE", "coverage") for _ in range(3))],
        ["n", "removals", "failed", *("k", "mu", "sigma") * 3],
    ]
    rows = []
    for start in range(0, len(study), 3):
        c, *rest = study[start : start + 3]
        line = [c._replace(bias=-c.bias), *rest]  # The paper's k is -c.
        rows.append(
            [
                str(c.scheme.n),
                str(c.scheme),
                f"{c.failed / study.replications:.1%}",
                *(f"{row.bias:.3f}" for row in line),
                *(f"({row.mse:.3g})" if row.heavy_tailed else f"{row.mse:.4f}" for row in line),
                *(f"{row.coverage:.1%}" for row in line),
            ]
        )
    title = "GEV by maximum likelihood at mu = 1.7, sigma = 0.6, k = 0.3; plain 95% Wald intervals"
    print(Table(title, header, rows, labels=2).text())


def _unknown_shape(options: argparse.Namespace) -> None:
    warnings.simplefilter("ignore", FitWarning)  # The table brackets an MSE that looks infinite.
    rows = []
    for shape in (0.5, 1.5, 3.0):
        study = simulate(
            ExponentiatedExtremeValue(shape),
            [MultiplyTypeII(f"1~{n}", n) for n in (20, 50)],
            "mle",
            options.replications or 100_000,
            estimate=("shape", "loc", "scale"),
            rng=options.seed,
            workers=options.workers,
        )
        for loc, scale in zip(study[1::3], study[2::3], strict=True):
            errors = (
                f"({row.mse:.3g})" if row.heavy_tailed else f"{row.mse:.3f} +- {row.mse_se:.3f}"
                for row in (loc, scale)
            )
            rows.append(
                [f"{shape:g}", str(loc.scheme.n), f"{loc.failed / study.replications:.1%}", *errors]
            )
    title = "Exponentiated extreme value by maximum likelihood, all three parameters estimated"
    print(
        Table(
            title, [["shape", "n", "no maximum", "MSE of loc", "MSE of scale"]], rows, labels=2
        ).text()
    )


_EXPERIMENTS = {"tables": _tables, "progressive": _progressive, "unknown-shape": _unknown_shape}


def configure_demo(parser: argparse.ArgumentParser) -> None:
    add_run_options(parser, 1_000_000, 1)
    parser.set_defaults(run=_demo)


def configure_reproduce(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("experiment", choices=_EXPERIMENTS)
    add_run_options(parser, None, 1)
    parser.add_argument("--plot", metavar="PNG", help="with 'tables', save the reliability curves")
    parser.set_defaults(run=lambda options: _EXPERIMENTS[options.experiment](options))
