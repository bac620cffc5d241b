"""The families beyond the papers, thresholds, spacings, L-moments and users' own estimators."""

import json

import numpy as np
import pytest
from cases import FROM_FORMULAS, GAPS, METHODS, MINUTES, PLAN, complete
from numpy.testing import assert_allclose
from scipy import optimize, stats

import censorfit as cf

THREE = ("shape", "loc", "scale")
LIVES = np.array([56, 61, 64, 67, 69, 71, 74, 76, 78, 81, 84, 87, 91, 96, 102, 114])
WIDE = [
    *FROM_FORMULAS.items(),
    *(("gamma", cf.Gamma(a)) for a in (0.05, 1, 300)),
    *(("genpareto", cf.GeneralizedPareto(c)) for c in (-0.4, 0, 1e-9, 2)),
]


@pytest.mark.parametrize(("name", "family"), WIDE, ids=str)
def test_functions_match_scipy(name, family, instruction_set):
    law = getattr(stats, name)(*family.shapes.values(), loc=0, scale=3)
    p = np.r_[np.geomspace(1e-12, 0.5, 70)]
    for function in ("ppf", "isf"):
        x = getattr(law, function)(p)
        assert_allclose(getattr(family, function)(p, 0, 3), x, rtol=1e-10)
        for curve in ("cdf", "sf", "pdf", "logsf"):
            assert_allclose(
                getattr(family, curve)(x, 0, 3),
                getattr(law, curve)(x),
                rtol=1e-9,
                atol=1e-16 * (curve == "logsf"),
            )
    assert [family.mean(0, 3), family.var(0, 3)] == pytest.approx(
        np.nan_to_num(law.stats(), nan=np.inf, posinf=np.inf), rel=1e-8
    )


@pytest.mark.parametrize(("name", "family"), FROM_FORMULAS.items(), ids=str)
def test_fits_match_scipy(name, family):
    law = getattr(stats, name)
    x = np.sort(law.rvs(*family.shapes.values(), scale=3, size=80, random_state=1))
    fit = cf.fit(x[:60], type(family)(), cf.MultiplyTypeII("1~60", 80))
    assert list(fit.params.values()) == pytest.approx(
        law.fit(stats.CensoredData(x[:60], right=[x[59]] * 20), floc=0), rel=2e-3
    )
    assert fit.to_scipy().cdf(2) == pytest.approx(1 - fit.reliability(2))
    for method in METHODS:
        assert cf.fit(x[:60], family, cf.MultiplyTypeII("1~60", 80), method).scale == pytest.approx(
            3, rel=0.2
        )


class TestTheEdge:
    fit = cf.fit(LIVES, cf.Exponential(), estimate=("loc", "scale"))
    n, spread = LIVES.size, LIVES.mean() - 56

    def test_it_is_an_estimate(self):
        assert (self.fit.loc, self.fit.scale, self.fit.status) == (
            56,
            pytest.approx(self.spread),
            cf.Status.OK,
        )
        assert self.fit.loglik == pytest.approx(-self.n * (1 + np.log(self.spread)))
        assert self.fit.stderr == pytest.approx(
            {"loc": self.spread / self.n, "scale": self.spread / 4}
        )

    def test_a_batch_and_a_study(self):
        x = cf.sample(cf.Exponential(), PLAN, 100, loc=2, rng=1)
        fits = cf.fit(x, cf.Exponential(), PLAN, estimate=("loc", "scale"))
        assert_allclose(
            [fits.loc, fits.scale], [x[:, 0], (x - x[:, :1]) @ (1 + PLAN.removed) / 8], rtol=1e-9
        )
        loc, scale = cf.simulate(
            cf.Exponential(), PLAN, "mle", 100_000, estimate=("loc", "scale"), rng=1
        )
        assert (loc.bias, scale.bias) == pytest.approx((1 / 19, -1 / 8), abs=0.004)

    def test_exact_intervals(self):
        assert_allclose(
            self.fit.interval("scale"),
            2 * self.n * self.spread / stats.chi2.ppf([0.975, 0.025], 2 * self.n - 2),
            rtol=0.006,
        )
        assert_allclose(
            self.fit.interval("loc"),
            56 - self.spread / (self.n - 1) * stats.f.ppf([0.975, 0.025], 2, 2 * self.n - 2),
            rtol=0.003,
        )

    def test_profile_intervals(self):
        def deviance(loc, scale):
            return 2 * (self.fit.loglik - stats.expon.logpdf(LIVES, loc, scale).sum())

        low, high = self.fit.interval("loc", method="profile")
        assert (deviance(low, LIVES.mean() - low), high) == pytest.approx((3.841459, 56))
        assert [
            deviance(56, end) for end in self.fit.interval("scale", method="profile")
        ] == pytest.approx([3.841459] * 2)
        locs = np.linspace(30, 56, 20_001)[:, np.newaxis]
        for p in (0.01, 0.5, 0.99):
            for end in self.fit.quantile_interval(p, method="profile"):
                best = np.nanmax(
                    stats.expon.logpdf(LIVES, locs, (end - locs) / -np.log1p(-p) + 1e-99).sum(
                        axis=1
                    )
                )
                assert 2 * (self.fit.loglik - best) == pytest.approx(3.8415, abs=2e-3)


