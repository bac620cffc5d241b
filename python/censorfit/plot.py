"""Matplotlib plots. Each draws on ``ax``, or on a new figure, and returns the axes."""

from typing import Any

import numpy as np

from . import _validate
from ._fit import Fit
from ._optional import require
from ._positions import positions
from ._study import Study
from ._table import abridge
from ._validate import Doubles

__all__ = ["density", "hazard", "mse", "probability", "reliability", "return_level"]

_BAND_POINTS = 25
_PERCENTS = (1e-4, 1e-3, 0.01, 0.1, 1, 2, 5, 10, 20, 30, 50, 70, 90, 99, 99.9, 99.99)


def _axes(ax: Any) -> Any:
    return require("matplotlib.pyplot").subplots(layout="constrained")[1] if ax is None else ax


def _logarithmic_x(ax: Any) -> None:
    ax.set_xscale("log")
    ax.xaxis.set_major_formatter("{x:g}")
    ax.xaxis.set_minor_formatter(require("matplotlib.ticker").LogFormatter())


def _name(fit: Fit) -> str:
    _validate.instance("fit", fit, Fit, "the result of fit()")
    return f"{type(fit._fitted_family('a plot')).__name__} fit"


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
    family = fit._fitted_family("a plot")
    logarithmic = family._native.is_logarithmic

    def height(p: Any) -> Any:
        return np.log(family.ppf(p)) if logarithmic else family.ppf(p)

    x, p = positions(fit)
    grid = _probabilities(p)
    if logarithmic and fit.loc == 0:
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
    ax.legend()
    return ax


def return_level(
    fit: Fit, ax: Any = None, *, level: float | None = 0.95, longest: float = 1000
) -> Any:
    """Return levels against the return period, up to ``longest``."""
    name, ax = _name(fit), _axes(ax)
    x, p = positions(fit)
    top = max(_validate.number("longest", longest), 1 / (1 - p.max(initial=0.5)))
    periods = 1 + np.geomspace(min(p.min(initial=0.1), 0.1), top - 1, 2 * _BAND_POINTS)
    _logarithmic_x(ax)
    color = _fit_and_data(ax, name, (periods, fit.return_level(periods)), (1 / (1 - p), x))
    low, high = ax.get_ylim()
    ax.set_ylim(low, high + 0.3 * (high - low))
    _band(ax, fit.return_level_interval, periods, periods, level, color)
    ax.set(xlabel="return period", ylabel="return level")
    ax.legend(loc="upper left")
    return ax


def _times(fit: Fit, count: int) -> Doubles:
    """Values across the data and the bulk of the fit, closer together where F is steep."""
    steep = fit.quantile(_probabilities(positions(fit)[1], count))
    return np.unique(np.r_[steep, np.linspace(steep[0], steep[-1], count)])


def reliability(fit: Fit, ax: Any = None, *, level: float | None = 0.95) -> Any:
    """The fitted reliability, with the data's own estimate of it."""
    name, ax = _name(fit), _axes(ax)
    x, p = positions(fit)
    t = _times(fit, _BAND_POINTS)
    color = _fit_and_data(ax, name, (t, fit.reliability(t)), (x, 1 - p))
    ax.set(xlabel="value", ylabel="reliability", ylim=(0, 1.02))
    _band(ax, fit.reliability_interval, t, t, level, color)
    ax.legend()
    return ax


def _curve(fit: Fit, ax: Any, function: str, label: str) -> Any:
    name, ax = _name(fit), _axes(ax)
    t = _times(fit, 200)
    ax.plot(t, fit._evaluate(function, "t", t), label=name)
    x = positions(fit)[0]
    ax.plot(
        x,
        np.full(x.size, 0.02),
        "|",
        color="0.15",
        transform=ax.get_xaxis_transform(),
        label="observed",
    )
    ax.set(xlabel="value", ylabel=label, ylim=(0, None))
    ax.legend()
    return ax


def density(fit: Fit, ax: Any = None) -> Any:
    """The fitted density."""
    return _curve(fit, ax, "pdf", "density")


def hazard(fit: Fit, ax: Any = None) -> Any:
    """The fitted hazard rate."""
    return _curve(fit, ax, "hazard", "hazard rate")


def mse(study: Study, ax: Any = None, *, parameter: str = "scale") -> Any:
    """A parameter's MSE by scheme and method, with two standard errors either side.

    ``parameter="reliability"`` or ``"quantile"`` gives a curve for each scheme and method.
    """
    design = _validate.instance("study", study, Study, "the result of simulate()")._design
    quantities = [quantity for quantity, _ in design.targets]
    _validate.choice("parameter", parameter, dict.fromkeys(quantities))
    ax = _axes(ax)
    extent = (len(design.schemes), len(design.methods), len(quantities), 2)
    chosen = np.array(quantities) == parameter
    values = np.reshape([(row.mse, row.mse_se) for row in study], extent)[:, :, chosen]
    at = np.array([at for quantity, at in design.targets if quantity == parameter])
    labels = [f"{abridge(str(scheme), 40)} (n = {scheme.n})" for scheme in design.schemes]
    for m, method in enumerate(design.methods):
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
    ax.legend(fontsize="small")
    return ax
