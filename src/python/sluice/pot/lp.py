"""Exact transport, as in `ot.lp`."""

from typing import Any

import numpy as np

from sluice import _errors, _inputs, _problem
from sluice._result import Result
from sluice._wording import argument
from sluice.pot import _exact, _missing, _solving
from sluice.pot._array_type import ArrayType
from sluice.pot._free_barycenter import free_support_barycenter

__all__ = [
    "emd",
    "emd2",
    "emd2_1d",
    "emd2_lazy",
    "emd_1d",
    "free_support_barycenter",
    "wasserstein_1d",
]
__getattr__ = _missing.names(__name__)

_pots_names = _errors.naming(max_iter="numItermax", n_threads="numThreads", tol="")
_POWERS_ON_A_LINE = {"sqeuclidean": 2.0, "euclidean": 1.0, "cityblock": 1.0}


@_pots_names
def emd(
    a: Any,
    b: Any,
    M: Any,
    numItermax: int = 100000,
    log: bool = False,
    center_dual: bool = True,
    numThreads: int | str = 1,
    check_marginals: bool = True,
    potentials_init: Any = None,
) -> Any:
    """The optimal plan, which is sparse if M is. Empty weights are equal ones.

    b is scaled to the total of a, which it must match to six decimals if `check_marginals`. The log
    has the `cost`, the potentials `u` and `v`, a `warning` or None, and POT's `result_code`. The
    potentials are free up to a constant, so centred ones serve for either `center_dual`.
    """
    problem = _exact.rescaled(_problem.from_matrix(M, a, b), check_marginals)
    result = _exact.solver(numItermax, numThreads).solve(problem, potentials_init)
    as_type = ArrayType.of_first(a, b, M)
    plan = _exact.plan(result, as_type, M, a)
    return (plan, _exact.log(result, as_type)) if log else plan


@_pots_names
def emd2(
    a: Any,
    b: Any,
    M: Any,
    processes: int = 1,
    numItermax: int = 100000,
    log: bool = False,
    return_matrix: bool = False,
    center_dual: bool = True,
    numThreads: int | str = 1,
    check_marginals: bool = True,
    potentials_init: Any = None,
) -> Any:
    """The optimal cost, or a list with an answer for each column of b.

    With `log` or `return_matrix` an answer is the cost and the log of `emd`, to which
    `return_matrix` adds the plan `G`.
    """
    _inputs.refuse(processes=processes != 1)
    problems = _solving.for_each_column(M, a, b, lambda p: _exact.rescaled(p, check_marginals))
    solver = _exact.solver(numItermax, numThreads)
    results = solver.solve_all(problems, [potentials_init] * len(problems))
    as_type = ArrayType.of_first(a, b, M)

    def answer(result: Result) -> Any:
        if not (log or return_matrix):
            return as_type.exact_cost(result.value_linear)
        details = _exact.log(result, as_type)
        if return_matrix:
            details["G"] = _exact.plan(result, as_type, M, a)
        return [details["cost"], details]

    return [answer(result) for result in results] if _solving.has_columns(b) else answer(results[0])


@_pots_names
def emd2_lazy(
    X_a: Any,
    X_b: Any,
    a: Any = None,
    b: Any = None,
    metric: str = "sqeuclidean",
    numItermax: int = 100000,
    log: bool = False,
    return_matrix: bool = True,
    center_dual: bool = True,
    check_marginals: bool = True,
    potentials_init: Any = None,
) -> Any:
    """As `emd2`, between points and with no cost matrix. The plan `G` is sparse."""
    problem = _exact.rescaled(_problem.from_points(X_a, X_b, a, b, metric=metric), check_marginals)
    result = _exact.solver(numItermax).solve(problem, potentials_init)
    as_type = ArrayType.of_first(a, b, X_a)
    if not (log or return_matrix):
        return as_type.exact_cost(result.value_linear)
    details = _exact.log(result, as_type)
    if return_matrix:
        details["G"] = as_type.sparse(result.sparse_plan)
    return details["cost"], details


@_errors.naming(X_a="x_a", X_b="x_b", power="p")
def emd_1d(
    x_a: Any,
    x_b: Any,
    a: Any = None,
    b: Any = None,
    metric: str = "sqeuclidean",
    p: float = 1.0,
    dense: bool = True,
    log: bool = False,
    check_marginals: bool = True,
) -> Any:
    """The optimal plan between points on a line. The metric "minkowski" is |x − y| to the power p.

    The log has the `cost`, and the rows and columns of the plan's entries from left to right, as
    `perms_x_a` and `perms_x_b`.
    """
    result = _solve_on_line(x_a, x_b, a, b, metric, p, check_marginals)
    as_type = ArrayType.of_first(x_a, x_b)
    plan = as_type(result.plan) if dense else as_type.sparse(result.sparse_plan)
    if not log:
        return plan
    rows, columns = (side.astype(np.int64) for side in result.sparse_plan.nonzero())
    order = np.lexsort((_line(x_b, "X_b")[columns], _line(x_a, "X_a")[rows]))
    cost = as_type.exact_cost(result.value_linear)
    return plan, {"cost": cost, "perms_x_a": rows[order], "perms_x_b": columns[order]}


