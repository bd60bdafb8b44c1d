"""Entropic transport, as in `ot.bregman`.

POT's methods all converge to one plan, so each name gets Sluice's fastest solver. The name decides
the keys of the log and the units of `warmstart`.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from sluice import _errors, _inputs, _problem
from sluice._arrays import Floats
from sluice._result import Result
from sluice.pot import _missing, _solving, utils
from sluice.pot._array_type import ArrayType
from sluice.pot._barycenter import (
    barycenter,
    barycenter_debiased,
    barycenter_sinkhorn,
    convolutional_barycenter2d,
    convolutional_barycenter2d_debiased,
)
from sluice.pot._free_barycenter import free_support_sinkhorn_barycenter
from sluice.pot._solving import Solver, iteration_limit

__all__ = [
    "barycenter",
    "barycenter_debiased",
    "barycenter_sinkhorn",
    "convolutional_barycenter2d",
    "convolutional_barycenter2d_debiased",
    "empirical_sinkhorn",
    "empirical_sinkhorn2",
    "empirical_sinkhorn_divergence",
    "free_support_sinkhorn_barycenter",
    "greenkhorn",
    "sinkhorn",
    "sinkhorn2",
    "sinkhorn_epsilon_scaling",
    "sinkhorn_knopp",
    "sinkhorn_log",
    "sinkhorn_stabilized",
]
__getattr__ = _missing.names(__name__)

_pots_names = _errors.naming(max_iter="numItermax", tol="stopThr", potentials_init="warmstart")
_empirical_names = _errors.naming(
    max_iter="numIterMax", tol="stopThr", potentials_init="warmstart", X_a="X_s", X_b="X_t"
)

_LOG_KEYS = {
    "sinkhorn": ("err", "niter", "u", "v"),
    "sinkhorn_log": ("err", "niter", "log_u", "log_v", "u", "v"),
    "greenkhorn": ("u", "v", "n_iter"),
    "sinkhorn_stabilized": ("err", "n_iter", "logu", "logv", "alpha", "beta", "warmstart"),
    "sinkhorn_epsilon_scaling": ("err", "alpha", "beta", "warmstart", "niter"),
}


class _Omitted(int):
    """A default that equals POT's False, and can be told from a False that the caller wrote."""

    def __repr__(self) -> str:
        return "False"


_OMITTED: Any = _Omitted()


@_pots_names
def sinkhorn(
    a: Any,
    b: Any,
    M: Any,
    reg: float,
    method: str = "sinkhorn",
    numItermax: int = 1000,
    stopThr: float = 1e-9,
    verbose: bool = False,
    log: bool = False,
    warn: bool = True,
    warmstart: Any = None,
    **kwargs: Any,
) -> Any:
    """The entropic plan, or the transport cost for each column of b. Empty weights are equal ones.

    A `numItermax` below the default limits Sluice's own iterations, and any other asks for
    convergence. `stopThr` bounds the relative marginal error and gap. In the log, the plan is
    diag(u) exp(−M / reg) diag(v), and `warmstart` is (log u, log v).
    """
    _inputs.refuse(kwargs)
    solver = Solver(iteration_limit(numItermax, 1000), stopThr, verbose, warn, log)
    return _on_matrix(a, b, M, reg, method, solver, warmstart).plan()


@_pots_names
def sinkhorn2(
    a: Any,
    b: Any,
    M: Any,
    reg: float,
    method: str = "sinkhorn",
    numItermax: int = 1000,
    stopThr: float = 1e-9,
    verbose: bool = False,
    log: bool = False,
    warn: bool = _OMITTED,
    warmstart: Any = None,
    **kwargs: Any,
) -> Any:
    """The transport cost of the plan of `sinkhorn`, without its entropy.

    Unlike POT's, it warns of a solve that did not converge unless you write `warn=False`.
    """
    _inputs.refuse(kwargs)
    warn = warn is _OMITTED or warn
    solver = Solver(iteration_limit(numItermax, 1000), stopThr, verbose, warn, log)
    return _on_matrix(a, b, M, reg, method, solver, warmstart).cost()


