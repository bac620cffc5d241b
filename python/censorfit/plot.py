"""Matplotlib plots. Each draws on ``ax``, or on a new figure, and returns the axes."""

from typing import Any

import numpy as np

from ._base import validate
from ._base.optional import require
from ._base.table import abridge
from ._base.validate import Doubles
from ._families.family import native_family
from ._plans.schemes import Scheme
from ._results.design import method_name
from ._results.fit import Fit, evaluate_fit, fitted_family, solved_of
from ._results.plans import BestSchemes
from ._results.positions import positions
from ._results.study import Study, design_of

__all__ = ["density", "hazard", "mse", "probability", "reliability", "return_level", "schemes"]

_BAND_POINTS = 25
_PERCENTS = (1e-4, 1e-3, 0.01, 0.1, 1, 2, 5, 10, 20, 30, 50, 70, 90, 99, 99.9, 99.99)


def _axes(ax: Any) -> Any:
    return require("matplotlib.pyplot").subplots(layout="constrained")[1] if ax is None else ax


def _logarithmic_x(ax: Any) -> None:
    ax.set_xscale("log")
    ax.xaxis.set_major_formatter("{x:g}")
    ax.xaxis.set_minor_formatter(require("matplotlib.ticker").LogFormatter())


def _hides_data(ax: Any, legend: Any) -> bool:
    box = legend.get_window_extent().padded(4)
    marks = [line.get_transform().transform(line.get_xydata()) for line in ax.lines]
    curves = [
        line.get_transform().transform_path(line.get_path())
        for line in ax.lines
        if line.get_linestyle() != "None"
    ]
    shapes = [
        item.get_transform().transform_path(path)
        for item in ax.collections
        for path in item.get_paths()
    ]
    return bool(
        any(box.count_contains(points) for points in marks)
        or any(path.intersects_bbox(box, filled=False) for path in curves)
        or any(path.intersects_bbox(box) for path in shapes)
        or any(box.overlaps(bar.get_window_extent()) for bar in ax.patches)
    )


def _legend(ax: Any) -> Any:
    """In the first place where it covers nothing, or else under the axes."""
    ax.figure.canvas.figure.draw_without_rendering()
    for place in ("upper left", "upper right", "lower right", "lower left", "center right"):
        if not _hides_data(ax, ax.legend(loc=place, fontsize="small")):
            return ax
    under = require("matplotlib.transforms").offset_copy(
        ax.transAxes, ax.figure, y=-34, units="points"
    )
    ax.legend(
        loc="upper center", bbox_to_anchor=(0.5, 0), bbox_transform=under, ncols=2, fontsize="small"
    )
    return ax


def _positions(fit: Fit) -> tuple[Doubles, Doubles]:
    solved = solved_of(fit)
    first_entry = (
        solved.data[solved.data[:, 2] > 0, 3].min() if solved.samples.has_rows else -np.inf
    )
    return positions(solved, 1 - fit.reliability(first_entry))


def _name(fit: Fit) -> str:
    validate.instance("fit", fit, Fit, "the result of fit()")
    return f"{type(fitted_family(fit, 'a plot')).__name__} fit"


def _probabilities(p: Doubles, count: int = _BAND_POINTS, reach: float = 0.7) -> Doubles:
    """A grid, even in log-odds, that goes a little past the plotting positions."""
    odds = np.log(p / (1 - p))
    grid = np.linspace(odds.min(initial=-2) - reach, odds.max(initial=1) + reach, count)
    return np.asarray(1 / (1 + np.exp(-grid)))


def _band(
    ax: Any,
    interval: Any,
    at: Doubles,
    along: Doubles,
    level: float | None,
    color: Any,
    sideways: bool = False,
) -> None:
    if level is None:
        return
    band = interval(at, level)
    # The band may leave the picture, as it does where it has no end.
    ax.set(xlim=ax.get_xlim(), ylim=ax.get_ylim())
    low, high = np.clip(band, *(ax.get_xlim() if sideways else ax.get_ylim()))
    label = f"{100 * level:g}% pointwise band ({band.method})"
    fill = ax.fill_betweenx if sideways else ax.fill_between
    fill(along, low, high, color=color, alpha=0.18, linewidth=0, label=label)


