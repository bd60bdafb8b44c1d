"""The functions that solve transport problems."""

import functools
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import jpype
from numpy.typing import ArrayLike

from sluice import _errors, _options, _problem
from sluice._errors import UnsupportedError, translated
from sluice._jvm import java
from sluice._request import as_pot_poses
from sluice._result import Result

_GRADIENTS = ("autodiff", "envelope", "last_step", "detach")


@translated
def solve(
    M: Any,
    a: ArrayLike | None = None,
    b: ArrayLike | None = None,
    reg: float | None = None,
    c: None = None,
    reg_type: str = "KL",
    unbalanced: float | Sequence[float] | None = None,
    unbalanced_type: str = "KL",
    method: str | None = None,
    n_threads: int | None = None,
    max_iter: int | None = None,
    plan_init: None = None,
    potentials_init: tuple[ArrayLike, ArrayLike] | None = None,
    tol: float | None = None,
    verbose: bool = False,
    grad: str = "autodiff",
    *,
    partial: float | str | None = None,
    time_limit: float | None = None,
    backend: str = "auto",
    device: int | None = None,
) -> Result:
    """Solves transport under a cost matrix, as POT's `ot.solve` does.

    Args:
        M: The n × m costs, dense or sparse. inf forbids a pair, as does leaving it out of a sparse
            matrix.
        a, b: The masses of the sources and the targets. By default they are equal, with total 1.
        reg: The weight of the regulariser. None or 0 is exact transport.
        reg_type: "KL", relative to a ⊗ b, or "entropy".
        unbalanced: The weight of a penalty in place of the marginals, or one for each side.
        unbalanced_type: "KL" or "TV".
        method: A solver's name, such as "sinkhorn_log" or "pipgd". None picks the fastest.
        n_threads: The number of threads. None is every core.
        max_iter: The most iterations of the solver that runs.
        potentials_init: The `potentials` of a similar problem, to start from.
        tol: The largest marginal error and relative gap that count as converged. None is 1e-6.
        verbose: Whether to print the progress.
        partial: The mass to move, with a and b as capacities, or "max" for the smaller total.
        time_limit: The seconds after which to stop with the answer so far.
        backend, device: "auto", "cpu" or "cuda", and the number of a GPU.
        c, plan_init: Not supported.
        grad: As in POT, it changes nothing for arrays. For gradients, see `sluice.torch`.

    Warns with a ConvergenceWarning unless the result has converged.
    """
    _refuse_unsupported(grad, c=c is not None, plan_init=plan_init is not None)
    problem = _problem.from_matrix(M, a, b)
    problem = _problem.with_terms(problem, reg, reg_type, unbalanced, unbalanced_type, partial)
    options = _options.options(
        method, n_threads, max_iter, tol, verbose, time_limit, backend, device
    )
    request = as_pot_poses(problem, options, potentials_init)
    return run(request.problem, request.options, scale=request.scale)


@translated
def solve_sample(
    X_a: Any,
    X_b: Any,
    a: ArrayLike | None = None,
    b: ArrayLike | None = None,
    metric: str = "sqeuclidean",
    reg: float | None = None,
    c: None = None,
    reg_type: str = "KL",
    unbalanced: float | Sequence[float] | None = None,
    unbalanced_type: str = "KL",
    lazy: bool = False,
    batch_size: None = None,
    method: str | None = None,
    n_threads: int | None = None,
    max_iter: int | None = None,
    plan_init: None = None,
    rank: int = 100,
    scaling: float = 0.95,
    potentials_init: tuple[ArrayLike, ArrayLike] | None = None,
    X_init: None = None,
    tol: float | None = None,
    verbose: bool = False,
    grad: str = "autodiff",
    random_state: None = None,
    debias: bool = False,
    n_projections: int = 50,
    projections: None = None,
    scaler: None = None,
    *,
    power: float = 1.0,
    partial: float | str | None = None,
    time_limit: float | None = None,
    backend: str = "auto",
    device: int | None = None,
) -> Result:
    """Solves transport between two sets of points, as POT's `ot.solve_sample` does.

    Args:
        X_a, X_b: The sources and the targets, one in each row.
        metric: "sqeuclidean", "euclidean", "cityblock", "cosine", "chebyshev" or "haversine".
        power: The cost is the metric to this power.
        lazy: Every result is lazy: it makes a dense plan only when `plan` is read.
        debias: Whether `value` and its bounds are those of the Sinkhorn divergence.

    The arguments of `solve` mean the same here. Those of POT's approximate methods, such as
    `rank`, are not supported.
    """
    _refuse_unsupported(
        grad,
        c=c is not None,
        batch_size=batch_size is not None,
        plan_init=plan_init is not None,
        rank=rank != 100,
        scaling=scaling != 0.95,
        X_init=X_init is not None,
        random_state=random_state is not None,
        n_projections=n_projections != 50,
        projections=projections is not None,
        scaler=scaler is not None,
    )
    if isinstance(debias, str):
        raise UnsupportedError(f"debias={debias!r} is not supported: use True or False")
    problem = _problem.from_points(X_a, X_b, a, b, metric=metric, power=power)
    problem = _problem.with_terms(problem, reg, reg_type, unbalanced, unbalanced_type, partial)
    options = _options.options(
        method, n_threads, max_iter, tol, verbose, time_limit, backend, device
    )
    request = as_pot_poses(problem, options, potentials_init)
    if debias:
        loss = divergence(request.problem, request.options)
        return Result(loss.result(), request.scale, loss)
    return run(request.problem, request.options, scale=request.scale)


def _refuse_unsupported(grad: str, **is_given: bool) -> None:
    if grad not in _GRADIENTS:
        raise ValueError(f"grad is {grad!r}, but must be one of {', '.join(_GRADIENTS)}")
    for name, given in is_given.items():
        if given:
            raise UnsupportedError(f"Sluice does not support the argument {name}: leave it out")


def run(problem: Any, options: Any, *, warn: bool = True, scale: float = 1.0) -> Result:
    """Solves a Java Problem with Java Options."""
    result = _calls().solve(problem, options)
    if warn:
        _errors.warn_unless_converged(result)
    return Result(result, scale)


def divergence(problem: Any, options: Any, *, warn: bool = True) -> Any:
    """The Java Divergence between a problem's two measures."""
    loss = _calls().divergence(problem, options)
    if warn:
        _errors.warn_unless_converged(loss, "the divergence")
    return loss


@functools.cache
def _calls() -> Any:
    # Running any Python code lets the main thread handle its signals.
    handle_signals = jpype.JProxy(java("java.lang.Runnable"), {"run": lambda: None})
    return java("python.InterruptibleCalls")(handle_signals)
