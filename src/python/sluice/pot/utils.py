"""Uniform weights and cost matrices, as in `ot.utils`."""

import math
import sys
from typing import Any

import numpy as np

from sluice import _errors, _inputs, _problem
from sluice.pot import _missing
from sluice.pot._array_type import ArrayType

__all__ = ["dist", "dist0", "euclidean_distances", "unif"]
__getattr__ = _missing.names(__name__)

_MINKOWSKI = {1.0: "cityblock", 2.0: "euclidean", math.inf: "chebyshev"}


def unif(n: int, type_as: Any = None) -> Any:
    """n equal weights with total 1, in the type of the array `type_as`."""
    count = _count(n)
    return ArrayType.promoted(type_as)(np.full(count, 1 / count))


def _count(n: Any) -> int:
    count = _inputs.integer(n, "n", sys.maxsize)
    if count < 1:
        raise ValueError(f"n is {count}, but must be at least 1")
    return count


@_errors.naming(X_a="x1", X_b="x2")
def dist(
    x1: Any,
    x2: Any = None,
    metric: Any = "sqeuclidean",
    p: float = 2,
    w: Any = None,
    backend: str = "auto",
    nx: None = None,
    use_tensor: bool = False,
) -> Any:
    """The matrix of the costs between the rows of x1 and those of x2, which is x1 by default.

    The engine computes the metrics that it has. The others, weights `w` and `backend="scipy"` go to
    SciPy's `cdist`. `p` is the order of the metric "minkowski".
    """
    _inputs.refuse(nx=nx is not None, use_tensor=use_tensor)
    by_scipy = _problem.choice(backend, "backend", ("auto", "scipy")) == "scipy"
    order = _inputs.number(p, "p")
    extra: dict[str, Any] = {}
    if metric == "minkowski":
        if not order > 0:
            raise ValueError(f"p is {order}, but must be positive")
        if order in _MINKOWSKI and w is None:
            metric = _MINKOWSKI[order]
        else:
            extra["p"] = order
    elif order != 2 and _MINKOWSKI.get(order) != metric:
        raise ValueError(f"p={p} would change nothing: it is the order of metric='minkowski'")
    if w is not None:
        if not (by_scipy or metric == "minkowski"):
            raise ValueError(
                "w needs metric='minkowski' or backend='scipy': POT drops it otherwise"
            )
        extra["w"] = _inputs.numeric(w, "w")
    x2 = x1 if x2 is None else x2
    if by_scipy or not engine_has(metric):
        costs = _by_scipy(x1, x2, metric, extra)
    else:
        costs = _problem.costs(x1, x2, metric)
    return ArrayType.promoted(x1, x2)(costs)


@_errors.naming(X_a="X", X_b="Y")
def euclidean_distances(X: Any, Y: Any, squared: bool = False, nx: None = None) -> Any:
    """`dist` under the Euclidean metric, or under its square."""
    return dist(X, Y, "sqeuclidean" if squared else "euclidean", nx=nx)


def dist0(n: int, method: str = "lin_square") -> Any:
    """The squared distances between the bins 0 to n − 1 of a histogram."""
    _problem.choice(method, "method", ("lin_square",))
    return dist(np.arange(_count(n)))


def engine_has(metric: Any) -> bool:
    return isinstance(metric, str) and metric in _problem.metrics()


def _by_scipy(x1: Any, x2: Any, metric: Any, extra: dict[str, Any]) -> Any:
    from scipy.spatial.distance import cdist

    return cdist(_inputs.numeric(x1, "X_a"), _inputs.numeric(x2, "X_b"), metric, **extra)
