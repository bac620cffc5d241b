"""Random problems, and an independent profile likelihood at each end of our intervals.

`python tests/crosscheck_intervals.py 5000` runs that many. The test suite runs the first few.
"""

import itertools
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import oracle
from crosscheck import Problem
from scipy import optimize, special, stats

import censorfit as cf

FAULTS = ("too early", "too late", "out of order")
TOLERANCE = 2e-3  # In deviance.


def _peak(height, axes, hint):
    """The highest point over a box: a grid, then SciPy from its best points and from `hint`."""
    if not axes:
        return float(height())
    grid = np.meshgrid(*axes, indexing="ij")
    values = height(*grid)
    # The best point of each third of the first axis, so that a second hill is seen too.
    parts = np.array_split(np.arange(values.size), 3)
    tops = [part[np.argmax(values.flat[part])] for part in parts]
    starts = [[g.flat[i] for g in grid] for i in tops if values.flat[i] > values.max() - 4]
    starts += [hint] if len(axes) > 1 or not starts else []
    best = values.max()
    for start in starts:
        if not np.isfinite(height(*start)):
            continue
        steps = [(axis[-1] - axis[0]) / axis.size / 2 for axis in axes]
        simplex = start + np.eye(len(axes) + 1, len(axes), -1) * steps
        found = optimize.minimize(
            lambda p: min(-height(*p), 1e300),
            start,
            method="Nelder-Mead",
            options={"initial_simplex": simplex, "xatol": 1e-4, "fatol": 1e-5, "maxfev": 500},
        )
        best = max(best, -found.fun)
    return best


class Profile:
    """The likelihood, maximised with one parameter or one point of F held.

    Location and scale are set by pins, each a value x with its standard value z. A pin that is
    free moves in the log-odds of F at an extreme observation, which keeps the search well scaled.
    """

    def __init__(self, fit, rows, known, shapes):
        self.fit, self.rows, self.kind = fit, rows, type(fit.family)
        self.logarithmic = self.kind in oracle.LOGARITHMIC
        self.known = known | ({"loc": 0} if self.logarithmic else {})
        self.shapes = shapes
        lower, upper, _ = rows
        self.extremes = upper.min(), lower.max()

    def _to_shape(self, coordinate):
        return coordinate if self.kind is cf.GEV else np.exp(coordinate)

    def _to_coordinate(self, shape):
        return shape if self.kind is cf.GEV else np.log(shape)

    def _odds(self, x):
        log_cdf = oracle.CURVES[self.kind]((x - self.fit.loc) / self.fit.scale, self.fit.shape)[1]
        return float(np.clip(log_cdf - oracle.log1mexp(log_cdf), -30, 30))

    def deviance(self, name, value, log_p=None, effort=1):
        """`name` is a parameter, or "point" for F(value) = exp(log_p)."""
        fit, held = self.fit, self.known | {name: value}
        free_shape = "shape" in fit.parameters and name != "shape"
        pinned = [held[key] for key in ("loc", "point") if key in held]
        missing = 2 - len(pinned) - ("scale" in held)
        # So far out, no location near the data makes any difference to the point.
        remote = (
            name == "point"
            and free_shape
            and abs(value - fit.loc) > 1e9 * held.get("scale", np.inf)
        )
        if missing < 0 or (remote and not self.logarithmic):
            return self._deviance_by_shape(value, log_p)
        anchors = sorted(self.extremes, key=lambda x: -min((abs(x - y) for y in pinned), default=0))
        if not pinned and self.kind is cf.GEV and held.get("shape", fit.shape) > 0:
            anchors.reverse()
        anchors = anchors[:missing]

        def height(*free):
            free = list(free)
            coordinate = free.pop(0) if free_shape else None
            shape = self._to_shape(coordinate) if free_shape else held.get("shape", fit.shape)
            quantile = oracle.QUANTILES[self.kind]
            pins = [(held["loc"], 0)] if "loc" in held else []
            pins += [(value, quantile(log_p, shape))] if name == "point" else []
            pins += [
                (x, quantile(special.log_expit(odds), shape))
                for x, odds in zip(anchors, free, strict=True)
            ]
            x, z = min(pins, key=lambda pin: np.max(np.abs(pin[1])))
            scale = held.get("scale") or (pins[0][0] - pins[1][0]) / (pins[0][1] - pins[1][1])
            found = oracle.loglik(self.kind, self.rows, shape, x - scale * z, scale)
            if free_shape:
                inside = (coordinate >= self.shapes[0]) & (coordinate <= self.shapes[1])
                found = np.where(inside, found, -np.inf)
            return found

        points = effort * (31 if free_shape + missing > 1 else 300)
        axes = [np.linspace(*self.shapes, points)] if free_shape else []
        hint = [self._to_coordinate(fit.shape)] if free_shape else []
        for x in anchors:
            hint.append(self._odds(x))
            axes.append(hint[-1] + np.sinh(np.linspace(-3.5, 3.5, points)))
        return 2 * (fit.loglik - _peak(height, axes, hint))

    def _deviance_by_shape(self, x, log_p):
        """With location and scale known, the point fixes the shape."""
        loc, scale = self.fit.loc, self.fit.scale

        def miss(coordinate):
            found = oracle.CURVES[self.kind]((x - loc) / scale, self._to_shape(coordinate))[1]
            return float(np.clip(np.log(-found) - np.log(-log_p), -1e3, 1e3))

        low, high = self.shapes[0] - 0.5, self.shapes[1] + 0.5
        if not miss(low) * miss(high) < 0:
            return np.inf
        return self.deviance("shape", self._to_shape(optimize.brentq(miss, low, high)))


