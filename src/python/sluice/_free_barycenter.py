"""Barycenters whose points are free to move."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from sluice import _arrays, _barycenter, _errors, _inputs, _options, _problem, _solve
from sluice._answer import LocalAnswer, lazy
from sluice._arrays import Floats
from sluice._jvm import java
from sluice._result import Result
from sluice._wording import argument

_MAX_POINTS = 2**31 - 1


class FreeBarycenterResult(LocalAnswer):
    """The attributes of POT's BaryResult, for a local optimum. It has no lower bound."""

    __module__ = "sluice"

    def __init__(self, result: Any, problem: Any, options: Any, reg_type: str) -> None:
        super().__init__(result)
        self._problem = problem
        self._options = options
        self._reg_type = reg_type

    @lazy
    def X(self) -> Floats:
        """The points, one in each row."""
        return _arrays.to_numpy(self._java.points())

    @lazy
    def b(self) -> Floats:
        """The masses of the points, which total 1."""
        return _arrays.to_numpy(self._java.measure().weights())

    @lazy
    def value(self) -> float:
        """The weighted mean of the inputs' objectives, or of their divergences if debiased."""
        return float(self._java.objective()) + self._regulariser_offset()

    @lazy
    def upper_bound(self) -> float:
        """The value at these points is no larger, and so neither is the least one."""
        return float(self._java.upperBound()) + self._regulariser_offset()

    @lazy
    def value_linear(self) -> float:
        """The weighted mean of the transport costs in `list_res`."""
        costs = [each.value_linear for each in self.list_res]
        return float(_arrays.to_numpy(self._problem.weights()) @ costs)

    @lazy
    def list_res(self) -> list[Result]:
        """The transport from each input to the barycenter, which is solved when first read."""
        barycenter = self._java.measure()
        results = []
        for measure in self._problem.inputs():
            problem = java("transport.Problem").between(measure, barycenter)
            problem = problem.sourceWeights(_arrays.vector(_shares(measure)))
            problem = _problem.with_terms(problem, float(self._problem.epsilon()), self._reg_type)
            results.append(_solve.run(problem, self._options))
        return results

    def _regulariser_offset(self) -> float:
        """KL(P ‖ a ⊗ b) is the engine's Σ P log P plus the entropies of a and b."""
        reg = float(self._problem.epsilon())
        if reg == 0 or self._reg_type != "kl" or self._problem.debiased():
            return 0.0
        entropies = [_entropy(_shares(measure)) for measure in self._problem.inputs()]
        mean = float(_arrays.to_numpy(self._problem.weights()) @ entropies)
        return reg * (mean + _entropy(self.b))

    def __repr__(self) -> str:
        return self._described("value", "upper_bound", "stationarity")


def _shares(measure: Any) -> Floats:
    masses = _arrays.to_numpy(measure.weights())
    return np.asarray(masses / masses.sum())


def _entropy(shares: Floats) -> float:
    positive = shares[shares > 0]
    return -float(positive @ np.log(positive))


