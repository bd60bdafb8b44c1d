"""Entropic transport between points: the `empirical_*` functions of `ot.bregman`."""

from typing import Any

import numpy as np

from sluice import _errors, _inputs, _problem
from sluice.pot import _entropic, _solving, utils
from sluice.pot._array_type import ArrayType
from sluice.pot._solving import Solver, iteration_limit

_empirical_names = _errors.naming(
    max_iter="numIterMax", tol="stopThr", potentials_init="warmstart", X_a="X_s", X_b="X_t"
)


@_empirical_names
def empirical_sinkhorn(
    X_s: Any,
    X_t: Any,
    reg: float,
    a: Any = None,
    b: Any = None,
    metric: Any = "sqeuclidean",
    numIterMax: int = 10000,
    stopThr: float = 1e-9,
    isLazy: bool = False,
    batchSize: int = 100,
    verbose: bool = False,
    log: bool = False,
    warn: bool = True,
    warmstart: Any = None,
    **kwargs: Any,
) -> Any:
    """As `sinkhorn`, between points. With `isLazy` it gives log u and log v in place of a plan."""
    solver = Solver(iteration_limit(numIterMax, 10000), stopThr, verbose, warn, log)
    _inputs.refuse(kwargs if isLazy else (), batchSize=batchSize != 100)
    solved = _on_points(X_s, X_t, reg, a, b, metric, solver, warmstart, kwargs)
    if not isLazy:
        return solved.plan()
    details = solved.lazy_log()
    return (details["u"], details["v"], details) if log else (details["u"], details["v"])


@_empirical_names
def empirical_sinkhorn2(
    X_s: Any,
    X_t: Any,
    reg: float,
    a: Any = None,
    b: Any = None,
    metric: Any = "sqeuclidean",
    numIterMax: int = 10000,
    stopThr: float = 1e-9,
    isLazy: bool = False,
    batchSize: int = 100,
    verbose: bool = False,
    log: bool = False,
    warn: bool = True,
    warmstart: Any = None,
    **kwargs: Any,
) -> Any:
    """As `sinkhorn2`, between points. It makes no dense plan."""
    solver = Solver(iteration_limit(numIterMax, 10000), stopThr, verbose, warn, log)
    _inputs.refuse(kwargs if isLazy else (), batchSize=batchSize != 100)
    solved = _on_points(X_s, X_t, reg, a, b, metric, solver, warmstart, kwargs)
    return (solved.cost()[0], solved.lazy_log()) if isLazy and log else solved.cost()


def empirical_sinkhorn_divergence(
    X_s: Any,
    X_t: Any,
    reg: float,
    a: Any = None,
    b: Any = None,
    metric: Any = "sqeuclidean",
    numIterMax: int = 10000,
    stopThr: float = 1e-9,
    verbose: bool = False,
    log: bool = False,
    warn: bool = True,
    warmstart: Any = None,
    **kwargs: Any,
) -> Any:
    """POT's divergence: W(a, b) − ½ W(a, a) − ½ W(b, b), or 0 if that is negative.

    W is the transport cost without the entropy. `solve_sample(..., debias=True)` gives the
    divergence that includes it.
    """
    u, v = (None, None) if warmstart is None else _solving.start_pair(warmstart)
    terms = {"ab": (X_s, X_t, a, b, u, v), "a": (X_s, X_s, a, a, u, u), "b": (X_t, X_t, b, b, v, v)}
    details = {}
    for name, (x, y, x_weights, y_weights, f, g) in terms.items():
        answer = empirical_sinkhorn2(
            x,
            y,
            reg,
            x_weights,
            y_weights,
            metric,
            numIterMax,
            stopThr,
            verbose=verbose,
            log=log,
            warn=warn,
            warmstart=None if warmstart is None else (f, g),
            **kwargs,
        )
        details[f"sinkhorn_loss_{name}"], details[f"log_sinkhorn_{name}"] = (
            answer if log else (answer, None)
        )
    between, within_a, within_b = (float(details[f"sinkhorn_loss_{name}"]) for name in terms)
    value = ArrayType.promoted(X_s, X_t, a, b)(np.maximum(between - (within_a + within_b) / 2, 0))
    return (value, details) if log else value


def _on_points(
    x: Any,
    y: Any,
    reg: Any,
    a: Any,
    b: Any,
    metric: Any,
    solver: Solver,
    warmstart: Any,
    kwargs: dict[str, Any],
) -> _entropic.Solved:
    method = kwargs.pop("method", "sinkhorn")
    _inputs.refuse(kwargs)
    if utils.engine_has(metric):
        problem = _problem.from_points(x, y, a, b, metric=metric)
    else:
        problem = _problem.from_matrix(utils.dist(x, y, metric), a, b)
    as_type = ArrayType.promoted(x, y, a, b)
    problems = [_solving.balanced(problem)]
    return _entropic.solve(problems, False, reg, method, solver, warmstart, as_type)
