import numpy as np
import oracle
import pytest
from cases import FAMILIES, GAPS, PLAN, complete
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import censorfit as cf

LONG_GAPS = cf.MultiplyTypeII("1 2 10 19 1000 500000 999990 1000000", 10**6)


def assert_uniform(pvalues):
    assert np.min(pvalues) > 1e-3 / np.size(pvalues)


@pytest.mark.parametrize("family", FAMILIES, ids=repr)
@pytest.mark.parametrize("scheme", [GAPS, LONG_GAPS], ids=str)
def test_each_rank_has_its_beta_distribution(family, scheme, instruction_set):
    x = cf.sample(family, scheme, 10_000, loc=1, scale=2, rng=1)
    assert (np.diff(x) >= 0).all()
    u = stats.beta.cdf(family.cdf(x, 1, 2), scheme.ranks, scheme.n + 1 - scheme.ranks)
    assert_uniform(stats.kstest(u, "uniform").pvalue)


def test_spacings_over_gaps_are_independent_and_right_in_the_tails():
    hazards = cf.sample(cf.Weibull(1), LONG_GAPS, 400_000, rng=2)
    passed = np.diff(LONG_GAPS.ranks, prepend=0)
    u = stats.beta.cdf(-np.expm1(-np.diff(hazards, prepend=0)), passed, 10**6 + 1 - LONG_GAPS.ranks)
    edges = np.array([0, 1e-4, 1e-3, 0.01, 0.1, 0.5, 0.9, 0.99, 0.999, 0.9999, 1])
    assert_uniform(
        [stats.chisquare(np.histogram(c, edges)[0], len(u) * np.diff(edges)).pvalue for c in u.T]
    )
    together = np.hstack([u[32:], u[31:-1], u[24:-8], u[:-32]])  # Other lanes and other tiles too.
    assert_allclose(np.corrcoef(together.T), np.eye(32), atol=4.5 / np.sqrt(len(u)))


def test_progressive_samples_match_a_test_run_unit_by_unit():
    run = oracle.life_test(PLAN, 30_000, np.random.default_rng(1))[0]
    ours = cf.Gumbel().cdf(cf.sample(cf.Gumbel(), PLAN, 30_000, rng=1))
    assert_uniform(stats.ks_2samp(ours, run).pvalue)
    assert_allclose(cf.coefficients(cf.Gumbel(), PLAN).p, run.mean(axis=0), atol=0.003)


@pytest.mark.parametrize(
    "family",
    [
        *FAMILIES[:10],
        cf.GEV(c=-5),
        cf.GEV(c=5),
        *(
            k(s)
            for k in (
                cf.ExponentiatedExtremeValue,
                cf.ExponentiatedLogistic,
                cf.ExponentiatedExponential,
            )
            for s in (1e-3, 0.1, 1e3)
        ),
    ],
    ids=repr,
)
@pytest.mark.parametrize("scheme", [complete(50), LONG_GAPS], ids=str)
def test_the_fast_quantile_function_keeps_its_error_bound(family, scheme, instruction_set):
    # One seed gives every family the same cumulative hazards, and this one shows them exactly.
    hazards = np.exp(cf.sample(cf.SmallestExtremeValue(), scheme, 4000, rng=3))
    exact = np.where(hazards < 0.7, family.ppf(-np.expm1(-hazards)), family.isf(np.exp(-hazards)))
    error = np.abs(cf.sample(family, scheme, 4000, rng=3) - exact)
    assert (error <= 1e-12 * np.maximum(1, np.abs(exact))).all()


def test_a_seed_fixes_the_samples_whatever_the_workers_or_size(instruction_set):
    first = cf.sample(FAMILIES[0], GAPS, 50_001, rng=1, workers=1)
    for workers in (2, 7):
        assert_array_equal(cf.sample(FAMILIES[0], GAPS, 50_001, rng=1, workers=workers), first)
    assert_array_equal(cf.sample(FAMILIES[0], GAPS, rng=1), first[0])
    assert not np.isin(cf.sample(FAMILIES[0], GAPS, 1000, rng=2), first).any()


def test_rng_follows_spec_7():
    def draw(rng):
        return cf.sample(cf.Normal(), PLAN, rng=rng).tolist()

    generator = np.random.default_rng(5)
    assert draw(5) == draw(np.random.SeedSequence(5)) == draw(generator) != draw(generator)
    assert draw(None) != draw(None)
