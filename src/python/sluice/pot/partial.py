"""Transport of a part of the mass, as in `ot.partial`."""

import math
from typing import Any

import numpy as np

from sluice import _arrays, _errors, _inputs, _problem, _request
from sluice.pot import _exact, _missing, _solving
from sluice.pot._array_type import ArrayType

__all__ = [
    "entropic_partial_wasserstein",
    "entropic_partial_wasserstein_logscale",
    "partial_wasserstein",
    "partial_wasserstein2",
    "partial_wasserstein_lagrange",
]
__getattr__ = _missing.names(__name__)

_exact_names = _errors.naming(max_iter="numItermax", tol="", n_threads="numThreads", partial="m")


@_exact_names
def partial_wasserstein(
    a: Any,
    b: Any,
    M: Any,
    m: float | None = None,
    nb_dummies: int = 1,
    log: bool = False,
    **kwargs: Any,
) -> Any:
    """The cheapest plan of total m whose sums are at most a and b. None is the smaller total.

    The keywords may be `numItermax` and `numThreads`. The log is that of `emd`, and has the cost
    as `partial_w_dist` too if m is given.
    """
    solver = _exact_solver(nb_dummies, kwargs)
    problem = _problem.from_matrix(M, a, b)
    as_type = ArrayType.of_first(a, b, M)
    if mass := _mass(problem, m):
        result = solver.solve(_problem.with_terms(problem, partial=mass))
        plan, details = _exact.plan(result, as_type, M), _exact.log(result, as_type)
    else:
        plan = as_type(_no_plan(problem))
        u, v = (as_type(np.zeros(size)) for size in plan.shape)
        details = {"cost": 0.0, "u": u, "v": v, "warning": None, "result_code": 1}
    if m is not None:
        details["partial_w_dist"] = ArrayType.promoted(a, b, M)(details["cost"])
    return (plan, details) if log else plan


def partial_wasserstein2(
    a: Any,
    b: Any,
    M: Any,
    m: float | None = None,
    nb_dummies: int = 1,
    log: bool = False,
    **kwargs: Any,
) -> Any:
    """The cost of the plan of `partial_wasserstein`. The log adds that plan as `T`."""
    plan, details = partial_wasserstein(a, b, M, m, nb_dummies, True, **kwargs)
    cost = ArrayType.promoted(a, b, M)(details["cost"])
    return (cost, {**details, "T": plan}) if log else cost


@_exact_names
def partial_wasserstein_lagrange(
    a: Any,
    b: Any,
    M: Any,
    reg_m: float | None = None,
    nb_dummies: int = 1,
    log: bool = False,
    **kwargs: Any,
) -> Any:
    """The plan that minimises ⟨M − reg_m, P⟩ with sums of at most a and b.

    With no `reg_m` it moves the smaller total. Otherwise the log's `u` and `v` end with the
    potential of a reservoir, which takes the mass that stays.
    """
    if reg_m is None:
        return partial_wasserstein(a, b, M, None, nb_dummies, log, **kwargs)
    solver = _exact_solver(nb_dummies, kwargs)
    reward = _inputs.number(reg_m, "reg_m")
    if not math.isfinite(reward):
        raise ValueError(f"reg_m is {reward}, but must be finite")
    costs = _solving.dense_costs(M, "if reg_m is given")
    sources, targets = _request.weights(_problem.from_matrix(M, a, b))
    # A total-variation penalty would not do: where a cost is 0 or less, it can overfill a point.
    with_reservoirs = _problem.from_matrix(
        np.pad(costs - reward, (0, 1)),
        np.append(sources, targets.sum()),
        np.append(targets, sources.sum()),
    )
    result = solver.solve(with_reservoirs)
    plan, as_type = result.plan[:-1, :-1].copy(), ArrayType.of_first(M, a, b)
    if not log:
        return as_type(plan)
    cost = as_type(_solving.cost_of(plan, costs))
    return as_type(plan), {**_exact.log(result, as_type), "cost": cost}


@_errors.naming(max_iter="numItermax", tol="stopThr", partial="m")
def entropic_partial_wasserstein(
    a: Any,
    b: Any,
    M: Any,
    reg: float,
    m: float | None = None,
    method: str = "sinkhorn",
    numItermax: int = 1000,
    stopThr: float = 1e-100,
    verbose: bool = False,
    log: bool = False,
) -> Any:
    """As `partial_wasserstein`, with reg Σ P log P. Both methods get Sluice's fastest solver.

    The log has the errors `err`, and the transport cost as `partial_w_dist`.
    """
    _problem.choice(method, "method", ("sinkhorn", "sinkhorn_log"))
    reg = _inputs.positive(reg, "reg")
    limit = _solving.iteration_limit(numItermax, 1000)
    solver = _solving.Solver(limit, stopThr, verbose, traces=log)
    problem = _problem.from_matrix(M, a, b)
    if mass := _mass(problem, m):
        result = solver.solve(_problem.with_terms(problem, reg, "entropy", partial=mass))
        plan, cost = result.plan, result.value_linear
    else:
        plan, cost = _no_plan(problem), 0.0
    as_type = ArrayType.promoted(a, b, M)
    details = {"err": solver.errors, "partial_w_dist": as_type(cost)}
    return (as_type(plan), details) if log else as_type(plan)


def entropic_partial_wasserstein_logscale(
    a: Any,
    b: Any,
    M: Any,
    reg: float,
    m: float | None = None,
    numItermax: int = 1000,
    stopThr: float = 1e-100,
    verbose: bool = False,
    log: bool = False,
) -> Any:
    """The same as `entropic_partial_wasserstein`, which is stable at any reg."""
    settings = (numItermax, stopThr, verbose, log)
    return entropic_partial_wasserstein(a, b, M, reg, m, "sinkhorn_log", *settings)


def _exact_solver(nb_dummies: int, kwargs: dict[str, Any]) -> _solving.Solver:
    _inputs.refuse(kwargs.keys() - {"numItermax", "numThreads"}, nb_dummies=nb_dummies != 1)
    return _exact.solver(**kwargs)


def _mass(problem: Any, m: Any) -> float | str:
    """The mass as `sluice.solve` takes it, or 0."""
    if m is None:
        return "max"
    mass, most = _inputs.number(m, "m"), min(float(w.sum()) for w in _request.weights(problem))
    # A total that the caller summed in single precision may be a little over ours.
    if not 0 <= mass <= most * (1 + _solving.SAME_TOTAL):
        raise ValueError(f"m is {mass}, but must be from 0 to the smaller total, {most}")
    return "max" if mass >= most else mass


def _no_plan(problem: Any) -> _arrays.Floats:
    return np.zeros((int(problem.cost().rows()), int(problem.cost().columns())))
