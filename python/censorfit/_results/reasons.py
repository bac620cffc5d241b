"""Why a fit ended as it did, in words."""

from .._base.status import Status
from .._families import GEV
from .model import Model

_MEANINGS = {
    Status.OK: "there is an estimate",
    Status.OUTSIDE_SUPPORT: "the estimate puts an observed value outside the support",
    Status.LOCAL_MAXIMUM: "this is the highest interior maximum, but a limit fits better",
    Status.NO_ROOT: "the closed form has no positive root for the scale; try method='mle'",
    Status.NO_MAXIMUM: "the likelihood has no finite maximum",
    Status.DEGENERATE: "all values are equal, so there is no spread to estimate",
    Status.INVALID_DATA: "the data are impossible under the known parameters",
    Status.NUMERICAL_FAILURE: "double precision cannot resolve an estimate for this sample",
}
# In the order of RunOff in estimator.hpp.
_RUN_OFFS = (
    "",
    "the shape runs off to 0",
    "the shape runs off to infinity",
    "loc runs off to minus infinity",
    "loc runs off to infinity",
    "the scale runs off to 0",
    "the scale runs off to infinity",
    "it rises as an end of the support closes in on an observed value",
)
_SHAPE_DOWN, _SHAPE_UP, _SUPPORT_EDGE, _FLAT_RIDGE = 1, 2, 7, 8
_GEV_RUN_OFFS = {
    _SHAPE_DOWN: "the shape runs off to c = -infinity (xi = +infinity)",
    _SHAPE_UP: "the shape runs past c = 1 (xi = -1)",
}
NO_FAILURE = (
    "the data hold no failure, so there is no estimate; scale_lower_bound gives a bound for a "
    "known shape"
)


def _way(run_off: int, model: Model) -> str:
    if run_off not in (_SHAPE_DOWN, _SHAPE_UP):
        return _RUN_OFFS[run_off]
    if isinstance(model.family, GEV):
        return _GEV_RUN_OFFS[run_off]
    if model.has_plain_shape:
        return _RUN_OFFS[run_off]
    which = "the shape" if len(model.family.shapes) == 1 else "a shape"
    return f"it keeps rising as {which} {'falls' if run_off == _SHAPE_DOWN else 'grows'}"


def reason(status: Status, run_off: int, model: Model) -> str:
    if run_off == _FLAT_RIDGE:
        return (
            "the likelihood has no single maximum: it is level along a ridge, because the data "
            "have too few distinct bounds to tell the parameters apart; give one of them as known"
        )
    if status == Status.NO_ROOT and model.method == "lmoments":
        return "no member of the family has the sample's L-moments; try method='mle'"
    way = _way(run_off, model)
    words = f"{_MEANINGS[status]}: {way}" if way else _MEANINGS[status]
    if model.method == "mps":
        return words.replace("the likelihood", "the product of spacings")
    if status == Status.NO_MAXIMUM and (run_off == _SUPPORT_EDGE or model.has_moving_end):
        return f"{words}; method='mps' stays bounded at an end of the support"
    return words
