import crosscheck
import mpmath as mp
import numpy as np
import oracle
import precise
import pytest
from cases import FAMILIES, GAPS, MINUTES, PLAN, complete, to_fit
from numpy.testing import assert_allclose
from scipy import stats

import censorfit as cf


def survivors(failures, times, counts=None):
    counts = [1] * len(failures) + (counts or [1] * len(times))
    return cf.Censored.from_times(
        failures + times, [True] * len(failures) + [False] * len(times), counts
    )


def assert_at_maximum(fit, rows):
    """Newton's step on the independent likelihood is a negligible share of a standard error."""
    estimate = {name: getattr(fit, name) for name in ("shape", "loc", "scale")}
    whiten = np.linalg.cholesky(fit.cov)

    def height(step):
        moved = {
            name: estimate[name] + s for name, s in zip(fit.parameters, whiten @ step, strict=True)
        }
        return oracle.loglik(type(fit.family), rows, **(estimate | moved))

    gradient, hessian = oracle.derivatives(height, np.zeros(len(whiten)), 2e-4)
    assert fit.loglik == pytest.approx(height(np.zeros(len(whiten))), rel=1e-10, abs=1e-9)
    assert_allclose(np.linalg.solve(hessian, gradient), 0, atol=1e-4)
    assert_allclose(-hessian, np.eye(len(whiten)), atol=5e-3)


@pytest.mark.parametrize(
    ("data", "scheme", "expected"),
    [
        (MINUTES, PLAN, (0.974323, 9.225424)),
        (survivors([1, 2, 3, 4, 5], [6], [100]), None, (1.215545, 71.83222)),
        (survivors([1.6, 1.8, 1.9], [2.0], [5]), None, (9.090839, 2.164041)),
    ],
)
def test_known_weibull_fits(data, scheme, expected, instruction_set):
    fit = cf.fit(data, cf.Weibull(), scheme)
    assert (fit.shape, fit.scale) == pytest.approx(expected, rel=5e-7)


@pytest.mark.parametrize(
    ("data", "family", "message"),
    [
        (
            survivors([13760], [7798, 7928, 12011, 13467]),
            cf.Weibull(),
            "no finite maximum: the shape runs off to infinity",
        ),
        (
            [457.9, 711.6, 776.2, 860.3, 874.3, 973.7, 1028.5, 1088.2],
            cf.GEV(),
            "shape runs past c = 1",
        ),
        (survivors([], [1, 2, 3]), cf.Weibull(), "scale runs off to infinity"),
        (cf.Censored([-np.inf] * 2, [1, 2]), cf.Normal(), "loc runs off to minus infinity"),
        (cf.Censored([0, 1], [2, 3]), cf.Normal(), "scale runs off to 0"),
        (cf.Censored([-np.inf, 2], [1, np.inf]), cf.Normal(), "scale runs off to infinity"),
        ([1, 2, 4, 9], cf.ExponentiatedExponential(0.5), "end of the support"),
        ([5, 5, 5], cf.GEV(), "all values are equal"),
    ],
)
def test_no_maximum_says_which_way(data, family, message):
    with pytest.raises(cf.FitError, match=message):
        cf.fit(data, family)


@pytest.mark.parametrize("family", FAMILIES, ids=repr)
@pytest.mark.parametrize("scheme", [GAPS, PLAN], ids=str)
def test_fits_are_maxima_of_an_independent_likelihood(family, scheme):
    x = cf.sample(family, scheme, scale=2, rng=5)
    assert_at_maximum(cf.fit(x, to_fit(family), scheme), oracle.as_rows(x, scheme))
    assert_at_maximum(cf.fit(x, to_fit(family), scheme, scale=2), oracle.as_rows(x, scheme))
    assert_at_maximum(cf.fit(x, family, scheme, loc=0), oracle.as_rows(x, scheme))


@pytest.mark.parametrize("family", FAMILIES[:3] + FAMILIES[4:6], ids=repr)
def test_three_parameter_fits_are_maxima(family):
    scheme = cf.MultiplyTypeII("3~200 230~495", 500)
    x = cf.sample(family, scheme, loc=3, scale=2, rng=5)
    assert_at_maximum(cf.fit(x, type(family)(), scheme), oracle.as_rows(x, scheme))


# The later seeds have heavy tails, or a shallow hill between two steps of the search.
@pytest.mark.parametrize("seed", [*range(72), 184, 772, 2260, 2320, 3481, 3928, 4228])
def test_scipy_finds_no_maximum_that_we_missed(seed):
    assert crosscheck.check(seed) not in crosscheck.FAULTS


@pytest.mark.parametrize("c", [-0.5, -1, -2])
def test_a_wild_maximum_does_not_hide_the_hill(c):
    fits = cf.fit(cf.sample(cf.GEV(c=c), complete(200), 1000, rng=2), cf.GEV())
    assert_allclose(fits.shape, c, atol=0.3 - 0.3 * c)