def _fit_and_data(ax: Any, name: str, curve: tuple[Any, Any], data: tuple[Any, Any]) -> Any:
    (line,) = ax.plot(*curve, label=name)
    ax.plot(*data, "o", color="0.15", markersize=4.5, label="observed")
    ax.grid(alpha=0.3)
    return line.get_color()


def probability(fit: Fit, ax: Any = None, *, level: float | None = 0.95) -> Any:
    """The data on paper that makes the fitted family a straight line, with a band of quantiles."""
    name, ax = _name(fit), _axes(ax)
    family = fitted_family(fit, "a plot")
    logarithmic = native_family(family).has_threshold and fit.loc == 0

    def height(p: Any) -> Any:
        return np.log(family.ppf(p)) if logarithmic else family.ppf(p)

    x, p = _positions(fit)
    grid = _probabilities(p)
    if logarithmic:
        _logarithmic_x(ax)
    color = _fit_and_data(ax, name, (fit.quantile(grid), height(grid)), (x, height(p)))
    ax.set_ylim(height(grid[[0, -1]]))
    _band(ax, fit.quantile_interval, grid, height(grid), level, color, sideways=True)
    low, high = ax.get_ylim()
    ticks: dict[str, float] = {}
    for percent in _PERCENTS:
        y = height(percent / 100)
        if low <= y <= high and all(y - other > 0.05 * (high - low) for other in ticks.values()):
            ticks[f"{percent:g}"] = y
    ax.set_yticks(list(ticks.values()), list(ticks))
    ax.set(xlabel="value", ylabel="cumulative probability (%)")
    return _legend(ax)


def return_level(
    fit: Fit, ax: Any = None, *, level: float | None = 0.95, longest: float = 1000
) -> Any:
    """Return levels against the return period, up to ``longest``."""
    name, ax = _name(fit), _axes(ax)
    x, p = _positions(fit)
    top = max(validate.number("longest", longest), 1 / (1 - p.max(initial=0.5)))
    periods = 1 + np.geomspace(min(p.min(initial=0.1), 0.1), top - 1, 2 * _BAND_POINTS)
    _logarithmic_x(ax)
    color = _fit_and_data(ax, name, (periods, fit.return_level(periods)), (1 / (1 - p), x))
    low, high = ax.get_ylim()
    ax.set_ylim(low, high + 0.3 * (high - low))
    _band(ax, fit.return_level_interval, periods, periods, level, color)
    ax.set(xlabel="return period", ylabel="return level")
    return _legend(ax)


def _times(fit: Fit, x: Doubles, p: Doubles, count: int) -> Doubles:
    """Values across the data and the bulk of the fit, closer together where F is steep."""
    steep = fit.quantile(_probabilities(p, count))
    across = np.linspace(x.min(initial=steep[0]), x.max(initial=steep[-1]), count)
    return np.unique(np.r_[steep, across])


def reliability(fit: Fit, ax: Any = None, *, level: float | None = 0.95) -> Any:
    """The fitted reliability, with the data's own estimate of it."""
    name, ax = _name(fit), _axes(ax)
    x, p = _positions(fit)
    t = _times(fit, x, p, _BAND_POINTS)
    color = _fit_and_data(ax, name, (t, fit.reliability(t)), (x, 1 - p))
    ax.set(xlabel="value", ylabel="reliability", ylim=(0, 1.02))
    _band(ax, fit.reliability_interval, t, t, level, color)
    return _legend(ax)


