"""Makes the engine's problems from arrays and POT's arguments."""

import functools
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sluice import _arrays, _inputs
from sluice._errors import UnsupportedError
from sluice._jvm import java
from sluice._wording import argument


def from_matrix(M: Any, a: Any = None, b: Any = None) -> Any:
    """The Java Problem of exact transport under a cost matrix."""
    if _inputs.is_sparse(M):
        shape, problem = M.shape, java("transport.Problem").of(_sparse_cost(M))
    else:
        values = _inputs.numeric(M, "M")
        shape = _matrix_shape(values.shape)
        problem = _arrays.problem(values)
    if (sources := labels_of(M, "index")) is not None:
        a, b = aligned(a, sources), aligned(b, labels_of(M, "columns"))
    source, target = _weights(a, "a", shape[0], "sources"), _weights(b, "b", shape[1], "targets")
    return _weighted(problem, source, target)


def from_points(
    x: Any,
    y: Any,
    a: Any = None,
    b: Any = None,
    *,
    metric: Any = "sqeuclidean",
    power: float = 1.0,
) -> Any:
    """The Java Problem of exact transport between points."""
    y = in_columns_of(x, y)
    problem = _arrays.problem_between(point_rows(x, "X_a"), point_rows(y, "X_b"))
    if not (metric == "sqeuclidean" and type(power) is float and power == 1):
        problem = problem.metric(named_metric(metric).power(_inputs.number(power, "power")))
    return _weighted(problem, *_weights_of_rows(x, y, a, b))


def costs(x: Any, y: Any, metric: Any = "sqeuclidean", power: float = 1.0) -> _arrays.Floats:
    """The matrix of the costs between two sets of points."""
    cost = from_points(x, y, metric=metric, power=power).cost()
    return _arrays.filled(cost.rows(), cost.columns(), "writeCosts", cost)


def with_terms(
    problem: Any,
    reg: Any = None,
    reg_type: Any = "KL",
    unbalanced: Any = None,
    unbalanced_type: Any = "KL",
    partial: Any = None,
) -> Any:
    """The problem with its regulariser and its marginals."""
    if reg is not None and (epsilon := _inputs.number(reg, "reg")) != 0:
        name = choice(reg_type, "reg_type", ("KL", "entropy"))
        problem = java("python.NumpyBuffers").regularized(problem, epsilon, _regularizer(name))
    if unbalanced is not None and partial is not None:
        raise ValueError(f"give {argument('unbalanced')} or {argument('partial')}, but not both")
    if unbalanced is not None:
        return problem.marginals(_unbalanced(unbalanced, unbalanced_type))
    if isinstance(partial, str):
        choice(partial, "partial", ("max",))
        return problem.marginals(java("transport.Marginals").maxPartial())
    return problem if partial is None else problem.partial(_inputs.number(partial, "partial"))


@functools.cache
def _regularizer(name: str) -> Any:
    return java("transport.Regularizer").named(name)


def _unbalanced(unbalanced: Any, unbalanced_type: Any) -> Any:
    name = choice(unbalanced_type, "unbalanced_type", ("KL", "TV"))
    rho = _inputs.numeric(unbalanced, "unbalanced").reshape(-1)
    if len(rho) not in (1, 2):
        raise ValueError(f"{argument('unbalanced')} has {len(rho)} values, but takes one or two")
    penalty = java("transport.Penalty").named(name)
    return java("transport.Marginals").unbalanced(penalty, float(rho[0]), float(rho[-1]))


def choice(value: Any, name: str, choices: tuple[str, ...]) -> str:
    if not (isinstance(value, str) and value.lower() in map(str.lower, choices)):
        listed = " or ".join(map(repr, choices))
        raise UnsupportedError(f"{argument(name)}={value!r:.60} is not supported: use {listed}")
    return value.lower()


@functools.cache
def metrics() -> dict[str, Any]:
    """The engine's metrics, as Java PointMetrics by their names."""
    kind = java("transport.PointMetric")
    return {str(name): kind.named(name) for name in kind.names()}


def named_metric(metric: Any) -> Any:
    if not (isinstance(metric, str) and metric in metrics()):
        raise UnsupportedError(
            f"metric={metric!r:.60} is not supported: use one of {', '.join(metrics())}, or "
            "compute the cost matrix and call sluice.solve"
        )
    return metrics()[metric]