@pytest.mark.parametrize(
    ("kind", "law"),
    [
        (cf.Weibull, stats.weibull_min),
        (cf.LogNormal, stats.lognorm),
        (cf.LogLogistic, stats.fisk),
        (cf.Gamma, stats.gamma),
    ],
)
def test_thresholds(kind, law):
    fit = cf.fit(LIVES, kind(), estimate=THREE)
    start = np.array(list(fit.params.values()))
    best = optimize.minimize(
        lambda p: law.nnlf(p, LIVES),
        start * [1.1, 0.95, 1.1],
        method="Nelder-Mead",
        options={"xatol": 1e-8, "fatol": 1e-12},
    )
    assert start == pytest.approx(best.x, rel=1e-4)
    for end in fit.quantile_interval(0.9, 0.8):

        def held(p, end=end):
            return (
                law.nnlf([p[0], p[1], (end - p[1]) / law.ppf(0.9, p[0])], LIVES)
                if p[0] >= 1 or kind is cf.LogNormal
                else 1e9
            )

        top = optimize.minimize(held, start[:2], method="Nelder-Mead")
        assert 2 * (top.fun + fit.loglik) == pytest.approx(stats.chi2.ppf(0.8, 1), abs=0.01)


def test_an_unbounded_likelihood_points_to_spacings():
    x = 10 + stats.weibull_min.rvs(0.6, size=200, random_state=1)
    with pytest.raises(cf.FitError, match="mps"):
        cf.fit(x, cf.Weibull(), estimate=THREE)
    fit = cf.fit(x, cf.Weibull(), method="mps", estimate=THREE)
    assert fit.interval("shape").low < 0.6 < fit.interval("shape").high
    assert fit.loc == pytest.approx(10, abs=1e-3)


@pytest.mark.parametrize("scheme", [complete(8), PLAN, cf.MultiplyTypeII("2~4 7~11", 14)], ids=str)
@pytest.mark.parametrize(
    "x", [MINUTES, np.r_[MINUTES[:5], MINUTES[4], MINUTES[6:]]], ids=["distinct", "tied"]
)
def test_spacings_match_their_definition(scheme, x):
    ranked = isinstance(scheme, cf.MultiplyTypeII)
    spans = np.diff(scheme.ranks, prepend=0) if ranked else np.ones(8)
    beyond = (
        np.r_[np.zeros(7), 1 + scheme.n - scheme.ranks[-1]]
        if ranked
        else scheme.removed + (np.arange(8) == 7)
    )

    def loss(p):
        law = stats.weibull_min(p[0], scale=p[1])
        spacings = np.diff(law.cdf(x), prepend=0)
        return -spans @ np.log(np.where(spacings > 0, spacings, law.pdf(x))) - beyond @ law.logsf(x)

    best = optimize.minimize(
        loss, [1, 5], method="Nelder-Mead", options={"xatol": 1e-9, "fatol": 1e-13}
    ).x
    one, batch = (cf.fit(y, cf.Weibull(), scheme, "mps") for y in (x, [x, x]))
    assert_allclose(
        [[one.shape, one.scale], [batch.shape[1], batch.scale[1]]], [best, best], rtol=1e-6
    )


@pytest.mark.parametrize(
    "family",
    [
        cf.GEV(),
        cf.Gumbel(),
        cf.Normal(),
        cf.Weibull(),
        cf.Gamma(),
        cf.LogNormal(),
        cf.GeneralizedPareto(),
        cf.Exponential(),
    ],
    ids=repr,
)
@pytest.mark.filterwarnings("ignore:bootstrap intervals miss")
def test_lmoments_of_the_fit_are_the_samples(family):
    x = LIVES - 50.0
    fit = cf.fit(x, family, method="lmoments")
    law, weights = (
        fit.to_scipy(),
        [np.polynomial.Legendre.basis(r, [0, 1]) for r in range(len(fit.parameters))],
    )
    expected = stats.lmoment(x, np.arange(1, len(weights) + 1), standardize=False)
    assert [law.expect(lambda y, w=w: y * w(law.cdf(y))) for w in weights] == pytest.approx(
        expected, rel=1e-6
    )
    assert fit.interval("scale", replications=399).low < fit.scale
    scale = cf.simulate(
        type(family)(**{family._shape_keyword: fit.shape}),
        complete(16),
        "lmoments",
        64,
        estimate=fit.parameters,
        rng=1,
    )[-1]
    again = cf.fit(
        cf.sample(family._with_shape(fit.shape), complete(16), 64, rng=1), family, method="lmoments"
    )
    assert scale.bias == pytest.approx(again.scale.mean() - 1, abs=1e-7)


def midrange(x):
    return {"loc": (x[:, 0] + x[:, -1]) / 2}


