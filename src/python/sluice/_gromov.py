"""Gromov–Wasserstein, plain and fused, between structure matrices or between points."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sluice import _arrays, _errors, _inputs, _options, _problem, _request, _solve
from sluice._answer import LocalAnswer, PlanAnswer, lazy
from sluice._arrays import Floats
from sluice._jvm import java
from sluice._wording import argument

_OPTIONS = ("n_threads", "max_iter", "tol", "verbose", "time_limit", "backend", "device")
# POT's own test of symmetry.
_SYMMETRY_ATOL = 1e-10


class GromovResult(PlanAnswer, LocalAnswer):
    """The attributes of POT's OTResult, for a local optimum. It has no lower bound."""

    __module__ = "sluice"

    @lazy
    def value(self) -> float:
        """The objective: `value_linear` + `value_quad` + reg Σ P log P."""
        return float(self._java.objective())

    @lazy
    def value_linear(self) -> float:
        """(1 − alpha) ⟨M, P⟩, which is 0 without M."""
        return (1 - float(self._java.problem().alpha())) * float(self._java.featureCost())

    @lazy
    def value_quad(self) -> float:
        """alpha Σ (Ca_ik − Cb_jl)² P_ij P_kl, where alpha is 1 without M."""
        return float(self._java.problem().alpha()) * float(self._java.distortion())

    @lazy
    def potentials(self) -> tuple[Floats, Floats]:
        """As those of `solve`, for the transport problem whose cost is the objective's gradient."""
        problem, dual = self._java.problem(), self._java.potentials().orElse(None)
        if dual is None:
            return np.full(self.shape[0], np.nan), np.full(self.shape[1], np.nan)
        f, g = _arrays.to_numpy(dual.f()), _arrays.to_numpy(dual.g())
        epsilon = float(problem.epsilon())
        return (f / epsilon, g / epsilon) if epsilon > 0 else _request.centred(problem, f, g)

    def __repr__(self) -> str:
        return self._described("value", "stationarity", "shape")


@_errors.naming(method="")
def solve_gromov(
    Ca: Any,
    Cb: Any,
    M: Any = None,
    a: ArrayLike | None = None,
    b: ArrayLike | None = None,
    loss: str = "L2",
    symmetric: bool | None = None,
    alpha: float = 0.5,
    reg: float | None = None,
    reg_type: str = "entropy",
    unbalanced: None = None,
    unbalanced_type: str = "KL",
    n_threads: int | None = None,
    method: str | None = None,
    max_iter: int | None = None,
    plan_init: Any = None,
    tol: float | None = None,
    verbose: bool = False,
    *,
    time_limit: float | None = None,
    backend: str = "auto",
    device: int | None = None,
) -> GromovResult:
    """Solves Gromov–Wasserstein between two structures, as POT's `ot.solve_gromov` does.

    It minimises (1 − alpha) ⟨M, P⟩ + alpha Σ (Ca_ik − Cb_jl)² P_ij P_kl + reg Σ P log P. That is
    not convex, so the answer is the best of the local optima from a few starts.

    Args:
        Ca, Cb: The square matrices of the costs within each side.
        M: The costs between the sides' features, dense or sparse. Without it, alpha is 1.
        symmetric: True asserts that Ca and Cb are. Any structures are solved correctly.
        max_iter: The most outer steps, each of which is a transport problem.
        plan_init: The one plan to start from.
        tol: The largest `stationarity` and marginal error that count as stationary. None is 1e-6.
        loss, reg_type, method: Only "L2", "entropy", and None or "PGD".
        unbalanced, unbalanced_type: Not supported.

    The other arguments are those of `solve`. Warns with a ConvergenceWarning unless the result
    is stationary.
    """
    _problem.choice(loss, "loss", ("L2",))
    _problem.choice(reg_type, "reg_type", ("entropy",))
    _problem.choice(unbalanced_type, "unbalanced_type", ("KL",))
    _inputs.refuse(unbalanced=unbalanced is not None, method=method not in (None, "PGD"))
    return _solved(from_structures(Ca, Cb, a, b, symmetric), locals())


@_errors.naming(method="")
def solve_gromov_sample(
    X_a: Any,
    X_b: Any,
    M: Any = None,
    a: ArrayLike | None = None,
    b: ArrayLike | None = None,
    *,
    metric: str = "sqeuclidean",
    power: float = 1.0,
    alpha: float = 0.5,
    reg: float | None = None,
    n_threads: int | None = None,
    max_iter: int | None = None,
    plan_init: Any = None,
    tol: float | None = None,
    verbose: bool = False,
    time_limit: float | None = None,
    backend: str = "auto",
    device: int | None = None,
) -> GromovResult:
    """As `solve_gromov`, between two sets of points, which may differ in dimension.

    The structures are the metric within each set, to the power. With the default metric and no
    dense M, it stores no matrix over the pairs of points.
    """
    sources, targets = _problem.point_rows(X_a, "X_a"), _problem.point_rows(X_b, "X_b")
    problem = java("gromov.GromovProblem").between(
        _problem.measure(sources, "source"), _problem.measure(targets, "target")
    )
    problem = problem.metric(_problem.named_metric(metric).power(_inputs.number(power, "power")))
    return _solved(_problem.weighted_by_rows(problem, X_a, X_b, a, b), locals())


def _solved(problem: Any, given: Mapping[str, Any]) -> GromovResult:
    problem = with_terms(problem, given["M"], given["alpha"], given["reg"], given["plan_init"])
    options = _options.search_options(**{name: given[name] for name in _OPTIONS})
    answer = _solve.calls().gromov(problem, options)
    _errors.warn_unless_stationary(answer)
    return GromovResult(answer)


def from_structures(Ca: Any, Cb: Any, a: Any, b: Any, symmetric: Any) -> Any:
    """A Java GromovProblem."""
    source, target = _structure(Ca, "Ca", symmetric), _structure(Cb, "Cb", symmetric)
    problem = java("gromov.GromovProblem").of(_arrays.matrix(source), _arrays.matrix(target))
    return _problem.weighted_by_rows(problem, Ca, Cb, a, b)


def _structure(matrix: Any, name: str, symmetric: Any) -> NDArray[Any]:
    values = _inputs.numeric(_problem.in_order_of_rows(matrix), name)
    if values.ndim != 2 or values.shape[0] != values.shape[1] or values.size == 0:
        raise ValueError(f"{argument(name)} has shape {values.shape}, but must be a square matrix")
    if symmetric and not np.allclose(values, values.T, atol=_SYMMETRY_ATOL, equal_nan=True):
        raise ValueError(f"{argument(name)} is not symmetric, but symmetric={symmetric}")
    return values


def with_terms(problem: Any, M: Any, alpha: Any, reg: Any, plan_init: Any) -> Any:
    """The problem with its features, its regulariser and its start, of which any may be None."""
    if M is not None:
        problem = problem.features(_problem.from_matrix(M).cost(), _inputs.number(alpha, "alpha"))
    if reg is not None:
        problem = problem.epsilon(_inputs.number(reg, "reg"))
    if plan_init is None:
        return problem
    start = _inputs.masses(plan_init, "plan_init")
    if start.ndim != 2 or start.size == 0:
        raise ValueError(f"{argument('plan_init')} has shape {start.shape}, but must be a matrix")
    return problem.start(_arrays.matrix(start))
