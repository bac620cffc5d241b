"""What survival and reliability programs call their columns, and write into them."""

import re
import unicodedata
from enum import IntEnum


def fold(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def plain(name: str) -> str:
    """A name without its unit and punctuation: "Time_to.Failure (h)" is "time to failure"."""
    return " ".join(
        re.sub(
            r"\(.*?\)|\[.*?\]|[\W_]", " ", fold(re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", name))
        ).split()
    )


def _words(text: str) -> frozenset[str]:
    return frozenset(word.strip() for word in text.split(","))


# A name in an earlier set outranks one in a later.
VALUES = (
    _words("value, values"),
    _words(
        """time, times, lifetime, lifetimes, life, duration, durations, ttf, time to failure, time
        to event, failure time, failure times, fail time, event time, survival time, surv time,
        survtime, futime, stime, state end time, time to f or s, peak va, exit, exit age, exit time,
        stop, tstop, concentration"""
    ),
    _words(
        """hours, hrs, minutes, seconds, cycles, kilocycles, megacycles, miles, mileage, km,
        kilometers, kilometres, distance, result, result va, conc, flow, discharge, peak, peak flow,
        strength, measurement"""
    ),
    _words("days, weeks, week, months, years, age, t, x, y"),
)
# These are bounds whatever they hold.
BOUNDS = (
    ("lower", "upper"),
    ("lower bound", "upper bound"),
    ("lower time", "upper time"),
    ("last inspected", "state end time"),
)
# These may as well be two unrelated numbers, or an entry and an exit.
LIKELY_BOUNDS = (
    ("left", "right"),
    ("l", "r"),
    ("l", "u"),
    ("low", "high"),
    ("from", "to"),
    ("time1", "time2"),
    ("start", "end"),
    ("start time", "end time"),
    ("starttime", "endtime"),
    ("interval start", "interval end"),
)
COUNTS = _words(
    "count, counts, qty, quantity, freq, frequency, number in state, number of units, num units, "
    "n units, no of units"
)
LIKELY_COUNTS = _words("n, num, number, units, weight, weights, wt, cases, multiplicity, items")
ENTRIES = _words(
    "entry, entry age, entry time, age at entry, ageentry, enter, truncation, truncation time, "
    "left truncation, tstart"
)
LIKELY_ENTRIES = _words("start, start time, start age, begin, truncated, trunc")
REMOVALS = _words("removed, removals, withdrawn, withdrawals")
INDEXES = _words(
    ", unnamed 0, index, rownames, row names, row, id, unit, obs, no, serial, case, year"
)

# Flags, by what a true one means.
FAILED = _words(
    "failed, failure, fail, is failure, event, events, event observed, observed, dead, death, "
    "died, delta, fustat, status, e"
)
CENSORED = _words(
    "censored, is censored, right censored, suspended, suspension, survived, alive, runout, run out"
)
BELOW = _words(
    "below, below limit, below lod, below detection, bdl, nd, nondetect, non detect, left "
    "censored, less than"
)
DETECTED = _words("detected, detect, detect flag")
# Of those, these also name other things.
VAGUE = _words("e, delta, observed")
# Programs disagree on what a 1 means under names like these.
STATUS_LIKE = re.compile(
    r"cens|cen$|cnsr|status|event|fail|suspen|indicator|\b(dead|death|outcome|f or s|f s)\b"
)
# These are suspect only if they hold flags.
FLAG_LIKE = _words("d, c, ind, flag, state, broke, broken, cracked, relapse, arrest, churn, fate")
# Rows of a life table count the failures and the withdrawals.
FAILURE_COUNTS = _words(
    "failed, failures, deaths, died, events, n event, n failed, number failed, no failed"
)
SURVIVOR_COUNTS = REMOVALS | _words(
    "censored, suspended, suspensions, survivors, lost, n censor, n censored, number censored"
)
FAILURE_MODES = re.compile(r"\b(mode|cause)\b")

# "F" is left out, because it may stand for "failed" as well as for "false".
FLAGS = {
    **dict.fromkeys(("true", "yes", "y", "wahr", "vrai", "ja", "oui"), 1.0),
    **dict.fromkeys(("false", "no", "n", "falsch", "faux", "nein", "non"), 0.0),
}
HARMLESS = _words("approved, provisional, final, valid, verified, estimated, preliminary, accepted")


class State(IntEnum):
    FAILED = 0
    SURVIVED = 1
    BELOW = 2
    INTERVAL = 3


STATES = {
    word: state
    for state, words in {
        State.FAILED: (
            "f, fail, failed, failure, failures, event, dead, death, died, exact, observed, "
            "uncensored, complete, broken, detected, detect, ="
        ),
        State.SURVIVED: """s, c, rc, susp, suspended, suspension, suspensions, cens, censor,
        censored, right, right censored, rightcensored,
            survived, survivor, alive, running, runout, run out, unfailed, not failed, withdrawn, >,
            +""",
        State.BELOW: (
            "lc, left, left censored, leftcensored, below, nd, nondetect, non detect, not "
            "detected, bdl, <"
        ),
        State.INTERVAL: "ic, interval, interval censored, intervalcensored",
    }.items()
    for word in _words(words)
}
# These need a column that is known to hold a status.
STATE_LETTERS = {"r": State.SURVIVED, "l": State.BELOW, "i": State.INTERVAL, "e": State.FAILED}


def names_data(names: list[str], tiers: int = len(VALUES)) -> bool:
    """Whether a header has a known name for the values, or for both bounds."""
    known = {plain(name) for name in names}
    return any(known & tier for tier in VALUES[:tiers]) or any(
        set(pair) <= known for pair in (*BOUNDS, *LIKELY_BOUNDS)
    )


def is_known(name: str) -> bool:
    """Whether a name says something about its column."""
    word = plain(name)
    sets = (
        *VALUES,
        *BOUNDS,
        *LIKELY_BOUNDS,
        COUNTS,
        LIKELY_COUNTS,
        ENTRIES,
        REMOVALS,
        INDEXES,
        FAILED,
        CENSORED,
        BELOW,
        DETECTED,
    )
    return (
        any(word in words for words in sets)
        or word in ("rank", "state", "type")
        or bool(STATUS_LIKE.search(word))
    )