def test_gev_second_derivatives():
    x, plan = [1.0, 1.2, 1.5, 1.9, 2.4, 3.5], cf.Progressive([0, 4, 3, 5, 4, 10])
    information = cf.observed_information(
        x, cf.GEV(xi=0.3), plan, loc=1.7, scale=0.6, estimate=("shape", "loc", "scale")
    )
    to_k = np.diag([-1, 1, 1])
    expected = [
        [-56.072833508, -44.1587574184, -19.6038772113],
        [-44.1587574184, -61.8604489535, 40.6358334266],
        [-19.6038772113, 40.6358334266, -176.0483495],
    ]
    assert_allclose(-to_k @ information @ to_k, expected, rtol=1e-9)


def test_the_gev_information_is_smooth_through_zero():
    x = cf.sample(cf.Gumbel(), GAPS, rng=1)

    def information(c):
        return cf.observed_information(x, cf.GEV(c=c), GAPS, estimate=("shape", "loc", "scale"))

    for c in (1e-300, 1e-12, 1e-8, 1e-6):
        assert_allclose((information(c) + information(-c)) / 2, information(0), rtol=1e-9)


@pytest.mark.parametrize("family", [cf.Weibull(), cf.GEV()], ids=repr)
class TestDataThatBreakOtherLibraries:
    x = cf.sample(cf.Weibull(3), complete(60), scale=10, rng=8)

    def check(self, x, family):
        assert_at_maximum(cf.fit(x, family), oracle.as_rows(np.asarray(x, float), complete(len(x))))

    def test_large_offset(self, family):
        self.check(1e4 + self.x, family)
        near, far = cf.fit(1e6 + self.x, family), cf.fit(1e9 + self.x, family)
        assert far.quantile(0.3) - 1e9 == pytest.approx(near.quantile(0.3) - 1e6, rel=1e-5)

    @pytest.mark.parametrize("unit", [1e-6, 1e6])
    def test_tiny_and_huge_values(self, family, unit):
        self.check(unit * self.x, family)

    def test_shape_near_zero(self, family):
        source = cf.Weibull(0.05) if family == cf.Weibull() else cf.GEV(c=1e-9)
        self.check(source.ppf((np.arange(400) + 0.5) / 400), family)

    def test_thousands_of_rounded_values(self, family):
        self.check(np.ceil(cf.sample(cf.Weibull(3), complete(5000), scale=10, rng=1)), family)

    def test_ties_at_the_minimum(self, family):
        self.check(np.maximum(self.x, self.x[5]), family)

    def test_few_failures_among_thousands(self, family):
        failures, scheme = self.x[:25], cf.MultiplyTypeII("1~25", 50_025)
        fit = cf.fit(survivors(failures.tolist(), [failures[-1]], [50_000]), family)

        # The GEV's ridge is too curved here for differences in double precision.
        def height(step):
            moved = dict(zip(fit.parameters, step, strict=False))
            at = [(getattr(fit, n) or 0) + moved.get(n, 0) for n in ("loc", "scale", "shape")]
            return precise.loglik(family, scheme, failures, *at)

        with mp.workdps(60):
            assert precise.newton_gain(height, len(fit.parameters)) < 1e-8

    def test_intervals_only(self, family):
        data = cf.Censored([-np.inf, 4, 7, 10, 13], [4, 7, 10, 13, np.inf], [3, 14, 22, 15, 6])
        assert_at_maximum(cf.fit(data, family), (data.lower, data.upper, data.counts))

    def test_small_unsigned_integers(self, family):
        self.check(np.ceil(self.x[::-1] * 12).astype(np.uint8), family)


def test_a_tie_across_a_gap_is_the_limit_of_a_narrow_gap():
    x = cf.sample(cf.Logistic(), GAPS, rng=1)
    estimates = []
    for width in (0, 1e-12, 1e-7):
        x[5] = x[4] + width
        estimates += [
            cf.fit(x, cf.Logistic(), GAPS).scale,
            cf.fit([x], cf.Logistic(), GAPS).scale[0],
        ]
    assert_allclose(estimates, estimates[0], rtol=1e-6)


def test_counts_stand_for_repeated_rows():
    lower, upper, counts = [1, 2, 3, 6], [1, 2, 4, np.inf], [1, 1, 2, 50]
    fit = cf.fit(cf.Censored(lower, upper, counts), cf.Weibull())
    repeated = cf.fit(cf.Censored(np.repeat(lower, counts), np.repeat(upper, counts)), cf.Weibull())
    many = cf.fit(cf.Censored(lower, upper, 10**10 * np.array(counts)), cf.Weibull())
    assert_allclose([repeated.shape, many.shape], fit.shape, rtol=1e-9)
    assert many.stderr["shape"] == pytest.approx(1e-5 * fit.stderr["shape"])


def test_a_million_values():
    x = np.random.default_rng(1).normal(3, 2, 1_000_000)
    fit = cf.fit(x, cf.Normal())
    assert (fit.loc, fit.scale) == pytest.approx(stats.norm.fit(x), rel=1e-10)


def test_the_summary_names_both_gev_signs():
    fit = cf.fit(np.random.default_rng(1).gumbel(size=60), cf.GEV())
    rows = {line[:7].strip(): line[7:].split() for line in str(fit).splitlines()[2:6]}
    assert (
        float(rows["shape c"][0])
        == -float(rows["xi = -c"][0])
        == pytest.approx(fit.shape, rel=1e-5)
    )
    assert float(rows["scale"][1]) == pytest.approx(fit.stderr["scale"], rel=1e-3)
