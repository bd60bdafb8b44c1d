"""Entropic transport, as in `ot.bregman`.

POT's methods all converge to one plan, so each name gets Sluice's fastest solver. The name decides
the keys of the log and the units of `warmstart`.
"""

from typing import Any

from sluice import _errors, _inputs
from sluice.pot import _entropic, _missing, _solving
from sluice.pot._array_type import ArrayType
from sluice.pot._barycenter import (
    barycenter,
    barycenter_debiased,
    barycenter_sinkhorn,
    convolutional_barycenter2d,
    convolutional_barycenter2d_debiased,
)
from sluice.pot._empirical import (
    empirical_sinkhorn,
    empirical_sinkhorn2,
    empirical_sinkhorn_divergence,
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


def _on_matrix(
    a: Any, b: Any, M: Any, reg: Any, method: str, solver: Solver, warmstart: Any
) -> _entropic.Solved:
    problems = _solving.for_each_column(M, a, b, _solving.balanced)
    as_type = ArrayType.promoted(a, b, M)
    return _entropic.solve(
        problems, _solving.has_columns(b), reg, method, solver, warmstart, as_type
    )
