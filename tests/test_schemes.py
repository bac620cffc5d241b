import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import censorfit as cf


@pytest.mark.parametrize(
    "text",
    [
        "2~6 10~19",
        "2-6, 10-19",
        "2–6; 10–19",
        "2:6 10:19",
        "2..6,10..19",
        " [2 ~ 6\n10 ~ 19] ",
        "2 3 4~6 10~19,",
    ],
)
def test_rank_patterns(text):
    assert cf.MultiplyTypeII(text, n=20).ranks.tolist() == [*range(2, 7), *range(10, 20)]


@pytest.mark.parametrize(
    "text", ["0*5, 10", "(0*5, 10)", "[0, 0, 0, 0, 0, 10]", "0 * 4 0; 10", "0×5 10"]
)
def test_removal_patterns(text):
    plan = cf.Progressive(text)
    assert (plan.removed.tolist(), plan.n, len(plan)) == ([0] * 5 + [10], 16, 6)


@pytest.mark.parametrize(
    ("ranks", "message"),
    [
        ("0~3", "from 1 to n = 20, got 0"),
        ([1, 21], "got 21"),
        ("1~5 5~8", "5 twice"),
        ([3, 2], "2 after 3"),
        ("6~2", "6~2"),
        ("", "pattern"),
        ([], "non-empty"),
        ("1~3~5", "cannot read"),
        ("1.5", "cannot read"),
        ("-1", "cannot read"),
        ([1.5], "1.5"),
        ([np.nan], "nan"),
        ([[1, 2]], "flat"),
        ([2**64], "whole numbers"),
        ("1~99999999999999", "at most"),
        (range(1, 10**30), "at most"),
    ],
)
def test_bad_ranks(ranks, message):
    with pytest.raises(ValueError, match=f"ranks.*{message}"):
        cf.MultiplyTypeII(ranks, n=20)


@pytest.mark.parametrize(
    "removed",
    ["0*99999999999999", "1,000", "5*0", "-1", [-1], [10**13], "1,,2", "0**2", "0 " * 10**6],
    ids=range(9),
)
def test_bad_removals(removed):
    with pytest.raises(ValueError, match="remov"):
        cf.Progressive(removed)


def test_a_stated_n_is_checked():
    with pytest.raises(ValueError, match="add up to 32 units, but n = 30"):
        cf.Progressive([0, 4, 3, 5, 4, 10], n=30)


def test_a_scheme_keeps_its_own_copy():
    ranks = np.array([1, 2, 5])
    scheme = cf.MultiplyTypeII(ranks, 6)
    ranks[0] = 4
    assert scheme == cf.MultiplyTypeII("1 2 5", 6) != cf.MultiplyTypeII("1 2 5", 7)
    assert not scheme.ranks.flags.writeable


@given(st.sets(st.integers(1, 40), min_size=1), st.lists(st.integers(0, 3), min_size=1))
def test_text_parses_back(ranks, removed):
    scheme, plan = cf.MultiplyTypeII(sorted(ranks), 40), cf.Progressive(removed)
    assert cf.MultiplyTypeII(str(scheme), 40).ranks.tolist() == sorted(ranks)
    assert cf.Progressive(str(plan)).removed.tolist() == removed
    assert {eval(repr(scheme), vars(cf)), eval(repr(plan), vars(cf))} == {scheme, plan}


@settings(max_examples=1000)
@given(st.text("0123 ,;~-*.:()[]–e", max_size=12) | st.text(max_size=8))
def test_fuzzed_patterns_parse_or_are_refused(text):
    for make in (lambda pattern: cf.MultiplyTypeII(pattern, 4000), cf.Progressive):
        try:
            scheme = make(text)
        except ValueError:
            continue
        assert make(str(scheme)) == scheme