@_errors.naming(weights="w", max_iter="max_iter_bary", tol="tol_bary")
def solve_bary_sample(
    X_a_list: Any,
    n: int,
    a_list: Any = None,
    w: ArrayLike | None = None,
    X_b_init: Any = None,
    b: ArrayLike | None = None,
    metric: str = "sqeuclidean",
    reg: float | None = None,
    c: None = None,
    reg_type: str = "KL",
    unbalanced: None = None,
    unbalanced_type: str = "KL",
    lazy: bool = False,
    method: str | None = None,
    auto_bary_method: str = "L2_barycentric_proj",
    warmstart: bool = True,
    stopping_criterion: str = "loss",
    max_iter_bary: int = 1000,
    tol_bary: float = 1e-5,
    random_state: int = 0,
    verbose: bool = False,
    *,
    debias: bool = False,
    time_limit: float | None = None,
    n_threads: int | None = None,
    backend: str = "auto",
    device: int | None = None,
    **kwargs: Any,
) -> FreeBarycenterResult:
    """Finds n points that minimise Σ w[k] OT(X_a_list[k], X), as POT's function of this name does.

    The problem is not convex, so the answer is a local optimum.

    Args:
        X_a_list, a_list: The clouds, with a point in each row, and their masses. Each is scaled
            to total 1.
        w: A weight for each cloud. They are scaled to total 1, and are equal by default.
        X_b_init, b: The points to start from, and their masses. b needs X_b_init.
        metric: Only "sqeuclidean".
        max_iter_bary: The most moves of the points.
        tol_bary: The largest `stationarity` that counts as stationary.
        debias: Whether to use the Sinkhorn divergence as OT, so that reg does not shrink the cloud.
        lazy, warmstart: They change nothing: no cost matrix is needed, and solves start warm.
        c, unbalanced, auto_bary_method, stopping_criterion, random_state: Not supported.

    The other arguments are those of `solve`. Warns with a ConvergenceWarning unless the result
    is stationary.
    """
    _inputs.refuse(
        kwargs,
        c=c is not None,
        unbalanced=unbalanced is not None,
        auto_bary_method=auto_bary_method != "L2_barycentric_proj",
        stopping_criterion=stopping_criterion != "loss",
        random_state=random_state != 0,
    )
    _problem.choice(metric, "metric", ("sqeuclidean",))
    reg_type = _problem.choice(reg_type, "reg_type", ("KL", "entropy"))
    problem = posed(X_a_list, a_list, X_b_init, b, w, n).debiased(bool(debias))
    if reg is not None:
        problem = problem.epsilon(_inputs.number(reg, "reg"))
    shared: dict[str, Any] = dict(
        method=method, n_threads=n_threads, backend=backend, device=device
    )
    options = _options.search_options(
        verbose, max_iter=max_iter_bary, tol=tol_bary, time_limit=time_limit, **shared
    )
    answer = _solve.calls().freeBarycenter(problem, options)
    _errors.warn_unless_stationary(answer)
    return FreeBarycenterResult(answer, problem, _options.options(**shared), reg_type)


def posed(clouds: Any, masses: Any, start: Any, b: Any, weights: Any, n: Any = None) -> Any:
    """An exact Java FreeBarycenterProblem. Without n, it has as many points as the start."""
    clouds = _inputs.listed(clouds, "X_a_list")
    masses = [None] * len(clouds) if masses is None else _inputs.listed(masses, "a_list")
    clouds_name, masses_name = argument("X_a_list"), argument("a_list")
    if len(masses) != len(clouds):
        raise ValueError(
            f"{masses_name} has length {len(masses)}, but {clouds_name} has length {len(clouds)}"
        )
    inputs = java("java.util.ArrayList")()
    for k, (cloud, a) in enumerate(zip(clouds, masses, strict=True)):
        inputs.add(_measure(cloud, a, f"{clouds_name}[{k}]", f"{masses_name}[{k}]", clouds[0]))
    problems = java("barycenter.FreeBarycenterProblem")
    if start is None and n is not None:
        if b is not None:
            raise ValueError("b needs X_b_init: give the points that have these masses")
        problem = problems.of(inputs, _inputs.integer(n, "n", _MAX_POINTS))
    else:
        first = _measure(start, b, argument("X_b_init"), "b", clouds[0])
        if n is not None and _inputs.number(n, "n") != first.size():
            raise ValueError(f"X_b_init has {first.size()} points, but n is {n}")
        problem = problems.of(inputs, first)
    return _barycenter.weighted(problem, weights, len(clouds))


def _measure(points: Any, masses: Any, points_name: str, masses_name: str, first: Any) -> Any:
    """A Java Measure, whose coordinates must be those of the first cloud."""
    rows = _problem.point_rows(_problem.in_columns_of(first, points), points_name)
    dimension = np.shape(first)[1:] or (1,)
    if rows.shape[1:] != dimension:
        raise ValueError(
            f"{points_name} has points of dimension {rows.shape[1]}, but "
            f"{argument('X_a_list')}[0] has points of dimension {dimension[0]}"
        )
    uniform = _errors.naming(X_a=points_name)(_problem.measure)(rows, "source")
    masses = _problem.aligned(masses, _problem.labels_of(points, "index"))
    if (given := _problem.side_weights(masses, masses_name, len(rows), "points")) is None:
        return uniform
    if not _inputs.masses(masses, masses_name).any():
        raise ValueError(f"{masses_name} has no mass: every value is 0")
    return java("transport.Measure").of(_arrays.matrix(rows), given)