def sinkhorn_knopp(
    a: Any,
    b: Any,
    M: Any,
    reg: float,
    numItermax: int = 1000,
    stopThr: float = 1e-9,
    verbose: bool = False,
    log: bool = False,
    warn: bool = True,
    warmstart: Any = None,
    **kwargs: Any,
) -> Any:
    """`sinkhorn` with its default method."""
    _inputs.refuse(kwargs)
    return sinkhorn(a, b, M, reg, "sinkhorn", numItermax, stopThr, verbose, log, warn, warmstart)


def sinkhorn_log(
    a: Any,
    b: Any,
    M: Any,
    reg: float,
    numItermax: int = 1000,
    stopThr: float = 1e-9,
    verbose: bool = False,
    log: bool = False,
    warn: bool = True,
    warmstart: Any = None,
    **kwargs: Any,
) -> Any:
    """As `sinkhorn`. The log adds `log_u` and `log_v`, and each column of b has its own start."""
    _inputs.refuse(kwargs)
    method = "sinkhorn_log"
    return sinkhorn(a, b, M, reg, method, numItermax, stopThr, verbose, log, warn, warmstart)


@_pots_names
def greenkhorn(
    a: Any,
    b: Any,
    M: Any,
    reg: float,
    numItermax: int = 10000,
    stopThr: float = 1e-9,
    verbose: bool = False,
    log: bool = False,
    warn: bool = True,
    warmstart: Any = None,
) -> Any:
    """As `sinkhorn`. The log has `u`, `v` and `n_iter`."""
    solver = Solver(iteration_limit(numItermax, 10000), stopThr, verbose, warn, log)
    return _on_matrix(a, b, M, reg, "greenkhorn", solver, warmstart).plan()


def sinkhorn_stabilized(
    a: Any,
    b: Any,
    M: Any,
    reg: float,
    numItermax: int = 1000,
    tau: float = 1e3,
    stopThr: float = 1e-9,
    warmstart: Any = None,
    verbose: bool = False,
    print_period: int = 20,
    log: bool = False,
    warn: bool = True,
    **kwargs: Any,
) -> Any:
    """As `sinkhorn`. `warmstart` is the log's `alpha` and `beta`: reg times log u and log v."""
    _inputs.refuse(kwargs, tau=tau != 1e3, print_period=print_period != 20)
    method = "sinkhorn_stabilized"
    return sinkhorn(a, b, M, reg, method, numItermax, stopThr, verbose, log, warn, warmstart)


@_pots_names
def sinkhorn_epsilon_scaling(
    a: Any,
    b: Any,
    M: Any,
    reg: float,
    numItermax: int = 100,
    epsilon0: float = 1e4,
    numInnerItermax: int = 100,
    tau: float = 1e3,
    stopThr: float = 1e-9,
    warmstart: Any = None,
    verbose: bool = False,
    print_period: int = 10,
    log: bool = False,
    warn: bool = True,
    **kwargs: Any,
) -> Any:
    """As `sinkhorn_stabilized`. The solver chooses its own schedule."""
    _inputs.refuse(
        kwargs,
        epsilon0=epsilon0 != 1e4,
        numInnerItermax=numInnerItermax != 100,
        tau=tau != 1e3,
        print_period=print_period != 10,
    )
    solver = Solver(iteration_limit(numItermax, 100), stopThr, verbose, warn, log)
    return _on_matrix(a, b, M, reg, "sinkhorn_epsilon_scaling", solver, warmstart).plan()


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