@_errors.naming(X_a="x_a", X_b="x_b", power="p")
def emd2_1d(
    x_a: Any,
    x_b: Any,
    a: Any = None,
    b: Any = None,
    metric: str = "sqeuclidean",
    p: float = 1.0,
    dense: bool = True,
    log: bool = False,
) -> Any:
    """The optimal cost between points on a line. The log has the plan `G` of `emd_1d`."""
    result = _solve_on_line(x_a, x_b, a, b, metric, p, check_marginals=True)
    as_type = ArrayType.of_first(x_a, x_b)
    cost = as_type.exact_cost(result.value_linear)
    if not log:
        return cost
    return cost, {"G": as_type(result.plan) if dense else as_type.sparse(result.sparse_plan)}


@_errors.naming(X_a="u_values", X_b="v_values", a="u_weights", b="v_weights", power="p")
def wasserstein_1d(
    u_values: Any,
    v_values: Any,
    u_weights: Any = None,
    v_weights: Any = None,
    p: float = 1,
    require_sort: bool = True,
    return_plans: bool = False,
) -> Any:
    """The optimal cost under |x − y| to the power p, for each index of the axes after the first.

    `require_sort=False` states that the values are sorted. `return_plans` adds a list of sparse
    plans.
    """
    if isinstance(return_plans, str):
        raise _errors.UnsupportedError(f"return_plans={return_plans!r} is not supported: use True")
    u, v = _inputs.numeric(u_values, "X_a"), _inputs.numeric(v_values, "X_b")
    if u.ndim == 0 or v.ndim == 0 or u.shape[1:] != v.shape[1:] or 0 in u.shape[1:]:
        raise ValueError(
            f"u_values and v_values have shapes {u.shape} and {v.shape}, but must be arrays that "
            "hold values, and differ only in their first axis"
        )
    if not require_sort and any((side[1:] < side[:-1]).any() for side in (u, v)):
        raise ValueError("require_sort is False, but the values are not sorted")
    problems = []
    for index in np.ndindex(u.shape[1:]):
        column = (slice(None), *index)
        a, b = _column_of(u_weights, "a", u, column), _column_of(v_weights, "b", v, column)
        problems.append(_solving.balanced(_on_line(u[column], v[column], a, b, p)))
    results = _exact.solver().solve_all(problems)
    as_type = ArrayType.promoted(u_values, v_values, u_weights, v_weights)
    costs = as_type(np.reshape([result.value_linear for result in results], u.shape[1:]))
    if return_plans:
        return costs, [as_type.sparse(result.sparse_plan) for result in results]
    return costs


def _column_of(weights: Any, name: str, values: Any, column: tuple[Any, ...]) -> Any:
    """The weights of one column of the values. One vector of weights serves them all."""
    if weights is None:
        return None
    array = _inputs.numeric(weights, name)
    return array[column] if array.shape == values.shape else array


def _solve_on_line(
    x_a: Any, x_b: Any, a: Any, b: Any, metric: str, p: Any, check_marginals: bool
) -> Result:
    name = _problem.choice(metric, "metric", (*_POWERS_ON_A_LINE, "minkowski"))
    given = _inputs.number(p, "p")
    power = _POWERS_ON_A_LINE.get(name, given)
    if given != 1 and name != "minkowski" and given != power:
        raise ValueError(f"p={p} would change nothing: it is the power of metric='minkowski'")
    problem = _on_line(_line(x_a, "X_a"), _line(x_b, "X_b"), a, b, power)
    return _exact.solver().solve(_exact.rescaled(problem, check_marginals))


def _on_line(x: Any, y: Any, a: Any, b: Any, p: Any) -> Any:
    power = _inputs.number(p, "p")
    if not power >= 1:
        raise ValueError(f"p is {power}, but must be at least 1")
    return _problem.from_points(x, y, a, b, metric="euclidean", power=power)


def _line(points: Any, name: str) -> Any:
    values = _inputs.numeric(points, name)
    if values.ndim == 0 or values.shape[1:] not in ((), (1,)):
        raise ValueError(f"{argument(name)} has shape {values.shape}, but must be points on a line")
    return values.reshape(-1)