class TestOwnFunctions:
    scheme = cf.MultiplyTypeII("3~18", 20)

    def test_they_see_the_same_samples(self):
        study = cf.simulate(
            cf.Normal(),
            self.scheme,
            [midrange, "mle"],
            5001,
            estimate=["loc"],
            loc=5,
            scale=2,
            quantiles=0.9,
            rng=1,
        )
        errors = (
            midrange(cf.sample(cf.Normal(), self.scheme, 5001, loc=5, scale=2, rng=1))["loc"] - 5
        )
        assert [row.method for row in study] == ["midrange", "midrange", "mle", "mle"]
        assert [row.mse for row in study[:2]] == pytest.approx([np.mean(errors**2)] * 2)

    @pytest.mark.parametrize(
        "plan",
        [
            GAPS,
            cf.TypeI(30, 4),
            cf.Inspection(60, [2, 3, 4]),
            cf.RandomCensoring(30, cf.Exponential(), scale=9),
        ],
        ids=str,
    )
    def test_a_wrapped_method_gives_its_rows(self, plan):
        def wrapped(x):
            return cf.fit(x, cf.Weibull(), plan).params

        study = cf.simulate(
            cf.Weibull(2), plan, ["mle", wrapped], 700, scale=3, reliability=2, rng=1
        )
        assert [row.mse for row in study[:3]] == pytest.approx(
            [row.mse for row in study[3:]], rel=1e-7
        )

    def test_nan_fails_and_blocks_stay_small(self):
        sizes = []

        def half(x):
            sizes.append(len(x))
            return {"loc": np.where(np.arange(len(x)) % 2, np.nan, 1)}

        (row,) = cf.simulate(cf.Normal(), self.scheme, half, 4_000_000, estimate=["loc"])
        assert (row.failed, row.mse, sum(sizes), max(sizes) <= 4096) == (
            2_000_000,
            1,
            4_000_000,
            True,
        )

    @pytest.mark.parametrize(
        ("function", "error", "message"),
        [
            (lambda x: 1 / 0, ZeroDivisionError, "zero"),
            (lambda x: x[:, 0], TypeError, "dict"),
            (lambda x: {"loc": 1}, ValueError, "each of"),
        ],
    )
    def test_errors_reach_the_caller(self, function, error, message):
        with pytest.raises(error, match=message):
            cf.simulate(cf.Normal(), self.scheme, function, estimate=["loc"])


def _real_cases(folder):
    def times(name, column):
        return cf.read(folder / name, value=column)

    weibull, mps = (cf.Weibull(), {"estimate": THREE}), {"method": "mps"}
    late = times("transformers_left_truncated.csv", "years")
    myeloma = cf.read(folder / "myeloma_progressive_interval.csv")
    alloy, gamma = times("alloy_t7987.csv", "kilocycles"), times("gamma_failure_times.csv", "time")
    return {
        "transformers_left_truncated.csv": [
            (late, kind(), {})
            for kind in (cf.Weibull, cf.Gamma, cf.LogLogistic, cf.LogNormal, cf.Exponential)
        ],
        "myeloma_progressive_interval.csv": [(myeloma, cf.Weibull(), {})],
        "alloy_t7987.csv": [(alloy, *weibull), (alloy, cf.LogNormal(), weibull[1])],
        "glass_fibre_1_5cm.csv": [(times("glass_fibre_1_5cm.csv", "strength"), *weibull)],
        "rockette.csv": [(times("rockette.csv", "value"), *weibull)],
        "beach_coliform.csv": [
            (times("beach_coliform.csv", "coliform"), cf.Weibull(), weibull[1] | mps)
        ],
        "carbon_blocks.csv": [(times("carbon_blocks.csv", "stress"), cf.Normal(), mps)],
        "gamma_failure_times.csv": [(gamma, cf.Gamma(), mps), (gamma, cf.Gamma(), {})],
        "genfan.csv": [
            (times("genfan.csv", "hours"), kind(), {}) for kind in (cf.Exponential, cf.Weibull)
        ],
        "rain_over_30.csv": [
            (times("rain_over_30.csv", "mm"), cf.GeneralizedPareto(), {"loc": 30})
        ],
    }


def test_recomputed_fits_of_real_data(shared_data):
    cases, checked = _real_cases(shared_data), 0
    for entry in json.loads((shared_data / "more_cases.json").read_text()):
        published = [
            f["recomputed"]["values"] for f in entry["fits"] if "equal split" not in f["model"]
        ]
        for (data, family, options), values in zip(cases[entry["file"]], published, strict=True):
            fit = cf.fit(data, family, **options)
            found = fit.params | {f"se_{name}": error for name, error in fit.stderr.items()}
            found |= {
                "loglik": fit.loglik,
                "rate": 1 / fit.scale,
                "mean": fit.loc or fit.scale,
                "variance": fit.scale**2,
                "xi": fit.shape,
            }
            shared = values.keys() & found.keys()
            assert {key: found[key] for key in shared} == pytest.approx(
                {key: values[key] for key in shared}, rel=2e-6
            )
            checked += len(shared)
    assert checked > 65


def test_lmoments_of_real_data(shared_data):
    fit = cf.fit(cf.read(shared_data / "fremantle.csv"), cf.GEV(), method="lmoments")
    assert (fit.loc, fit.scale, -fit.shape) == pytest.approx(
        (1.480696, 0.1390065, -0.195496), rel=3e-6
    )