@dataclass(frozen=True)
class _Solved:
    """The results for b, or for each of its columns, in the forms that POT returns."""

    results: list[Result]
    has_columns: bool
    reg: float
    method: str
    solver: Solver
    as_type: ArrayType

    def plan(self) -> Any:
        if self.has_columns:
            return self.cost()
        return self._logged(self.as_type(self.results[0].plan))

    def cost(self) -> Any:
        return self._logged(self.as_type(self._stacked([r.value_linear for r in self.results])))

    def lazy_log(self) -> dict[str, Any]:
        (result,) = self.results
        u, v = map(self.as_type, _log_scalings(result))
        progress = {"err": self.solver.errors, "niter": result.iterations}
        return {**progress, "u": u, "v": v, "lazy_plan": result.lazy_plan}

    def _stacked(self, parts: Any) -> Any:
        return _solving.stacked(parts, self.has_columns)

    def _logged(self, answer: Any) -> Any:
        if not self.solver.traces:
            return answer
        log_u, log_v = map(self._stacked, zip(*map(_log_scalings, self.results), strict=True))
        with np.errstate(over="ignore"):
            arrays = {"u": np.exp(log_u), "v": np.exp(log_v)}
        arrays.update(log_u=log_u, log_v=log_v, logu=log_u, logv=log_v)
        arrays.update(alpha=self.reg * log_u, beta=self.reg * log_v)
        details = {key: self.as_type(array) for key, array in arrays.items()}
        iterations = max(result.iterations for result in self.results)
        details.update(err=self.solver.errors, niter=iterations, n_iter=iterations)
        details["warmstart"] = (details["alpha"], details["beta"])
        keys = _LOG_KEYS[self.method]
        if self.has_columns and self.method == "sinkhorn_log":
            keys = ("log_u", "log_v", "u", "v")
        return answer, {key: details[key] for key in keys}


def _log_scalings(result: Result) -> tuple[Floats, Floats]:
    """log u and log v. Equal means keep u and v in range for as long as possible."""
    log_u, log_v = result.potentials
    finite_u, finite_v = log_u[np.isfinite(log_u)], log_v[np.isfinite(log_v)]
    shift = (finite_v.mean() - finite_u.mean()) / 2 if finite_u.size and finite_v.size else 0
    return log_u + shift, log_v - shift


def _on_matrix(
    a: Any, b: Any, M: Any, reg: Any, method: str, solver: Solver, warmstart: Any
) -> _Solved:
    problems = _solving.for_each_column(M, a, b, _solving.balanced)
    as_type = ArrayType.promoted(a, b, M)
    return _solve(problems, _solving.has_columns(b), reg, method, solver, warmstart, as_type)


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
) -> _Solved:
    method = kwargs.pop("method", "sinkhorn")
    _inputs.refuse(kwargs)
    if utils.engine_has(metric):
        problem = _problem.from_points(x, y, a, b, metric=metric)
    else:
        problem = _problem.from_matrix(utils.dist(x, y, metric), a, b)
    as_type = ArrayType.promoted(x, y, a, b)
    return _solve([_solving.balanced(problem)], False, reg, method, solver, warmstart, as_type)


def _solve(
    problems: list[Any],
    has_columns: bool,
    reg: Any,
    method: str,
    solver: Solver,
    warmstart: Any,
    as_type: ArrayType,
) -> _Solved:
    method = _problem.choice(method, "method", tuple(_LOG_KEYS))
    reg = _inputs.positive(reg, "reg")
    if warmstart is not None and "alpha" in _LOG_KEYS[method]:
        warmstart = [potential / reg for potential in _solving.start_pair(warmstart)]
    if warmstart is not None and has_columns and method == "sinkhorn_log":
        if not (hasattr(warmstart, "__len__") and len(warmstart) == len(problems)):
            raise ValueError("for sinkhorn_log, warmstart must have a pair for each column of b")
        starts = list(warmstart)
    else:
        starts = _solving.starts_by_column(warmstart, len(problems))
    posed = [_problem.with_terms(each, reg, "entropy") for each in problems]
    return _Solved(solver.solve_all(posed, starts), has_columns, reg, method, solver, as_type)
