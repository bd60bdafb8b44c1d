"""Entropic barycenters on a fixed support, as in `ot.bregman`."""

from typing import Any

import numpy as np

from sluice import _arrays, _barycenter, _errors, _inputs, _problem
from sluice._arrays import Floats
from sluice.pot._array_type import ArrayType
from sluice.pot._outer import OuterLoop
from sluice.pot._solving import iteration_limit

_pots_names = _errors.naming(max_iter="numItermax", tol="stopThr")
_METHODS = ("sinkhorn", "sinkhorn_log")


@_pots_names
def barycenter(
    A: Any,
    M: Any,
    reg: float,
    weights: Any = None,
    method: str = "sinkhorn",
    numItermax: int = 10000,
    stopThr: float = 1e-4,
    verbose: bool = False,
    log: bool = False,
    warn: bool = True,
    **kwargs: Any,
) -> Any:
    """The entropic barycenter of the columns of A. M goes from their places to the barycenter's.

    Its total is that of the columns, or their weighted geometric mean if they differ. `stopThr`
    bounds the relative marginal error and gap. The log has `err` and `niter`.
    """
    _inputs.refuse(kwargs)
    _problem.choice(method, "method", (*_METHODS, "sinkhorn_stabilized"))
    loop = OuterLoop(iteration_limit(numItermax, 10000), stopThr, verbose, log, warn)
    return _of_columns(A, M, reg, weights, loop, debias=False)


@_pots_names
def barycenter_sinkhorn(
    A: Any,
    M: Any,
    reg: float,
    weights: Any = None,
    numItermax: int = 1000,
    stopThr: float = 1e-4,
    verbose: bool = False,
    log: bool = False,
    warn: bool = True,
) -> Any:
    """`barycenter` with its default method."""
    loop = OuterLoop(iteration_limit(numItermax, 1000), stopThr, verbose, log, warn)
    return _of_columns(A, M, reg, weights, loop, debias=False)


@_pots_names
def barycenter_debiased(
    A: Any,
    M: Any,
    reg: float,
    weights: Any = None,
    method: str = "sinkhorn",
    numItermax: int = 10000,
    stopThr: float = 1e-4,
    verbose: bool = False,
    log: bool = False,
    warn: bool = True,
    **kwargs: Any,
) -> Any:
    """As `barycenter`, under the Sinkhorn divergence, so with no blur. M must be symmetric."""
    _inputs.refuse(kwargs)
    _problem.choice(method, "method", _METHODS)
    loop = OuterLoop(iteration_limit(numItermax, 10000), stopThr, verbose, log, warn)
    return _of_columns(A, M, reg, weights, loop, debias=True)


@_pots_names
def convolutional_barycenter2d(
    A: Any,
    reg: float,
    weights: Any = None,
    method: str = "sinkhorn",
    numItermax: int = 10000,
    stopThr: float = 1e-4,
    verbose: bool = False,
    log: bool = False,
    warn: bool = True,
    **kwargs: Any,
) -> Any:
    """As `barycenter`, of the pictures A[k]. Each of their axes spans 0 to 1."""
    _inputs.refuse(kwargs)
    _problem.choice(method, "method", _METHODS)
    loop = OuterLoop(iteration_limit(numItermax, 10000), stopThr, verbose, log, warn)
    return _of_pictures(A, reg, weights, loop, debias=False)


@_pots_names
def convolutional_barycenter2d_debiased(
    A: Any,
    reg: float,
    weights: Any = None,
    method: str = "sinkhorn",
    numItermax: int = 10000,
    stopThr: float = 1e-3,
    verbose: bool = False,
    log: bool = False,
    warn: bool = True,
    **kwargs: Any,
) -> Any:
    """As `convolutional_barycenter2d`, under the Sinkhorn divergence, so with no blur."""
    _inputs.refuse(kwargs)
    _problem.choice(method, "method", _METHODS)
    loop = OuterLoop(iteration_limit(numItermax, 10000), stopThr, verbose, log, warn)
    return _of_pictures(A, reg, weights, loop, debias=True)


def _of_columns(A: Any, M: Any, reg: Any, weights: Any, loop: OuterLoop, debias: bool) -> Any:
    cost = _barycenter.matrix_cost(M)
    columns = _inputs.masses(_problem.aligned(A, _problem.labels_of(M, "index")), "A")
    places = int(cost.columns())
    if columns.ndim != 2 or len(columns) != places or columns.size == 0:
        raise ValueError(
            f"A has shape {columns.shape}, but needs a histogram in each column, with a mass for "
            f"each of the {places} rows of M"
        )
    for k in np.flatnonzero(~columns.any(axis=0))[:1]:
        raise ValueError(f"A[:, {k}] has no mass: every value is 0")
    problem = _barycenter.posed(cost, columns.T, reg, weights, debias)
    return _solved(problem, columns.T, (-1,), loop, ArrayType.promoted(A, M))


def _of_pictures(A: Any, reg: Any, weights: Any, loop: OuterLoop, debias: bool) -> Any:
    pictures = _barycenter.stacked_histograms(A)
    if pictures.ndim != 3:
        raise ValueError(f"A has shape {pictures.shape}, but must be a list of 2-D pictures")
    shape = pictures.shape[1:]
    steps = np.maximum(np.subtract(shape, 1), 1)
    longest = int(steps.max())
    # The engine works an axis at a time only if every multiple of a spacing is exact.
    bits = np.finfo(float).nmant - longest.bit_length()
    spacing = np.ldexp(np.round(np.ldexp(longest / steps, bits)), -bits)
    cost = _barycenter.grid_cost(shape, spacing=spacing)
    reg = _inputs.positive(reg, "reg") * longest**2
    problem = _barycenter.posed(cost, pictures, reg, weights, debias)
    return _solved(problem, pictures, shape, loop, ArrayType.promoted(A))


def _solved(
    problem: Any, inputs: Floats, shape: tuple[int, ...], loop: OuterLoop, as_type: ArrayType
) -> Any:
    answer = loop.barycenter(problem)
    totals = inputs.reshape(len(inputs), -1).sum(axis=1)
    total = np.prod(totals ** _arrays.to_numpy(problem.weights()))
    masses = as_type(total * _arrays.to_numpy(answer.masses()).reshape(shape))
    details = {"err": loop.errors, "niter": int(answer.iterations())}
    return (masses, details) if loop.traces else masses
