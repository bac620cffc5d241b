import numpy as np
import oracle
import pytest
from cases import GAPS, MINUTES, PLAN, complete, to_fit
from scipy import stats

import censorfit as cf


@pytest.mark.parametrize(
    ("family", "scheme", "method"),
    [
        (cf.Weibull(2), PLAN, "mle"),
        (cf.Normal(), GAPS, "blue"),
        (cf.SkewedExponential(), complete(6), "amle"),
        (cf.Gumbel(), cf.MultiplyTypeII("1~3", 9), "mle"),
    ],
    ids=str,
)
def test_p_values_are_uniform_under_the_null(family, scheme, method):
    x = family.ppf(oracle.life_test(scheme, 4000, np.random.default_rng(1))[0], scale=5)
    pvalues = cf.fit(x, to_fit(family), scheme, method).goodness_of_fit(replications=100_000).pvalue
    assert stats.kstest(pvalues, "uniform").pvalue > 0.01


def test_p_values_with_an_estimated_shape_are_about_uniform():
    x = stats.genextreme.rvs(-0.1, size=(120, 40), random_state=1)
    pvalues = cf.fit(x, cf.GEV()).goodness_of_fit(replications=99).pvalue
    assert stats.kstest(pvalues, "uniform").pvalue > 0.01


def test_a_complete_sample_gets_the_anderson_darling_statistic_less_its_smallest_value():
    def anderson_darling(u):
        weights = (2 * np.arange(u.size) + 1) / u.size
        return -u.size - weights @ (np.log(u) + np.log1p(-u[::-1]))

    x = np.log(MINUTES)
    least = anderson_darling((np.arange(8) + 0.5) / 8)
    expected = anderson_darling(stats.norm.cdf(x, x.mean(), x.std())) - least
    assert cf.fit(x, cf.Normal()).goodness_of_fit().statistic == pytest.approx(expected)


def test_the_wrong_family_is_rejected_and_ranked_last():
    x = stats.weibull_min.rvs(1.2, size=400, random_state=1)
    ranking = cf.rank_families(x, [cf.Normal(), cf.LogNormal(), cf.Weibull()], replications=999)
    assert [entry.family for entry in ranking] == [cf.Weibull(), cf.LogNormal(), cf.Normal()]
    assert ranking[0].pvalue > 0.05 > ranking[1].pvalue
    assert ranking[2].aic == pytest.approx(4 - 2 * stats.norm.logpdf(x, x.mean(), x.std()).sum())


def test_a_family_that_cannot_be_fitted_comes_last_with_its_reason():
    ranking = cf.rank_families(np.log(MINUTES), [cf.Weibull(), cf.Normal()], PLAN)
    assert (ranking[1].family, ranking[1].fit) == (cf.Weibull(), None)
    assert "above loc" in str(ranking)
    with pytest.raises(ValueError, match="scheme's 15 values"):
        cf.rank_families(MINUTES, [cf.Weibull(), cf.Normal()], GAPS)
