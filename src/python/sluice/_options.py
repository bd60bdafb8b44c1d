"""Makes the engine's options from POT's arguments."""

import functools
from collections.abc import Callable
from types import SimpleNamespace
from typing import Any

import jpype

from sluice import _inputs
from sluice._errors import UnsupportedError
from sluice._jvm import java
from sluice._wording import argument

_MAX_INT = 2**31 - 1
_MAX_LONG = 2**62


def options(
    method: str | None = None,
    n_threads: int | str | None = None,
    max_iter: int | None = None,
    tol: float | None = None,
    verbose: bool = False,
    time_limit: float | None = None,
    backend: str = "auto",
    device: int | None = None,
) -> Any:
    """Java Options. None leaves a setting to the engine."""
    for name, value in (("method", method or "auto"), ("backend", backend)):
        if not isinstance(value, str):
            raise ValueError(f"{argument(name)} is {value!r:.60}, but must be a name")
    made = _shared(
        method or "auto",
        None if n_threads in (None, "max") else _inputs.integer(n_threads, "n_threads", _MAX_INT),
        None if max_iter is None else _inputs.integer(max_iter, "max_iter", _MAX_LONG),
        None if tol is None else _inputs.number(tol, "tol"),
        None if time_limit is None else _inputs.number(time_limit, "time_limit"),
        backend,
        None if device is None else _inputs.integer(device, "device", _MAX_INT),
    )
    return observed(made, print_progress) if verbose else made


def search_options(verbose: bool = False, **settings: Any) -> Any:
    """As `options`, for a problem that is not convex."""
    made = options(**settings)
    return observed(made, print_step) if verbose else made


def observed(options: Any, observer: Callable[[Any], None]) -> Any:
    """The options with a function that is given each Java Progress."""
    proxy = jpype.JProxy(java("solver.Observer"), inst=SimpleNamespace(onProgress=observer))
    return options.observer(proxy)


@functools.lru_cache(maxsize=64)
def _shared(
    method: str,
    n_threads: int | None,
    max_iter: int | None,
    tol: float | None,
    time_limit: float | None,
    backend: str,
    device: int | None,
) -> Any:
    """Options are immutable, so a loop of solves makes them once."""
    made = java("solver.Options").defaults().solver(_solver(method)).backend(_backend(backend))
    if n_threads is not None:
        made = made.threads(n_threads)
    if max_iter is not None:
        made = made.maxIterations(max_iter)
    if tol is not None:
        made = made.tolerance(tol)
    if time_limit is not None:
        made = made.timeLimit(_duration(time_limit))
    return made if device is None else made.device(device)


def _solver(method: str) -> Any:
    solvers = java("solver.Solver")
    names = [str(name) for name in solvers.names()]
    # POT's solve runs its "sinkhorn" in the log domain, where a small reg cannot overflow.
    name = "sinkhorn-log" if method.lower() == "sinkhorn" else method.lower().replace("_", "-")
    if name not in names:
        raise UnsupportedError(
            f"{argument('method')}={method!r} is not supported: use None, or one of "
            f"{', '.join(names)}"
        )
    return solvers.named(name)


def _backend(backend: str) -> Any:
    choices = {str(each.name()).lower(): each for each in java("solver.BackendChoice").values()}
    if backend not in choices:
        raise ValueError(f"backend is {backend!r}, but must be one of {', '.join(choices)}")
    return choices[backend]


def _duration(seconds: float) -> Any:
    if not seconds >= 0:
        raise ValueError(f"{argument('time_limit')} is {seconds}, but must be 0 or more seconds")
    return java("java.time.Duration").ofNanos(int(min(seconds * 1e9, _MAX_LONG)))


def print_step(progress: Any) -> None:
    """A search for a local optimum reports its objective in place of a transport cost."""
    print(f"iteration {progress.iteration()}: objective {progress.transportCost():.9g}")


def print_progress(progress: Any) -> None:
    print(f"iteration {progress.iteration()}: marginal error {progress.marginalError():.3e}")
