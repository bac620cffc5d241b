import matplotlib.pyplot as plt
import numba
import numpy as np
import pytest
from cases import FAMILIES, GAPS, MINUTES, PLAN, to_fit
from numpy.testing import assert_allclose
from scipy import stats

import censorfit as cf
from censorfit import capi


@pytest.mark.parametrize("family", FAMILIES, ids=repr)
def test_a_fit_converts_to_scipy(family):
    fit = cf.fit(cf.sample(family, GAPS, scale=3, rng=1), to_fit(family), GAPS)
    frozen, p = fit.to_scipy(), np.array([0.01, 0.4, 0.95])
    assert_allclose(frozen.ppf(p), fit.quantile(p))
    assert_allclose(frozen.sf(fit.quantile(p)), 1 - p)
    assert frozen.mean() == pytest.approx(
        fit.family._with_shape(fit.shape).mean(fit.loc, fit.scale), rel=1e-6
    )


def test_scipys_censored_data():
    data = stats.CensoredData([1, 1.5, 4], left=[0.8], right=[5, 6], interval=[[2, 3]])
    fit = cf.fit(data, cf.Normal())
    assert (fit.loc, fit.scale) == pytest.approx(stats.norm.fit(data), rel=1e-4)


def test_a_batch_converts_to_pandas():
    fits = cf.fit(cf.sample(cf.Weibull(2), PLAN, (2, 3), rng=1), cf.Weibull(), PLAN)
    row = fits.to_pandas().loc[1, 2]
    assert (row["shape"], row["scale"], row["status"]) == (fits.shape[1, 2], fits.scale[1, 2], "OK")


def test_a_fit_displays_in_a_notebook():
    assert ">0.974323</td>" in cf.fit(MINUTES, cf.Weibull(), PLAN)._repr_html_()


def test_numba_calls_the_c_interface():
    @numba.njit
    def fit_rows(handle, x, count):
        out, status = np.empty((len(x), 3)), np.empty(len(x), np.int32)
        for i in range(len(x)):
            status[i] = capi.estimate(handle, x[i].ctypes, count, out[i].ctypes)
        return out, status

    estimator, x = cf.Estimator(cf.Weibull(), PLAN), np.array([MINUTES, -MINUTES])
    out, status = fit_rows(estimator.handle, x, 8)
    assert_allclose(out, [[0.974323, 0, 9.225424], [np.nan] * 3], rtol=1e-6)
    assert status.tolist() == [cf.Status.OK, cf.Status.INVALID_DATA]
    assert fit_rows(estimator.handle, x, 7)[1].tolist() == [-1, -1]


@pytest.fixture
def ax():
    figure, axes = plt.subplots()
    yield axes
    plt.close(figure)


def test_the_probability_plot_is_straight_and_aware_of_censoring(ax):
    field = cf.Censored.from_times(
        np.r_[MINUTES, MINUTES], np.arange(16) < 8, np.r_[np.ones(8), PLAN.removed]
    )
    for data, scheme in ((MINUTES, PLAN), (field, None)):
        ax.clear()
        fit = cf.fit(data, cf.Weibull(), scheme)
        assert cf.plot.probability(fit, ax) is ax
        line, points = ax.lines
        assert_allclose(line.get_ydata(), np.log(line.get_xdata() / fit.scale))
        assert_allclose(
            cf.Weibull(fit.shape).cdf(np.exp(points.get_ydata())),
            cf.coefficients(cf.Normal(), PLAN).p,
        )
        assert len(ax.collections) == 1


def test_positions_for_interval_data_maximise_the_likelihood(ax):
    # The likelihood is p1 * p2^3 * p3^2 * (p1 + p2)^4, so p3 = 0.2 and p2 = 3 * p1.
    data = cf.Censored([0, 1, 2, 0], [1, 2, np.inf, 2], [1, 3, 2, 4])
    points = cf.plot.reliability(cf.fit(data, cf.Weibull()), ax).lines[1]
    assert_allclose(points.get_xydata(), [[1, 0.8], [2, 0.2]], atol=1e-5)


def test_curves_show_the_fit(ax):
    fit = cf.fit(np.random.default_rng(1).gumbel(size=60), cf.GEV())
    frozen = fit.to_scipy()
    for draw, curve in (
        (cf.plot.density, frozen.pdf),
        (cf.plot.hazard, lambda t: frozen.pdf(t) / frozen.sf(t)),
        (cf.plot.reliability, frozen.sf),
        (cf.plot.return_level, lambda period: frozen.isf(1 / period)),
    ):
        ax.clear()
        x, y = draw(fit, ax).lines[0].get_data()
        assert_allclose(y, curve(x))


def test_the_mse_plot_shows_the_study(ax):
    study = cf.simulate(cf.Normal(), [GAPS, PLAN], ["amle", "mle"], 1000, reliability=[1, 0], rng=1)
    assert cf.plot.mse(study, ax).lines[1].get_xdata().tolist() == [study[5].mse, study[13].mse]
    ax.clear()
    assert cf.plot.mse(study, ax, parameter="reliability").lines[0].get_ydata().tolist() == [
        study[3].mse,
        study[2].mse,
    ]
