"""Published fits. The data sets are read from ../shared/data, where that exists."""

import json

import numpy as np
import pytest
from cases import complete
from numpy.testing import assert_allclose
from scipy import stats

import censorfit as cf

FAMILIES = {
    "gev": cf.GEV(),
    "gumbel_max": cf.Gumbel(),
    "logistic": cf.Logistic(),
    "sev_of_log": cf.SmallestExtremeValue(),
    "weibull": cf.Weibull(),
    "exp_exponential": cf.ExponentiatedExponential(),
    "normal": cf.Normal(),
    "normal_of_log": cf.Normal(),
}
NAMES = {"mu": "loc", "sigma": "scale"}
INTERVALS = {
    "wald95": "wald-symmetric",
    "logwald95": "wald",
    "profile95": "profile",
    "interval95": "profile",
}


def fit_case(folder, case, name):
    table = np.genfromtxt(folder / case["file"], delimiter=",", names=True)
    x = np.log(table["value"]) if name.endswith("_of_log") else table["value"]
    scheme = cf.MultiplyTypeII(table["rank"], case["n"]) if "rank" in table.dtype.names else None
    if "censored" in table.dtype.names:
        x = cf.Censored.from_times(x, table["censored"] == 0)
    return cf.fit(x, FAMILIES[name], scheme, loc=0 if name == "exp_exponential" else None)


def figure(fit, key):
    kind, *rest = key.split("_")
    rest = [NAMES.get(name, name) for name in rest]
    if kind in INTERVALS:
        end, target = rest
        if target.startswith("rl"):
            return fit.return_level_interval(int(target[2:]), method=INTERVALS[kind])[end == "hi"]
        return fit.interval(target, method=INTERVALS[kind])[end == "hi"]
    if kind == "se":
        return fit.stderr[rest[0].replace("xi", "shape")]
    if kind == "cov":
        i, j = (fit.parameters.index(name.replace("xi", "shape")) for name in rest)
        return fit.cov[i, j] * (-1) ** rest.count("xi")
    if kind.startswith("rl"):
        return fit.return_level(int(kind[2:]))
    derived = {
        "xi": lambda: -fit.shape,
        "rate": lambda: 1 / fit.scale,
        "deviance": lambda: -2 * fit.loglik,
        "endpoint": lambda: fit.quantile(1),
        "corr": lambda: fit.cov[0, 1] / np.prod(list(fit.stderr.values())),
        "lr": lambda: stats.chi2.sf(
            2 * (cf.fit(fit._solved.data, cf.GEV()).loglik - fit.loglik), 1
        ),
    }
    return derived[kind]() if kind in derived else getattr(fit, NAMES.get(kind, kind))


def test_every_recomputed_figure(shared_data):
    checked = 0
    for case in json.loads((shared_data / "cases.json").read_text()):
        for entry in case["fits"]:
            fit = fit_case(shared_data, case, entry["family"])
            for key, expected in entry["recomputed"].items():
                if key.endswith("_endpoint"):  # There is no interval for the end of the support.
                    continue
                # The reference has numerical second derivatives, and 1.96 in its intervals.
                tolerance = 1e-4 if "_" in key or key == "corr" else 1e-5 if key == "xi" else 1e-6
                assert figure(fit, key) == pytest.approx(expected, rel=tolerance), (
                    case["file"],
                    key,
                )
                checked += 1
    assert checked == 136


def test_oxford_profile_interval(shared_data):
    interval = fit_case(shared_data, {"file": "oxford.csv"}, "gev").interval("scale")
    assert (interval.method, *np.round(interval, 2)) == ("profile", 3.64, 5.12)


def test_lieblein_blue_weights(shared_data):
    table = np.genfromtxt(shared_data / "lieblein_gumbel_blue.csv", delimiter=",", names=True)
    for n in np.unique(table["n"]).astype(int):
        rows, x = table[table["n"] == n], np.arange(n, dtype=float)
        fits = cf.fit(np.vstack([x, x + np.eye(n) / 2]), cf.Gumbel(), complete(n), "blue")
        for estimates, name in ((fits.loc, "a"), (fits.scale, "b")):
            weights = 2 * (estimates[1:] - estimates[0])
            assert_allclose(weights, rows[f"{name}_published"], atol=5e-6, rtol=0)
            assert_allclose(weights, rows[f"{name}_recomputed"], atol=1e-6, rtol=0)
