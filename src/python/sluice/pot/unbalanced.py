"""Transport with a KL penalty in place of the marginals, as in `ot.unbalanced`.

POT's methods all converge to one plan, so each name gets Sluice's fastest solver. KL(p ‖ q) is
Σ p log(p / q) − p + q in every total cost, where POT's Sinkhorn functions leave out − p + q.
"""

import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np

from sluice import _errors, _inputs, _problem
from sluice._arrays import Floats
from sluice._result import Result
from sluice.pot import _missing, _solving
from sluice.pot._array_type import ArrayType
from sluice.pot._solving import Solver, iteration_limit

__all__ = [
    "mm_unbalanced",
    "mm_unbalanced2",
    "sinkhorn_knopp_unbalanced",
    "sinkhorn_stabilized_unbalanced",
    "sinkhorn_unbalanced",
    "sinkhorn_unbalanced2",
    "sinkhorn_unbalanced_translation_invariant",
]
__getattr__ = _missing.names(__name__)

_pots_names = _errors.naming(
    max_iter="numItermax", tol="stopThr", potentials_init="warmstart", unbalanced="reg_m"
)
_METHODS = (
    "sinkhorn",
    "sinkhorn_stabilized",
    "sinkhorn_translation_invariant",
    "sinkhorn_reg_scaling",
)
_COST_KEYS = {"linear": "cost", "total": "total_cost"}


@_pots_names
def sinkhorn_unbalanced(
    a: Any,
    b: Any,
    M: Any,
    reg: float,
    reg_m: Any,
    method: str = "sinkhorn",
    reg_type: str = "kl",
    c: Any = None,
    warmstart: Any = None,
    numItermax: int = 1000,
    stopThr: float = 1e-6,
    verbose: bool = False,
    log: bool = False,
    **kwargs: Any,
) -> Any:
    """The plan that minimises ⟨M, P⟩ + reg KL(P ‖ c) + reg_m (KL(P1 ‖ a) + KL(Pᵀ1 ‖ b)).

    `reg_m` may be a pair, and inf keeps a side exact. c is a ⊗ b by default, and all ones if
    `reg_type` is "entropy". `warmstart` is the log's `logu` and `logv`. If b has columns, the
    answer is the transport cost for each, under the entropy.
    """
    solver = _solver(method, numItermax, stopThr, verbose, log, kwargs)
    solved = _sinkhorn(a, b, M, reg, reg_m, reg_type, c, warmstart, solver)
    answer = solved.costs()["cost"] if solved.has_columns else solved.plan()
    return (answer, solved.sinkhorn_log(solver)) if log else answer


@_pots_names
def sinkhorn_unbalanced2(
    a: Any,
    b: Any,
    M: Any,
    reg: float,
    reg_m: Any,
    method: str = "sinkhorn",
    reg_type: str = "kl",
    c: Any = None,
    warmstart: Any = None,
    returnCost: str = "linear",
    numItermax: int = 1000,
    stopThr: float = 1e-6,
    verbose: bool = False,
    log: bool = False,
    **kwargs: Any,
) -> Any:
    """The "linear" cost of the plan of `sinkhorn_unbalanced`, or its "total" objective."""
    key = _COST_KEYS[_problem.choice(returnCost, "returnCost", tuple(_COST_KEYS))]
    solver = _solver(method, numItermax, stopThr, verbose, log, kwargs)
    solved = _sinkhorn(a, b, M, reg, reg_m, reg_type, c, warmstart, solver)
    return (solved.costs()[key], solved.sinkhorn_log(solver)) if log else solved.costs()[key]


def sinkhorn_knopp_unbalanced(
    a: Any,
    b: Any,
    M: Any,
    reg: float,
    reg_m: Any,
    reg_type: str = "kl",
    c: Any = None,
    warmstart: Any = None,
    numItermax: int = 1000,
    stopThr: float = 1e-6,
    verbose: bool = False,
    log: bool = False,
    **kwargs: Any,
) -> Any:
    """`sinkhorn_unbalanced` with its default method."""
    _inputs.refuse(kwargs.keys() - {"warn"})
    settings = (reg_type, c, warmstart, numItermax, stopThr, verbose, log)
    return sinkhorn_unbalanced(a, b, M, reg, reg_m, "sinkhorn", *settings, **kwargs)


