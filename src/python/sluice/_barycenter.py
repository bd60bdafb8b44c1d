"""Barycenters on a fixed support: a grid, points, or the columns of a cost matrix."""

from typing import Any

import jpype
import numpy as np
from numpy.typing import ArrayLike

from sluice import _arrays, _errors, _inputs, _options, _problem, _solve
from sluice._answer import Answer, lazy
from sluice._arrays import Floats
from sluice._jvm import java
from sluice._wording import argument

_MAX_GRID_AXES = 3


class BarycenterResult(Answer):
    """A barycenter on a fixed support, with its status and bounds on the least objective."""

    __module__ = "sluice"

    def __init__(self, result: Any, shape: tuple[int, ...]) -> None:
        super().__init__(result)
        self._shape = shape

    @lazy
    def b(self) -> Floats:
        """The masses, which total 1. On a grid they have its shape."""
        return _arrays.to_numpy(self._java.masses()).reshape(self._shape)

    @lazy
    def value(self) -> float:
        """The weighted mean of the inputs' objectives, or of their divergences if debiased."""
        return float(self._java.objective())

    @lazy
    def value_linear(self) -> float:
        """The weighted mean of the transport costs."""
        return float(self._java.transportCost())

    @property
    def converged(self) -> bool:
        return self.status == "converged"

    @lazy
    def lower_bound(self) -> float:
        """No masses on this support have a smaller value."""
        return float(self._java.lowerBound())

    @lazy
    def upper_bound(self) -> float:
        """The optimal value is no larger."""
        return float(self._java.upperBound())

    @lazy
    def gap(self) -> float:
        """The distance between the bounds, relative to the size of the objective."""
        return float(self._java.gap())

    @lazy
    def masses_settled(self) -> bool:
        """Whether `b` had stopped moving, which the bounds do not show."""
        return bool(self._java.massesSettled())

    def __repr__(self) -> str:
        return self._described("value", "lower_bound", "upper_bound")


@_errors.naming(method="")
def solve_barycenter(
    A: Any,
    reg: float,
    weights: ArrayLike | None = None,
    *,
    M: Any = None,
    X: Any = None,
    metric: str = "sqeuclidean",
    debias: bool = False,
    max_iter: int | None = None,
    tol: float | None = None,
    time_limit: float | None = None,
    n_threads: int | None = None,
    backend: str = "auto",
    device: int | None = None,
    verbose: bool = False,
) -> BarycenterResult:
    """Finds the masses b that minimise Σ weights[k] OT(A[k], b), with the entropy regulariser.

    Args:
        A: A list of histograms of one shape, each of which is scaled to total 1. Without M or X
            they are grids of one to three axes, and distances are in pixels.
        reg: The weight of Σ P log P, in the units of the cost. It must be positive.
        weights: One for each histogram. They are scaled to total 1, and are equal by default.
        M: The cost from each place of the histograms (rows) to each of the barycenter (columns).
        X: The points that the histograms and the barycenter share, one in each row.
        metric: The cost between those points, or between pixels.
        debias: Whether to use the Sinkhorn divergence as OT, which removes the blur.

    The other arguments are those of `solve`. Warns with a ConvergenceWarning unless the result
    has converged.
    """
    inputs = stacked_histograms(A)
    if M is not None and (X is not None or metric != "sqeuclidean"):
        raise ValueError("M holds the costs, so leave out X and metric")
    if M is not None:
        cost = matrix_cost(M)
    elif X is not None:
        cost = _point_cost(X, metric)
    else:
        cost = grid_cost(inputs.shape[1:], metric)
    is_grid = M is None and X is None
    if not is_grid and inputs.shape[1:] != (places := int(cost.columns()),):
        raise ValueError(
            f"A[0] has shape {inputs.shape[1:]}, but needs one mass for each of the {places} rows "
            f"of {'X' if M is None else 'M'}"
        )
    problem = posed(cost, inputs, reg, weights, debias)
    options = _options.options(None, n_threads, max_iter, tol, verbose, time_limit, backend, device)
    answer = _solve.calls().barycenter(problem, options)
    _errors.warn_unless_converged(answer, "the barycenter")
    return BarycenterResult(answer, inputs.shape[1:] if is_grid else (int(cost.rows()),))


def stacked_histograms(A: Any) -> Floats:
    """The histograms along the first axis of one array."""
    if not hasattr(A, "shape"):
        A = [_inputs.numeric(each, f"A[{k}]") for k, each in enumerate(_inputs.listed(A, "A"))]
        for k, each in enumerate(A):
            if each.shape != A[0].shape:
                raise ValueError(f"A[{k}] has shape {each.shape}, but A[0] has shape {A[0].shape}")
    inputs = _inputs.masses(A, "A")
    if inputs.ndim < 2 or inputs.size == 0:
        raise ValueError(f"A has shape {inputs.shape}, but must be a list of histograms")
    for k, histogram in enumerate(inputs):
        if not histogram.any():
            raise ValueError(f"A[{k}] has no mass: every value is 0")
    return inputs


@_errors.naming(X_a="pixels")
def grid_cost(shape: tuple[int, ...], metric: Any = "sqeuclidean", spacing: ArrayLike = 1) -> Any:
    """The Java Cost between the pixels of a grid, which may have a spacing for each axis."""
    if len(shape) > _MAX_GRID_AXES:
        raise ValueError(f"A[0] has shape {shape}, but a grid has at most {_MAX_GRID_AXES} axes")
    pixels = np.indices(shape).reshape(len(shape), -1).T * np.asarray(spacing)
    return _problem.from_points(pixels, pixels, metric=metric).cost()


@_errors.naming(X_a="X")
def _point_cost(X: Any, metric: Any) -> Any:
    return _problem.from_points(X, X, metric=metric).cost()


def matrix_cost(M: Any) -> Any:
    """A Java Cost. POT has the barycenter along the columns of M, and the engine along the rows."""
    matrix = M if _inputs.is_sparse(M) else _inputs.numeric(M, "M")
    try:
        return _problem.from_matrix(matrix.T).cost()
    except (jpype.JException, ValueError) as thrown:
        refusal = thrown
    # This refuses the same entry or shape, in the caller's own order.
    _problem.from_matrix(matrix)
    raise refusal


def posed(cost: Any, inputs: Floats, reg: Any, weights: Any, debias: bool) -> Any:
    """A Java BarycenterProblem."""
    histograms = _arrays.matrix(inputs.reshape(len(inputs), -1))
    problem = java("barycenter.BarycenterProblem").onSupport(cost, histograms)
    problem = problem.epsilon(_inputs.positive(reg, "reg")).debiased(bool(debias))
    return weighted(problem, weights, len(inputs))


def weighted(problem: Any, weights: Any, count: int) -> Any:
    """A Java barycenter problem of either kind, with the weights of its inputs."""
    if weights is None:
        return problem
    values = _inputs.numeric(weights, "weights")
    if values.shape != (count,):
        raise ValueError(
            f"{argument('weights')} has shape {values.shape}, but needs one weight for each of the "
            f"{count} inputs"
        )
    return problem.weights(_arrays.vector(values))