def problem(seed):
    """Every family with every combination of known parameters, in turn."""
    case = Problem(seed, largest=80)
    names = [
        name
        for name, exists in (
            ("shape", case.shape is not None),
            ("loc", case.kind not in oracle.LOGARITHMIC),
            ("scale", True),
        )
        if exists
    ]
    choices = [c for k in range(len(names)) for c in itertools.combinations(names, k)]
    given = choices[seed // len(oracle.CURVES) % len(choices)]
    case.family = case.source if "shape" in given else case.kind()
    case.known = {name: getattr(case, name) for name in given if name != "shape"}
    return case


def _shapes(fit, rows, known, level):
    """The shapes to profile over: the documented range, less any spike of the likelihood."""
    if "shape" not in fit.parameters:
        return None
    kind, (low, high) = type(fit.family), fit.interval("shape", level, "profile")
    if kind in oracle.LOGARITHMIC:
        return np.log(max(low, 1e-3)) - 0.1, np.log(min(high, 1e6)) + 0.1
    lower, upper, counts = rows

    def wall(at, beyond):
        """The power of the distance to the support's end below which a value there is a spike."""
        return counts[(lower == at) & (upper == at)].sum() / counts[beyond].sum()

    if kind is cf.GEV:
        power = wall(lower.max(), lower == lower.max()) if len(known) < 2 else 0
        return max(low - 1e-3, -10), min(high + 1e-3, 1 / max(power, 0.1) - 1e-9)
    if kind is cf.ExponentiatedExponential:
        power = 0 if "loc" in known else wall(upper.min(), upper == upper.min())
        return np.log(max(low * 0.999, 1e-6, power + 1e-9)), np.log(min(high * 1.001, 1e8))
    return np.log(1e-6), np.log(1e8)


def _ends(fit, rng, level):
    """Each target's estimate and interval, and what an end of it holds in the profile."""
    options = {"level": level, "method": "profile"}
    for name in fit.parameters:
        yield getattr(fit, name), fit.interval(name, **options), lambda end, name=name: (name, end)
    tails = 10 ** -rng.uniform(0.3, 9, 2)
    p, q = np.where(rng.random(2) < 0.5, tails, 1 - tails)
    yield fit.quantile(p), fit.quantile_interval(p, **options), lambda x: ("point", x, np.log(p))
    t = fit.quantile(q)
    if rng.random() < 0.3:  # Further still, and often past an end of the support.
        t = fit.quantile(0.5) + 2 * (t - fit.quantile(0.5))
    ends = fit.reliability_interval(t, **options)
    yield (
        fit.reliability(t),
        ends,
        lambda r: ("point", t, np.log1p(-r)) if 1e-290 < r < 1 - 1e-11 else None,
    )


def _verdict(profile, held, critical):
    """An end is right if the deviance passes through the critical value within its rounding."""
    name, value, *log_p = held
    for effort in (1, 6):
        miss = profile.deviance(*held, effort=effort) - critical
        if abs(miss) < TOLERANCE:
            return "confirmed"
    # At a spike the deviance jumps, and we stop a little short of it.
    origin = profile.fit.loc if name in ("loc", "point") else 0
    floating = name in ("loc", "point") and "loc" not in profile.known
    nudge = 1e-5 * max(abs(value - origin), profile.fit.scale * floating)
    nudge = max(nudge, 4 * np.spacing(abs(value)))
    nearby = [profile.deviance(name, value + way * nudge, *log_p) for way in (-1, 1)]
    if min(*nearby, miss + critical) < critical < max(*nearby, miss + critical):
        return "confirmed"
    return "too early" if miss < 0 else "too late"


def _reaches_a_spike(fit, known, level):
    """Where the likelihood is unbounded, a profile depends on how close a search dares to go."""
    if isinstance(fit.family, cf.ExponentiatedExponential):
        return fit.shape < 1 and "loc" not in known
    free = isinstance(fit.family, cf.GEV) and "shape" in fit.parameters
    return free and np.isinf(fit.interval("shape", level, "profile")).any()


def check(seed):
    """A verdict on each finite end: "confirmed", "differs beside a spike", or one of FAULTS."""
    case = problem(seed)
    try:
        fit = cf.fit(case.data, case.family, case.scheme, **case.known)
    except cf.FitError:
        return []
    level = case.rng.choice([0.8, 0.95, 0.95, 0.99])
    verdicts = []
    with np.errstate(all="ignore"):
        profile = Profile(fit, case.rows, case.known, _shapes(fit, case.rows, case.known, level))
        for estimate, ends, holds in _ends(fit, case.rng, level):
            slack = 1e-9 * abs(estimate)
            if not ends.low - slack <= estimate <= ends.high + slack:
                verdicts.append(("out of order", estimate, *ends))
            for end in ends:
                # A quantile can round to the known end of the support.
                if (
                    np.isfinite(end)
                    and end != 0
                    and not np.isclose(end, case.known.get("loc", np.nan), rtol=4e-15, atol=0)
                    and (held := holds(end))
                ):
                    verdict = _verdict(profile, held, stats.chi2.ppf(level, 1))
                    if verdict in FAULTS and _reaches_a_spike(fit, case.known, level):
                        verdict = "differs beside a spike"
                    verdicts.append((verdict, *held))
    return verdicts


if __name__ == "__main__":
    with ProcessPoolExecutor() as pool:
        outcomes = list(pool.map(check, range(int(sys.argv[1])), chunksize=20))
    print(sum(map(bool, outcomes)), "fits:", Counter(v[0] for each in outcomes for v in each))
    faults = [(seed, *v) for seed, each in enumerate(outcomes) for v in each if v[0] in FAULTS]
    print(*faults, sep="\n")
    sys.exit(bool(faults))