def _curve(fit: Fit, ax: Any, function: str, label: str) -> Any:
    name, ax = _name(fit), _axes(ax)
    x, p = _positions(fit)
    t = _times(fit, x, p, 200)
    ax.plot(t, evaluate_fit(fit, function, "t", t), label=name)
    if function == "pdf" and isinstance(fit.scheme, Scheme) and len(fit.scheme) == fit.scheme.n:
        values = solved_of(fit).data
        bins = int(np.clip(2 * values.size ** (1 / 3), 5, 60))
        ax.hist(
            values, bins, density=True, color="0.85", edgecolor="white", zorder=0, label="histogram"
        )
    ax.plot(
        x,
        np.full(x.size, 0.02),
        "|",
        color="0.15",
        transform=ax.get_xaxis_transform(),
        label="observed",
    )
    ax.set(xlabel="value", ylabel=label, ylim=(0, None))
    return _legend(ax)


def density(fit: Fit, ax: Any = None) -> Any:
    """The fitted density, over the histogram of a complete sample."""
    return _curve(fit, ax, "pdf", "density")


def hazard(fit: Fit, ax: Any = None) -> Any:
    """The fitted hazard rate."""
    return _curve(fit, ax, "hazard", "hazard rate")


def mse(study: Study, ax: Any = None, *, parameter: str = "scale") -> Any:
    """A parameter's MSE by scheme and method, with two standard errors either side.

    ``parameter="reliability"`` or ``"quantile"`` gives a curve for each scheme and method.
    """
    design = design_of(validate.instance("study", study, Study, "the result of simulate()"))
    quantities = [quantity for quantity, _ in design.targets]
    validate.choice("parameter", parameter, dict.fromkeys(quantities))
    ax = _axes(ax)
    extent = (len(design.schemes), len(design.methods), len(quantities), 2)
    chosen = np.array(quantities) == parameter
    values = np.reshape([(row.mse, row.mse_se) for row in study], extent)[:, :, chosen]
    at = np.array([at for quantity, at in design.targets if quantity == parameter])
    labels = [f"{abridge(str(scheme), 40)} (n = {scheme.n})" for scheme in design.schemes]
    for m, method in enumerate(map(method_name, design.methods)):
        if at[0] is None:
            rows = np.arange(len(labels)) + 0.5 * ((m + 0.5) / len(design.methods) - 0.5)
            ax.errorbar(
                values[:, m, 0, 0],
                rows,
                xerr=2 * values[:, m, 0, 1],
                fmt="os^Dv<>"[m % 7],
                markersize=5,
                label=method,
            )
            continue
        for s, label in enumerate(labels):
            style = {"color": f"C{s}", "linestyle": ("-", "--", ":", "-.")[m % 4]}
            ax.plot(
                np.sort(at), values[s, m, np.argsort(at), 0], label=f"{method}, {label}", **style
            )
    if at[0] is None:
        ax.set_yticks(range(len(labels)), labels)
        ax.set(xlabel=f"MSE of {parameter}", ylim=(len(labels) - 0.5, -0.5))
    else:
        ax.set(
            xlabel="t" if parameter == "reliability" else "p",
            ylabel=f"MSE of {parameter}",
            ylim=(0, ax.get_ylim()[1] * (1 + 0.07 * len(ax.lines))),  # Room for the legend.
        )
    ax.grid(alpha=0.3)
    return _legend(ax)


def schemes(found: BestSchemes, ax: Any = None) -> Any:
    """Precision against duration: what a longer test can buy, and where the kept schemes stand."""
    validate.instance("found", found, BestSchemes, "the result of best_schemes()")
    ax = _axes(ax)
    for rated, label, style in (
        (found.frontier, "best for its duration", {"drawstyle": "steps-post"}),
        (found[:], "kept", {"marker": "o", "linestyle": "", "fillstyle": "none", "color": "0.15"}),
        ([found.type_ii], "Type-II", {"marker": "s", "linestyle": ""}),
    ):
        ax.plot(
            [r.mean_duration for r in rated], [r.efficiency for r in rated], label=label, **style
        )
    ax.set(xlabel="mean duration", ylabel=f"efficiency against Type-II ({found.criterion})")
    ax.grid(alpha=0.3)
    return _legend(ax)