def _matrix_shape(shape: tuple[int, ...]) -> tuple[int, ...]:
    if len(shape) != 2 or 0 in shape:
        hint = ": sluice.solve_all takes a list of problems" if len(shape) == 3 else ""
        raise ValueError(
            f"{argument('M')} has shape {shape}, but must be a matrix with at least one entry{hint}"
        )
    return shape


def _sparse_cost(M: Any) -> Any:
    rows, columns = _matrix_shape(M.shape)
    if max(rows, columns) > np.iinfo(np.int32).max:
        raise ValueError(f"{argument('M')} has shape {M.shape}, which is too large")
    # SciPy reads repeated entries as their sum. Stored zeros stay, and are costs.
    pairs = M.tocoo(copy=True)
    pairs.sum_duplicates()
    values = _arrays.vector(_inputs.numeric(pairs.data, "M"))
    sources, targets = _arrays.indices(pairs.row), _arrays.indices(pairs.col)
    return java("transport.Cost").sparse(rows, columns, sources, targets, values)


def point_rows(points: Any, name: str) -> NDArray[Any]:
    values = _inputs.numeric(points, name)
    if values.ndim not in (1, 2) or values.size == 0:
        raise ValueError(
            f"{argument(name)} has shape {values.shape}, but needs one point in each row, and at "
            "least one"
        )
    return values.reshape(len(values), -1)


def measure(points: NDArray[Any], side: str) -> Any:
    return _arrays.call_on(points, "measure", points.shape[1], side)


def weighted_by_rows(problem: Any, x: Any, y: Any, a: Any, b: Any) -> Any:
    """A Java problem of any kind, with a weight for each row of x, and for each row of y."""
    return _weighted_in_turn(problem, *_weights_of_rows(x, y, a, b))


def _weights_of_rows(x: Any, y: Any, a: Any, b: Any) -> tuple[Any, Any]:
    source = _weights(aligned(a, labels_of(x, "index")), "a", _rows(x), "sources")
    return source, _weights(aligned(b, labels_of(y, "index")), "b", _rows(y), "targets")


def _rows(values: Any) -> int:
    return int(values.shape[0]) if hasattr(values, "shape") else len(values)


def _weighted(problem: Any, source: Any, target: Any) -> Any:
    if source is None or target is None:
        return _weighted_in_turn(problem, source, target)
    return _arrays.call_on_pair(source, target, "weighted", problem)


def _weighted_in_turn(problem: Any, source: Any, target: Any) -> Any:
    if source is not None:
        problem = problem.sourceWeights(_arrays.vector(source))
    return problem if target is None else problem.targetWeights(_arrays.vector(target))


def side_weights(weights: Any, name: str, count: int, side: str) -> Any:
    """A Java double[], or None for equal weights."""
    values = _weights(weights, name, count, side)
    return None if values is None else _arrays.vector(values)


def _weights(weights: Any, name: str, count: int, side: str) -> NDArray[Any] | None:
    """None for equal weights, which POT also writes as an empty list."""
    if weights is None or (values := _inputs.numeric(weights, name)).shape == (0,):
        return None
    if values.shape not in ((count,), (count, 1)):
        raise ValueError(
            f"{argument(name)} has shape {values.shape}, but needs one weight for each of the "
            f"{count} {side}"
        )
    return values


def labels_of(values: Any, axis: str) -> Any:
    """The labels along an axis of a pandas object, or else None."""
    return getattr(values, axis, None) if hasattr(values, "iloc") else None


def _is_reordering(labels: Any, others: Any) -> bool:
    return (
        labels is not None
        and others is not None
        and not labels.equals(others)
        and labels.is_unique
        and len(labels) == len(others)
        and set(labels) == set(others)
    )


def aligned(weights: Any, labels: Any) -> Any:
    """Weights go by their labels if those are the points' own, in another order."""
    if labels is None:
        return weights
    return weights.loc[labels] if _is_reordering(labels_of(weights, "index"), labels) else weights


def in_order_of_rows(matrix: Any) -> Any:
    """A square frame's columns go by their labels if those are its rows', in another order."""
    rows = labels_of(matrix, "index")
    return matrix[rows] if _is_reordering(labels_of(matrix, "columns"), rows) else matrix


def in_columns_of(model: Any, points: Any) -> Any:
    """Coordinates go by their labels if those are the model's own, in another order."""
    columns = labels_of(model, "columns")
    if columns is None:
        return points
    return points[columns] if _is_reordering(labels_of(points, "columns"), columns) else points
