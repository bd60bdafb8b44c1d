"""Solves with POT's iteration limits, thresholds, warm starts and columns of weights."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from sluice import _arrays, _errors, _inputs, _options, _problem, _solve
from sluice._arrays import Floats
from sluice._request import as_pot_poses, weights
from sluice._result import Result
from sluice._wording import argument

# The certificate's allowance for rounding is itself near 1e-12 on problems of ordinary size.
_TIGHTEST_TOLERANCE = 1e-11
_LOOSEST_TOLERANCE = 0.1

# What is enough if rounding ends a solve: POT's default stopThr, and Sluice's default tolerance.
_ACCEPTED_ERROR = 1e-9
_ACCEPTED_GAP = 1e-6

# The relative difference at which the engine takes two totals for equal.
SAME_TOTAL = 1e-6

_NO_LIMIT = 2**62


def iteration_limit(numItermax: Any, default: int) -> int | None:
    """POT's default, or more, asks for convergence. Sluice's iterations are of another size."""
    limit = _inputs.integer(numItermax, "max_iter", _NO_LIMIT)
    return limit if limit < default else None


def threshold(value: Any, name: str = "tol") -> float:
    number = _inputs.number(value, name)
    if not number >= 0:
        raise ValueError(f"{argument(name)} is {number}, but must be 0 or more")
    return number


def tolerance(asked: float) -> float:
    return min(max(asked, _TIGHTEST_TOLERANCE), _LOOSEST_TOLERANCE)


def is_accepted(marginal_error: float, gap: float, asked: float) -> bool:
    """Whether a run that rounding ended is near enough to the threshold that was asked for."""
    return marginal_error <= max(asked, _ACCEPTED_ERROR) and gap <= max(asked, _ACCEPTED_GAP)


@dataclass
class Solver:
    """The settings of one call, and the marginal errors that it has seen."""

    limit: int | None
    stopThr: Any = None
    verbose: bool = False
    warn: bool = True
    traces: bool = False
    threads: int | None = None
    errors: list[float] = field(default_factory=list)

    def solve(self, problem: Any, start: Any = None) -> Result:
        return self.solve_all([problem], [start])[0]

    def solve_all(self, problems: Sequence[Any], starts: Sequence[Any] = ()) -> list[Result]:
        """Solves Java Problems of one kind, whose costs then belong to the results.

        The starts are in the units of `Result.potentials`.
        """
        options = _options.options(
            n_threads=self.threads,
            max_iter=self.limit,
            tol=self._tolerance(problems[0]),
            verbose=self.verbose,
        )
        if self.traces and len(problems) == 1:
            options = self._traced(options)
        requests = [
            as_pot_poses(problem, options, start)
            for problem, start in zip(problems, starts or [None] * len(problems), strict=True)
        ]
        if len(requests) == 1:
            results = [_solve.run_once(requests[0], warn=False)]
        else:
            results = _solve.run_all(requests, warn=False)
        for index, result in enumerate(results):
            if self.warn and not self._accepts(result):
                subject = f"the solve of column {index}" if len(results) > 1 else "the solve"
                _errors.warn_unless_converged(result._java, subject)
        if self.traces:
            self.errors.append(float(np.max([_final_error(result) for result in results])))
        return results

    def _tolerance(self, problem: Any) -> float | None:
        if self.stopThr is None:
            return None
        asked = threshold(self.stopThr)
        # Only the gap measures a penalised plan, and it is quadratic in the plan's error.
        return tolerance(asked * asked if _is_penalised(problem) else asked)

    def _traced(self, options: Any) -> Any:
        def record(progress: Any) -> None:
            self.errors.append(float(progress.marginalError()))
            if self.verbose:
                _options.print_progress(progress)

        return _options.observed(options, record)

    def _accepts(self, result: Result) -> bool:
        """Whether it converged, or came as near to a tight threshold as rounding allows."""
        if result.status != "numerical_failure" or self.stopThr is None:
            return result.converged
        return is_accepted(result.marginal_error, result.gap, threshold(self.stopThr))


def _is_penalised(problem: Any) -> bool:
    marginals = problem.marginals()
    return not (marginals.isBalanced() or marginals.isPartial())


def _final_error(result: Result) -> float:
    if _is_penalised(result._java.problem()):
        return float(np.maximum(result.marginal_error, result.gap))
    return result.marginal_error


def unequal_totals(a_total: float, b_total: float) -> ValueError:
    return ValueError(
        f"{argument('a')} and {argument('b')} must have the same sum, but have {a_total} and "
        f"{b_total}"
    )


def balanced(problem: Any) -> Any:
    """The problem, unless its totals differ."""
    a_total, b_total = (float(side.sum()) for side in weights(problem))
    if abs(a_total - b_total) > SAME_TOTAL * max(a_total, b_total):
        raise unequal_totals(a_total, b_total)
    return problem


def has_columns(b: Any) -> bool:
    return b is not None and _inputs.numeric(b, "b").ndim == 2


def for_each_column(M: Any, a: Any, b: Any, pose: Callable[[Any], Any]) -> list[Any]:
    """The Java Problem that `pose` makes for b, or for each of its columns, on one copy of M."""
    if not has_columns(b):
        return [pose(_problem.from_matrix(M, a, b))]
    problem = _problem.from_matrix(M, a)
    labels = getattr(M, "columns", None)
    columns = _inputs.numeric(_problem.aligned(b, labels), "b").T
    targets = int(problem.cost().columns())
    if len(columns) == 0 or columns.shape[1] != targets:
        raise ValueError(
            f"b has shape {columns.T.shape}, but needs columns of {targets} weights, one for each "
            "target"
        )

    def posed(column: Any) -> Any:
        return pose(problem.targetWeights(_arrays.vector(column)))

    return [_errors.naming(b=f"b[:, {k}]")(posed)(column) for k, column in enumerate(columns)]


def stacked(parts: Sequence[Any], has_columns: bool) -> Any:
    """The answers for the columns of b along a last axis, or the one answer for a vector."""
    return np.stack(parts, axis=-1) if has_columns else parts[0]


def start_pair(warmstart: Any) -> tuple[Any, Any]:
    if not (hasattr(warmstart, "__len__") and len(warmstart) == 2):
        raise ValueError("warmstart must be two arrays: one for the sources, one for the targets")
    return _inputs.numeric(warmstart[0], "warmstart"), _inputs.numeric(warmstart[1], "warmstart")


def starts_by_column(warmstart: Any, count: int) -> list[Any]:
    """A start for each column of b, from two arrays that have that many columns, or only one."""
    if warmstart is None:
        return [None] * count
    sides = []
    for side in start_pair(warmstart):
        if side.ndim == 0 or side.shape[1:] not in ((), (1,), (count,)):
            raise ValueError(f"warmstart has an array of shape {side.shape}, which does not fit b")
        sides.append(np.broadcast_to(side.T, (count, len(side))))
    return list(zip(*sides, strict=True))


def cost_of(plan: Floats, costs: Any) -> float:
    """⟨M, P⟩ for a plan that was solved under other costs. A forbidden pair adds nothing."""
    carries = plan != 0
    return float(plan[carries] @ costs[carries])


def dense_costs(M: Any, purpose: str) -> Floats:
    """M as doubles, for a problem that is posed on a changed copy of it."""
    if _inputs.is_sparse(M):
        raise _errors.UnsupportedError(f"M must be dense {purpose}: write inf for a forbidden pair")
    return np.asarray(_inputs.numeric(M, "M"), np.float64)
