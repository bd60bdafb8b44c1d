"""What the balanced entropic functions share: the warm starts and logs of POT's methods."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from sluice import _inputs, _problem
from sluice._arrays import Floats
from sluice._result import Result
from sluice.pot import _solving
from sluice.pot._array_type import ArrayType
from sluice.pot._solving import Solver

_LOG_KEYS = {
    "sinkhorn": ("err", "niter", "u", "v"),
    "sinkhorn_log": ("err", "niter", "log_u", "log_v", "u", "v"),
    "greenkhorn": ("u", "v", "n_iter"),
    "sinkhorn_stabilized": ("err", "n_iter", "logu", "logv", "alpha", "beta", "warmstart"),
    "sinkhorn_epsilon_scaling": ("err", "alpha", "beta", "warmstart", "niter"),
}


@dataclass(frozen=True)
class Solved:
    """The results for b, or for each of its columns, in the forms that POT returns."""

    results: list[Result]
    has_columns: bool
    reg: float
    method: str
    solver: Solver
    as_type: ArrayType

    def plan(self) -> Any:
        if self.has_columns:
            return self.cost()
        return self._logged(self.as_type(self.results[0].plan))

    def cost(self) -> Any:
        return self._logged(self.as_type(self._stacked([r.value_linear for r in self.results])))

    def lazy_log(self) -> dict[str, Any]:
        (result,) = self.results
        u, v = map(self.as_type, _log_scalings(result))
        progress = {"err": self.solver.errors, "niter": result.iterations}
        return {**progress, "u": u, "v": v, "lazy_plan": result.lazy_plan}

    def _stacked(self, parts: Any) -> Any:
        return _solving.stacked(parts, self.has_columns)

    def _logged(self, answer: Any) -> Any:
        if not self.solver.traces:
            return answer
        log_u, log_v = map(self._stacked, zip(*map(_log_scalings, self.results), strict=True))
        with np.errstate(over="ignore"):
            arrays = {"u": np.exp(log_u), "v": np.exp(log_v)}
        arrays.update(log_u=log_u, log_v=log_v, logu=log_u, logv=log_v)
        arrays.update(alpha=self.reg * log_u, beta=self.reg * log_v)
        details = {key: self.as_type(array) for key, array in arrays.items()}
        iterations = max(result.iterations for result in self.results)
        details.update(err=self.solver.errors, niter=iterations, n_iter=iterations)
        details["warmstart"] = (details["alpha"], details["beta"])
        keys = _LOG_KEYS[self.method]
        if self.has_columns and self.method == "sinkhorn_log":
            keys = ("log_u", "log_v", "u", "v")
        return answer, {key: details[key] for key in keys}


def _log_scalings(result: Result) -> tuple[Floats, Floats]:
    """log u and log v. Equal means keep u and v in range for as long as possible."""
    log_u, log_v = result.potentials
    finite_u, finite_v = log_u[np.isfinite(log_u)], log_v[np.isfinite(log_v)]
    shift = (finite_v.mean() - finite_u.mean()) / 2 if finite_u.size and finite_v.size else 0
    return log_u + shift, log_v - shift


def solve(
    problems: list[Any],
    has_columns: bool,
    reg: Any,
    method: str,
    solver: Solver,
    warmstart: Any,
    as_type: ArrayType,
) -> Solved:
    """Solves Java Problems at this reg, from a `warmstart` in the units of the method."""
    method = _problem.choice(method, "method", tuple(_LOG_KEYS))
    reg = _inputs.positive(reg, "reg")
    if warmstart is not None and "alpha" in _LOG_KEYS[method]:
        warmstart = [potential / reg for potential in _solving.start_pair(warmstart)]
    if warmstart is not None and has_columns and method == "sinkhorn_log":
        if not (hasattr(warmstart, "__len__") and len(warmstart) == len(problems)):
            raise ValueError("for sinkhorn_log, warmstart must have a pair for each column of b")
        starts = list(warmstart)
    else:
        starts = _solving.starts_by_column(warmstart, len(problems))
    posed = [_problem.with_terms(each, reg, "entropy") for each in problems]
    return Solved(solver.solve_all(posed, starts), has_columns, reg, method, solver, as_type)
