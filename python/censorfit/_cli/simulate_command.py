"""censorfit simulate"""

import argparse

from .._schemes import MultiplyTypeII, Progressive, Scheme
from .._simulate import simulate
from .._study import Study
from .common import add_family_options, add_run_options, family_from

_FORMATS = {
    "text": "{}\n".format,
    "csv": Study.to_csv,
    "markdown": Study.to_markdown,
    "latex": Study.to_latex,
}


def configure(parser: argparse.ArgumentParser) -> None:
    def many(flag: str, meaning: str, metavar: str, kind: type = str) -> None:
        parser.add_argument(
            flag, nargs="+", action="extend", default=[], type=kind, metavar=metavar, help=meaning
        )

    add_family_options(parser, "the population's shape")
    parser.add_argument("--loc", type=float, default=0, help="the population's location")
    parser.add_argument("--scale", type=float, default=1, help="the population's scale")
    parser.add_argument(
        "--n", type=int, help="the units on test; alone, it means a complete sample"
    )
    many("--ranks", "multiply Type-II schemes, each in quotes, such as '2~6 10~19'", "PATTERN")
    many("--removed", "progressive schemes, each in quotes, such as '0*5, 10'", "PATTERN")
    many("--methods", "the estimators (default: mle)", "NAME")
    many("--estimate", "the unknown parameters among shape, loc and scale", "NAME")
    many("--reliability", "times at which to study the reliability", "T", float)
    many("--quantiles", "probabilities at which to study the quantile", "P", float)
    parser.add_argument("--interval", help="an interval method, to report its coverage")
    parser.add_argument(
        "--level", type=float, default=0.95, help="of the intervals (default: 0.95)"
    )
    add_run_options(parser, 10_000, None)
    parser.add_argument("--format", choices=_FORMATS, default="text", help="of the output")
    parser.set_defaults(run=_run)


def _schemes(options: argparse.Namespace) -> list[Scheme]:
    ranks = options.ranks or ([] if options.removed else [f"1~{options.n}"])
    if ranks and options.n is None:
        raise ValueError(
            "give --n, the number of units on test, or a progressive scheme with --removed"
        )
    return [
        *(MultiplyTypeII(pattern, options.n) for pattern in ranks),
        *(Progressive(pattern, options.n) for pattern in options.removed),
    ]


def _names(words: list[str]) -> list[str]:
    return " ".join(words).replace(",", " ").split()


def _run(options: argparse.Namespace) -> None:
    study = simulate(
        family_from(options),
        _schemes(options),
        _names(options.methods) or "mle",
        options.replications,
        estimate=_names(options.estimate) or None,
        loc=options.loc,
        scale=options.scale,
        reliability=options.reliability,
        quantiles=options.quantiles,
        interval=options.interval,
        level=options.level,
        rng=options.seed,
        workers=options.workers,
    )
    print(_FORMATS[options.format](study), end="")
