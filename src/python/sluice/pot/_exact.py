"""What the exact functions share: POT's rule for the totals, its threads, and its log."""

from typing import Any

import numpy as np

from sluice import _arrays, _inputs, _request, _wording
from sluice._answer import Answer
from sluice._result import Result
from sluice.pot import _solving
from sluice.pot._array_type import ArrayType

DEFAULT_LIMIT = 100_000

# POT compares the totals to six decimals, as numpy.testing.assert_almost_equal does.
_TOTALS_APART = 1.5e-6

# POT's result codes. Its last stands for every other way to stop early.
_OPTIMAL = 1
_CODES = {"infeasible": 0, "converged": _OPTIMAL, "stationary": _OPTIMAL}
_STOPPED = 3


def solver(numItermax: Any = DEFAULT_LIMIT, numThreads: Any = None) -> _solving.Solver:
    return _solving.Solver(_solving.iteration_limit(numItermax, DEFAULT_LIMIT), threads=numThreads)


def rescaled(problem: Any, check_marginals: bool) -> Any:
    """The problem with b scaled to the total of a."""
    a, b = _request.weights(problem)
    a_total, b_total = float(a.sum()), float(b.sum())
    difference = abs(a_total - b_total)
    if difference < _solving.SAME_TOTAL / 2 * a_total:
        # The engine scales such weights itself, and exactly.
        return problem
    if check_marginals and difference >= _TOTALS_APART:
        raise _solving.unequal_totals(a_total, b_total)
    return problem.targetWeights(_arrays.vector(b / b_total * a_total))


def log(result: Result, as_type: ArrayType) -> dict[str, Any]:
    u, v = result.potentials
    return {
        "cost": as_type.exact_cost(result.value_linear),
        "u": as_type(u),
        "v": as_type(v),
        **ending(result),
    }


def ending(answer: Answer) -> dict[str, Any]:
    code = _CODES.get(answer.status, _STOPPED)
    diagnosis = answer._java.diagnosis().orElse(None)
    return {
        "warning": None if code == _OPTIMAL else _wording.describe(diagnosis),
        "result_code": code,
    }


def plan(result: Result, as_type: ArrayType, M: Any, a: Any = None) -> Any:
    """The plan, which is sparse if M is. It has the integer type of a if nothing is lost."""
    if _inputs.is_sparse(M):
        return as_type.sparse(result.sparse_plan)
    if isinstance(a, np.ndarray) and a.dtype.kind in "iu" and a.size and result.converged:
        whole = result.plan.astype(a.dtype)
        if np.array_equal(whole, result.plan):
            return whole
    return as_type(result.plan)
