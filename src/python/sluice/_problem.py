"""Makes the engine's problems from arrays and POT's arguments."""

import functools
from typing import Any

import jpype
import numpy as np
from numpy.typing import NDArray

from sluice import _arrays, _errors, _inputs
from sluice._errors import UnsupportedError
from sluice._jvm import java
from sluice._wording import argument


def from_matrix(M: Any, a: Any = None, b: Any = None, **terms: Any) -> Any:
    """A Java Problem. The terms are those of `with_terms`."""
    if _inputs.is_sparse(M):
        shape, cost = M.shape, _sparse_cost(M)
    else:
        values = _inputs.numeric(M, "M")
        shape = _matrix_shape(values.shape)
        cost = _arrays.cost(values)
    source = side_weights(aligned(a, labels_of(M, "index")), "a", shape[0], "sources")
    target = side_weights(aligned(b, labels_of(M, "columns")), "b", shape[1], "targets")
    if source is not None and target is not None:
        return with_terms(java("transport.Problem").of(cost, source, target), **terms)
    return with_terms(_weighted(java("transport.Problem").of(cost), source, target), **terms)


def from_points(
    x: Any,
    y: Any,
    a: Any = None,
    b: Any = None,
    *,
    metric: Any = "sqeuclidean",
    power: float = 1.0,
    **terms: Any,
) -> Any:
    """A Java Problem. The terms are those of `with_terms`."""
    y = in_columns_of(x, y)
    sources, targets = point_rows(x, "X_a"), point_rows(y, "X_b")
    problem = java("transport.Problem").between(
        measure(sources, "source"), measure(targets, "target")
    )
    if not (metric == "sqeuclidean" and type(power) is float and power == 1):
        problem = problem.metric(named_metric(metric).power(_inputs.number(power, "power")))
    return with_terms(weighted_by_rows(problem, x, y, a, b), **terms)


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
        problem = problem.epsilon(epsilon).regularizer(_regularizer(name))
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


def named_metric(metric: Any) -> Any:
    metrics = java("transport.PointMetric")
    names = [str(name) for name in metrics.names()]
    if not (isinstance(metric, str) and metric in names):
        raise UnsupportedError(
            f"metric={metric!r:.60} is not supported: use one of {', '.join(names)}, or compute "
            "the cost matrix and call sluice.solve"
        )
    return metrics.named(metric)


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
    try:
        return _arrays.call_on(points, "measure", points.shape[1])
    except jpype.JException as thrown:
        error = _errors.in_python(thrown, side)
    raise error


def weighted_by_rows(problem: Any, x: Any, y: Any, a: Any, b: Any) -> Any:
    """The problem with a weight for each row of x, and for each row of y."""
    source = side_weights(aligned(a, labels_of(x, "index")), "a", _rows(x), "sources")
    target = side_weights(aligned(b, labels_of(y, "index")), "b", _rows(y), "targets")
    return _weighted(problem, source, target)


def _rows(values: Any) -> int:
    return int(values.shape[0]) if hasattr(values, "shape") else len(values)


def _weighted(problem: Any, source: Any, target: Any) -> Any:
    if source is not None:
        problem = problem.sourceWeights(source)
    return problem if target is None else problem.targetWeights(target)


def side_weights(weights: Any, name: str, count: int, side: str) -> Any:
    """A Java double[], or None for equal weights, which POT also writes as an empty list."""
    if weights is None or (values := _inputs.numeric(weights, name)).shape == (0,):
        return None
    if values.shape not in ((count,), (count, 1)):
        raise ValueError(
            f"{argument(name)} has shape {values.shape}, but needs one weight for each of the "
            f"{count} {side}"
        )
    return _arrays.vector(values)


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
    return weights.loc[labels] if _is_reordering(labels_of(weights, "index"), labels) else weights


def in_order_of_rows(matrix: Any) -> Any:
    """A square frame's columns go by their labels if those are its rows', in another order."""
    rows = labels_of(matrix, "index")
    return matrix[rows] if _is_reordering(labels_of(matrix, "columns"), rows) else matrix


def in_columns_of(model: Any, points: Any) -> Any:
    """Coordinates go by their labels if those are the model's own, in another order."""
    columns = labels_of(model, "columns")
    return points[columns] if _is_reordering(labels_of(points, "columns"), columns) else points
