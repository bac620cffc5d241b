import io
import sys

import numpy as np
import pandas as pd
import pytest
from cases import FAMILIES, GAPS, METHODS, PLAN, complete
from numpy.testing import assert_allclose

import censorfit as cf
from censorfit._cli import published


@pytest.mark.parametrize(
    ("family", "method", "estimate"),
    [
        (FAMILIES[0], "amle", ("loc", "scale")),
        (cf.GEV(c=-0.45), "amle-quadratic", ("loc", "scale")),
        (cf.Normal(), "mle", ("scale",)),
        (cf.SkewedExponential(), "blue", ("loc",)),
        (cf.Weibull(2), "mle", ("shape", "scale")),
        (cf.GEV(c=0.3), "mle", ("shape", "loc", "scale")),
    ],
    ids=str,
)
@pytest.mark.filterwarnings("ignore::censorfit.FitWarning")
def test_a_study_summarises_the_fits_of_the_same_samples(family, method, estimate, instruction_set):
    truth, size = {"loc": 3, "scale": 2}, 2001
    study = cf.simulate(
        family,
        GAPS,
        method,
        size,
        estimate=estimate,
        reliability=[4],
        quantiles=0.9,
        rng=4,
        **truth,
    )
    known = {name: value for name, value in truth.items() if name not in estimate}
    fits = cf.fit(
        cf.sample(family, GAPS, size, rng=4, **truth),
        type(family)() if "shape" in estimate else family,
        GAPS,
        method,
        **known,
    )
    pairs = {name: (getattr(fits, name), truth.get(name, family.shape)) for name in estimate}
    pairs["reliability(4)"] = fits.reliability(4), family.sf(4, **truth)
    pairs["quantile(0.9)"] = fits.quantile(0.9), family.ppf(0.9, **truth)
    assert [row.parameter for row in study] == list(pairs)
    for row, (values, true) in zip(study, pairs.values(), strict=True):
        errors = values[fits.ok] - true
        expected = (
            true,
            errors.mean(),
            errors.var(),
            np.mean(errors**2),
            np.std(errors**2, ddof=1) / np.sqrt(errors.size),
        )
        assert_allclose(
            [row.truth, row.bias, row.variance, row.mse, row.mse_se], expected, rtol=1e-7
        )
        assert row.failed == size - errors.size


def test_results_are_bit_identical_for_any_workers(instruction_set):
    first, *others = (
        cf.simulate(FAMILIES[0], [GAPS, PLAN, complete(20)], METHODS, 20_011, rng=1, workers=w)
        for w in (1, 2, 7)
    )
    assert others == [first, first]


def test_schemes_with_one_n_observe_the_same_samples():
    schemes = [GAPS, PLAN, complete(20), cf.MultiplyTypeII("1~3", 20)]
    study = cf.simulate(cf.Normal(), schemes, "amle", 1000, estimate="scale", loc=0, rng=1)
    x = cf.sample(cf.Normal(), complete(20), 1000, rng=1)
    assert [row.scheme for row in study] == schemes
    for row in (study[0], study[2], study[3]):
        fits = cf.fit(x[:, row.scheme.ranks - 1], cf.Normal(), row.scheme, "amle", loc=0)
        assert row.bias == pytest.approx(fits.scale.mean() - 1)


def test_the_papers_tables_are_reproduced():
    cells = [
        cell
        for table in published.by_table(published.published_cells())
        for cell in published.recompute(table, 1_000_000, 1, -1)
    ]
    finite = [cell for cell in cells if np.isfinite(cell.ours)]
    assert (len(cells), len(finite)) == (1413, 1348)
    assert max(cell.difference for cell in finite) < 0.04


def test_an_infinite_mse_is_warned_of():
    with pytest.warns(cf.FitWarning, match="looks infinite"):
        study = cf.simulate(cf.GEV(c=-0.5), [complete(20), GAPS], "amle", 10_000, rng=1)
    assert [row.heavy_tailed for row in study] == [True, True, False, False]
    with pytest.warns(cf.FitWarning, match="looks infinite"):
        cf.simulate(cf.Weibull(1), complete(2), replications=100_000, rng=1)


@pytest.mark.parametrize(("interval", "coverage"), [("wald-symmetric", 0.84), ("exact", 0.95)])
def test_coverage_of_the_scale_with_half_observed(interval, coverage):
    scheme, family = cf.MultiplyTypeII("1~10", 20), cf.SmallestExtremeValue()
    row = cf.simulate(family, scheme, "mle", 20_000, scale=3, interval=interval, rng=1)[1]
    low, high = cf.fit(cf.sample(family, scheme, 20_000, scale=3, rng=1), family, scheme).interval(
        "scale", method=interval
    )
    assert row.coverage == pytest.approx(coverage, abs=0.008)
    assert row.mean_length == pytest.approx(np.mean(high - low), rel=0.01)


class TestTables:
    study = cf.simulate(cf.Normal(), [GAPS, PLAN], ["amle", "mle"], 500, rng=1)

    def test_text_has_a_line_for_each_scheme(self):
        line = next(line for line in str(self.study).splitlines() if "2~6 10~19" in line)
        assert line.split() == [
            "20",
            "5",
            "2~6",
            "10~19",
            *(f"{row.mse:.6f}" for row in self.study[:4]),
        ]

    def test_csv_keeps_every_digit(self, tmp_path):
        self.study.to_csv(tmp_path / "study.csv")
        frame = pd.read_csv(tmp_path / "study.csv", converters={"mse": float})
        assert (
            frame["mse"].tolist()
            == self.study.to_pandas()["mse"].tolist()
            == [row.mse for row in self.study]
        )
        assert cf.Progressive(frame["scheme"][7]) == PLAN

    def test_markup_in_patterns_is_escaped(self):
        assert r"| 0\*2, 3, 0, 3, 0\*2, 5 |" in self.study.to_markdown()
        assert rf"2$\sim$6 10$\sim$19 & {self.study[0].bias:.6f}" in self.study.to_latex(
            statistic="bias"
        )
        assert self.study._repr_html_().count("<table>") == 2


@pytest.mark.parametrize("terminal", [True, False])
def test_the_progress_bar_shows_only_on_a_terminal(terminal, monkeypatch):
    stream = io.StringIO()
    stream.isatty = lambda: terminal
    monkeypatch.setattr(sys, "stderr", stream)
    cf.simulate(cf.Normal(), GAPS, replications=100_000, progress=True)
    assert ("samples" in stream.getvalue()) == terminal
