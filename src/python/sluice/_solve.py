"""The functions that solve transport problems."""

import functools
import inspect
from collections.abc import Iterable, Mapping, Sequence
from operator import itemgetter
from types import SimpleNamespace
from typing import Any

import jpype
from numpy.typing import ArrayLike

from sluice import _arrays, _errors, _inputs, _jvm, _options, _problem
from sluice._errors import UnsupportedError, translated
from sluice._jvm import java
from sluice._request import Request, as_pot_poses
from sluice._result import Result

_GRADIENTS = ("autodiff", "envelope", "last_step", "detach")
# In the order of the arguments of `_problem.with_terms` and of `_options.options`.
_terms = itemgetter("reg", "reg_type", "unbalanced", "unbalanced_type", "partial")
_settings = itemgetter(
    "method", "n_threads", "max_iter", "tol", "verbose", "time_limit", "backend", "device"
)
# POT's arguments that must keep their defaults.
_UNSUPPORTED = {
    **dict.fromkeys(("c", "plan_init", "batch_size", "X_init", "random_state")),
    **dict.fromkeys(("projections", "scaler")),
    "rank": 100,
    "scaling": 0.95,
    "n_projections": 50,
}

_signature = functools.cache(inspect.signature)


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
    return _solve(locals())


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
    return _solve(locals())


@translated
def solve_all(problems: Iterable[Any], **shared: Any) -> list[Result]:
    """Solves many problems in one call, on all cores and GPUs, and returns the results in order.

    Args:
        problems: Each is a cost matrix, a tuple of the first arguments of `solve`, as in
            (M, a, b), or a dict of the arguments of `solve` or of `solve_sample`.
        shared: Arguments for every problem whose dict does not give its own.
    """
    if isinstance(problems, Mapping | str) or not isinstance(problems, Iterable):
        raise ValueError(f"problems is a {type(problems).__name__}, but must be a list")
    requests = []
    for index, problem in enumerate(problems):
        try:
            requests.append(_listed_request(problem, shared))
        except (TypeError, ValueError) as error:
            error.args = (f"problem {index}: {error}",)
            raise
    return run_all(requests)


@translated
def _listed_request(problem: Any, shared: Mapping[str, Any]) -> Request:
    if isinstance(problem, Mapping):
        function = solve_sample if "X_a" in problem or "X_b" in problem else solve
        bound = _signature(function).bind(**{**shared, **problem})
    else:
        first = problem if isinstance(problem, tuple) else (problem,)
        bound = _signature(solve).bind(*first, **shared)
    bound.apply_defaults()
    if bound.arguments.get("debias"):
        raise UnsupportedError("solve_all does not support debias: call solve_sample")
    return _request(bound.arguments)


def _solve(arguments: Mapping[str, Any]) -> Result:
    request = _request(arguments)
    if arguments.get("debias"):
        loss = divergence(request.problem, request.options)
        return Result(loss.result(), request.scale, loss)
    return run_once(request)


def _request(given: Mapping[str, Any]) -> Request:
    """Reads the arguments of `solve` or of `solve_sample`."""
    _refuse_unsupported(given)
    a, b = given["a"], given["b"]
    if "M" in given:
        problem = _problem.from_matrix(given["M"], a, b)
    else:
        metric, power = given["metric"], given["power"]
        problem = _problem.from_points(given["X_a"], given["X_b"], a, b, metric=metric, power=power)
    problem = _problem.with_terms(problem, *_terms(given))
    options = _options.options(*_settings(given))
    if given["unbalanced"] is None and given["potentials_init"] is None:
        return Request(problem, options)
    return as_pot_poses(problem, options, given["potentials_init"])


def _refuse_unsupported(given: Mapping[str, Any]) -> None:
    if given["grad"] not in _GRADIENTS:
        raise ValueError(f"grad is {given['grad']!r}, but must be one of {', '.join(_GRADIENTS)}")
    if isinstance(given.get("debias"), str):
        raise UnsupportedError(f"debias={given['debias']!r} is not supported: use True or False")
    for name, default in _UNSUPPORTED.items():
        value = given.get(name, default)
        if value is not default and (default is None or value != default):
            _inputs.refuse([name])


def run(problem: Any, options: Any, *, warn: bool = True, scale: float = 1.0) -> Result:
    """Solves a Java Problem with Java Options."""
    result = calls().solve(problem, options)
    if warn:
        _errors.warn_unless_converged(result)
    return Result(result, scale)


def run_once(request: Request, *, warn: bool = True) -> Result:
    """Solves a problem whose cost nothing but the result will use again."""
    result = run(request.problem, request.options, warn=warn, scale=request.scale)
    _arrays.recycle_after(result, request.problem)
    return result


def run_all(requests: Sequence[Request], *, warn: bool = True) -> list[Result]:
    """Solves the requests together."""
    problems = java("transport.Problem")[:]([request.problem for request in requests])
    options = java("solver.Options")[:]([request.options for request in requests])
    results = list(calls().solveAll(problems, options).toArray())
    if warn:
        for index, result in enumerate(results):
            _errors.warn_unless_converged(result, f"problem {index}")
    return [Result(result, each.scale) for result, each in zip(results, requests, strict=True)]


def divergence(problem: Any, options: Any, *, warn: bool = True) -> Any:
    """The Java Divergence between a problem's two measures."""
    loss = calls().divergence(problem, options)
    if warn:
        _errors.warn_unless_converged(loss, "the divergence")
    return loss


@functools.cache
def calls() -> Any:
    """The Java InterruptibleCalls."""
    # Running any Python code lets the main thread handle its signals. Java's lookup of the method
    # must run none, or JPype would report a KeyboardInterrupt there as a missing method.
    handle_signals = SimpleNamespace(run=_jvm.enter)
    proxy = jpype.JProxy(java("java.lang.Runnable"), inst=handle_signals)
    return java("python.InterruptibleCalls")(proxy)