def sinkhorn_unbalanced_translation_invariant(
    a: Any,
    b: Any,
    M: Any,
    reg: float,
    reg_m: Any,
    reg_type: str = "kl",
    c: Any = None,
    warmstart: Any = None,
    numItermax: int = 1000,
    stopThr: float = 1e-6,
    verbose: bool = False,
    log: bool = False,
    **kwargs: Any,
) -> Any:
    """The same as `sinkhorn_knopp_unbalanced`."""
    settings = (reg_type, c, warmstart, numItermax, stopThr, verbose, log)
    return sinkhorn_knopp_unbalanced(a, b, M, reg, reg_m, *settings, **kwargs)


def sinkhorn_stabilized_unbalanced(
    a: Any,
    b: Any,
    M: Any,
    reg: float,
    reg_m: Any,
    reg_type: str = "kl",
    c: Any = None,
    warmstart: Any = None,
    tau: float = 1e5,
    numItermax: int = 1000,
    stopThr: float = 1e-6,
    verbose: bool = False,
    log: bool = False,
    **kwargs: Any,
) -> Any:
    """The same as `sinkhorn_knopp_unbalanced`, which is stable at any reg."""
    _inputs.refuse(tau=tau != 1e5)
    settings = (reg_type, c, warmstart, numItermax, stopThr, verbose, log)
    return sinkhorn_knopp_unbalanced(a, b, M, reg, reg_m, *settings, **kwargs)


@_pots_names
def mm_unbalanced(
    a: Any,
    b: Any,
    M: Any,
    reg_m: Any,
    c: Any = None,
    reg: float = 0,
    div: str = "kl",
    G0: None = None,
    numItermax: int = 1000,
    stopThr: float = 1e-15,
    verbose: bool = False,
    log: bool = False,
) -> Any:
    """As `sinkhorn_unbalanced`, but reg may be 0. The log's list `G` has only the last plan."""
    solver = Solver(iteration_limit(numItermax, 1000), stopThr, verbose, traces=log)
    solved = _mm(a, b, M, reg_m, c, reg, div, G0, solver)
    return (solved.plan(), solved.mm_log(solver)) if log else solved.plan()


@_pots_names
def mm_unbalanced2(
    a: Any,
    b: Any,
    M: Any,
    reg_m: Any,
    c: Any = None,
    reg: float = 0,
    div: str = "kl",
    G0: None = None,
    returnCost: str = "linear",
    numItermax: int = 1000,
    stopThr: float = 1e-15,
    verbose: bool = False,
    log: bool = False,
) -> Any:
    """The "linear" cost of the plan of `mm_unbalanced`, or its "total" objective."""
    key = _COST_KEYS[_problem.choice(returnCost, "returnCost", tuple(_COST_KEYS))]
    solver = Solver(iteration_limit(numItermax, 1000), stopThr, verbose, traces=log)
    solved = _mm(a, b, M, reg_m, c, reg, div, G0, solver)
    return (solved.costs()[key], solved.mm_log(solver)) if log else solved.costs()[key]


@dataclass(frozen=True)
class _Solved:
    """The results for b, or for each of its columns, in the forms that POT returns."""

    results: list[Result]
    has_columns: bool
    as_type: ArrayType
    # reg Σc, which the entropy Σ P log P − P lacks to be KL(P ‖ c).
    constant: float = 0.0
    # M, if the problem was solved under other costs.
    given_costs: Floats | None = None

    def plan(self) -> Any:
        return self.as_type(self.results[0].plan)

    def costs(self) -> dict[str, Any]:
        linear = [result.value_linear for result in self.results]
        if self.given_costs is not None:
            linear = [_solving.cost_of(result.plan, self.given_costs) for result in self.results]
        total = [result.value + self.constant for result in self.results]
        return {"cost": self._stacked(linear), "total_cost": self._stacked(total)}

    def sinkhorn_log(self, solver: Solver) -> dict[str, Any]:
        log_u, log_v = zip(*(result.potentials for result in self.results), strict=True)
        details = {"err": solver.errors, "logu": self._stacked(log_u), "logv": self._stacked(log_v)}
        return details if self.has_columns else {**details, **self.costs()}

    def mm_log(self, solver: Solver) -> dict[str, Any]:
        return {"err": solver.errors, "G": [self.plan()], **self.costs()}

    def _stacked(self, parts: Any) -> Any:
        return self.as_type(_solving.stacked(parts, self.has_columns))


