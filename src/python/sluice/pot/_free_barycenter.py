"""Barycenters with free points, as in `ot.lp` and `ot.bregman`."""

from typing import Any

from sluice import _arrays, _errors, _free_barycenter, _inputs
from sluice.pot._array_type import ArrayType
from sluice.pot._outer import OuterLoop
from sluice.pot._solving import iteration_limit

_pots_names = _errors.naming(
    X_a_list="measures_locations",
    a_list="measures_weights",
    X_b_init="X_init",
    max_iter="numItermax",
    tol="stopThr",
    n_threads="numThreads",
    method="",
)
_INNER_LIMIT = 1000


@_pots_names
def free_support_barycenter(
    measures_locations: Any,
    measures_weights: Any,
    X_init: Any,
    b: Any = None,
    weights: Any = None,
    numItermax: int = 100,
    stopThr: float = 1e-7,
    verbose: bool = False,
    log: bool | None = None,
    numThreads: int | str = 1,
) -> Any:
    """The points of a locally optimal barycenter, searched from X_init, whose masses are b.

    `stopThr` bounds the stationarity: the mean square of the points' next move, relative to the
    transport cost. The log's `displacement_square_norms` lists it for each step.
    """
    problem = _free_barycenter.posed(measures_locations, measures_weights, X_init, b, weights)
    limit = iteration_limit(numItermax, 100)
    return _solved(
        problem, OuterLoop(limit, stopThr, verbose, bool(log), threads=numThreads), X_init
    )


@_pots_names
def free_support_sinkhorn_barycenter(
    measures_locations: Any,
    measures_weights: Any,
    X_init: Any,
    reg: float,
    b: Any = None,
    weights: Any = None,
    numItermax: int = 100,
    numInnerItermax: int = 1000,
    stopThr: float = 1e-7,
    verbose: bool = False,
    log: bool | None = None,
    **kwargs: Any,
) -> Any:
    """As `free_support_barycenter`, with entropic plans. Each of them is solved to convergence."""
    warn = kwargs.pop("warn", True)
    inner_limit = _inputs.number(numInnerItermax, "numInnerItermax")
    _inputs.refuse(kwargs, numInnerItermax=not inner_limit >= _INNER_LIMIT)
    problem = _free_barycenter.posed(measures_locations, measures_weights, X_init, b, weights)
    loop = OuterLoop(iteration_limit(numItermax, 100), stopThr, verbose, bool(log), warn)
    return _solved(problem.epsilon(_inputs.positive(reg, "reg")), loop, X_init)


def _solved(problem: Any, loop: OuterLoop, X_init: Any) -> Any:
    points = ArrayType.promoted(X_init)(_arrays.to_numpy(loop.free_barycenter(problem).points()))
    return (points, {"displacement_square_norms": loop.errors}) if loop.traces else points