def _solver(
    method: str, numItermax: int, stopThr: float, verbose: bool, log: bool, kwargs: dict[str, Any]
) -> Solver:
    _problem.choice(method, "method", _METHODS)
    _inputs.refuse(kwargs.keys() - {"warn"})
    warn = kwargs.get("warn", True)
    return Solver(iteration_limit(numItermax, 1000), stopThr, verbose, warn, log)


def _sinkhorn(
    a: Any,
    b: Any,
    M: Any,
    reg: Any,
    reg_m: Any,
    reg_type: str,
    c: Any,
    warmstart: Any,
    solver: Solver,
) -> _Solved:
    reg_type = _problem.choice(reg_type, "reg_type", ("kl", "entropy"))
    has_columns = _solving.has_columns(b)
    if c is not None and (has_columns or reg_type == "entropy"):
        raise ValueError("c needs reg_type='kl' and a b of one axis: POT drops it otherwise")
    if has_columns and reg_type == "kl":
        message = "b has columns, so reg_type='entropy' is used in place of 'kl', as in POT"
        warnings.warn(message, stacklevel=_errors.level_of_user())
        reg_type = "entropy"
    return _solve(a, b, M, _inputs.positive(reg, "reg"), reg_m, reg_type, c, warmstart, solver)


def _mm(
    a: Any, b: Any, M: Any, reg_m: Any, c: Any, reg: Any, div: str, G0: Any, solver: Solver
) -> _Solved:
    _problem.choice(div, "div", ("kl",))
    _inputs.refuse(G0=G0 is not None)
    if _solving.has_columns(b):
        raise ValueError("b has columns, but must be one vector of weights")
    reg = _inputs.number(reg, "reg")
    # At reg = 0 the term that holds c vanishes.
    return _solve(a, b, M, reg, reg_m, "kl", None if reg == 0 else c, None, solver)


def _solve(
    a: Any,
    b: Any,
    M: Any,
    reg: float,
    reg_m: Any,
    reg_type: str,
    c: Any,
    warmstart: Any,
    solver: Solver,
) -> _Solved:
    if reg_m is None:
        raise ValueError("reg_m is None, but must be one or two positive numbers")
    as_type = ArrayType.promoted(a, b, M, c)
    constant, given_costs = 0.0, None
    if c is not None:
        # KL(P ‖ c) is the entropy of P, less ⟨log c, P⟩, plus Σc.
        given_costs = _solving.dense_costs(M, "if c is given")
        reference = _reference(c, given_costs.shape)
        with np.errstate(divide="ignore"):
            M = given_costs - reg * np.log(reference)
        constant, reg_type = reg * float(reference.sum()), "entropy"

    def pose(problem: Any) -> Any:
        posed = _problem.with_terms(problem, reg, reg_type, reg_m)
        return _solving.balanced(posed) if posed.marginals().isBalanced() else posed

    problems = _solving.for_each_column(M, a, b, pose)
    if c is None and reg_type == "entropy":
        constant = reg * int(problems[0].cost().rows()) * int(problems[0].cost().columns())
    results = solver.solve_all(problems, _solving.starts_by_column(warmstart, len(problems)))
    return _Solved(results, _solving.has_columns(b), as_type, constant, given_costs)


def _reference(c: Any, shape: tuple[int, ...]) -> Floats:
    reference = np.asarray(_inputs.numeric(c, "c"), np.float64)
    if reference.shape != shape:
        raise ValueError(f"c has shape {reference.shape}, but M has shape {shape}")
    if not ((reference >= 0) & (reference < np.inf)).all():
        raise ValueError("c must be finite, and must not be negative")
    return reference
