"""Gromov–Wasserstein, as in `ot.gromov`.

The problem is not convex. Without `G0`, Sluice tries a few starts and keeps the best local optimum,
so its plan may differ from POT's.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from sluice import _errors, _gromov, _inputs, _problem, _request
from sluice._gromov import GromovResult
from sluice.pot import _exact, _missing, _solving
from sluice.pot._array_type import ArrayType
from sluice.pot._outer import OuterLoop

__all__ = [
    "entropic_fused_gromov_wasserstein",
    "entropic_fused_gromov_wasserstein2",
    "entropic_gromov_wasserstein",
    "entropic_gromov_wasserstein2",
    "fused_gromov_wasserstein",
    "fused_gromov_wasserstein2",
    "gromov_wasserstein",
    "gromov_wasserstein2",
]
__getattr__ = _missing.names(__name__)

_NAMES = {"Ca": "C1", "Cb": "C2", "a": "p", "b": "q", "plan_init": "G0", "method": ""}
_exact_names = _errors.naming(**_NAMES, tol="tol_rel", reg="")
_entropic_names = _errors.naming(**_NAMES, reg="epsilon")


@_exact_names
def gromov_wasserstein(
    C1: Any,
    C2: Any,
    p: Any = None,
    q: Any = None,
    loss_fun: str = "square_loss",
    symmetric: bool | None = None,
    log: bool = False,
    armijo: bool = False,
    G0: Any = None,
    max_iter: float = 1e4,
    tol_rel: float = 1e-9,
    tol_abs: float = 1e-9,
    **kwargs: Any,
) -> Any:
    """A plan that locally minimises Σ (C1_ik − C2_jl)² T_ij T_kl.

    `tol_rel` bounds the stationarity. POT stops when either tolerance is met, so that serves for
    any `tol_abs`. The log has `gw_dist`, the `loss` at each step, and the last one's `emd` log.
    """
    return _solve_exact(locals()).plan()


@_exact_names
def gromov_wasserstein2(
    C1: Any,
    C2: Any,
    p: Any = None,
    q: Any = None,
    loss_fun: str = "square_loss",
    symmetric: bool | None = None,
    log: bool = False,
    armijo: bool = False,
    G0: Any = None,
    max_iter: float = 1e4,
    tol_rel: float = 1e-9,
    tol_abs: float = 1e-9,
    **kwargs: Any,
) -> Any:
    """The objective of `gromov_wasserstein`. The log adds the plan `T`."""
    return _solve_exact(locals()).value()


@_exact_names
def fused_gromov_wasserstein(
    M: Any,
    C1: Any,
    C2: Any,
    p: Any = None,
    q: Any = None,
    loss_fun: str = "square_loss",
    symmetric: bool | None = None,
    alpha: float = 0.5,
    armijo: bool = False,
    G0: Any = None,
    log: bool = False,
    max_iter: float = 1e4,
    tol_rel: float = 1e-9,
    tol_abs: float = 1e-9,
    **kwargs: Any,
) -> Any:
    """As `gromov_wasserstein`, with (1 − alpha) ⟨M, T⟩ + alpha times its objective: `fgw_dist`."""
    return _solve_exact(locals()).plan()


@_exact_names
def fused_gromov_wasserstein2(
    M: Any,
    C1: Any,
    C2: Any,
    p: Any = None,
    q: Any = None,
    loss_fun: str = "square_loss",
    symmetric: bool | None = None,
    alpha: float = 0.5,
    armijo: bool = False,
    G0: Any = None,
    log: bool = False,
    max_iter: float = 1e4,
    tol_rel: float = 1e-9,
    tol_abs: float = 1e-9,
    **kwargs: Any,
) -> Any:
    """That objective. The log adds the plan `T`, and the terms `lin_loss` and `quad_loss`."""
    return _solve_exact(locals()).value()


@_entropic_names
def entropic_gromov_wasserstein(
    C1: Any,
    C2: Any,
    p: Any = None,
    q: Any = None,
    loss_fun: str = "square_loss",
    epsilon: float = 0.1,
    symmetric: bool | None = None,
    G0: Any = None,
    max_iter: int = 1000,
    tol: float = 1e-9,
    solver: str = "PGD",
    warmstart: bool = False,
    verbose: bool = False,
    log: bool = False,
    **kwargs: Any,
) -> Any:
    """As `gromov_wasserstein`, with epsilon Σ T log T added to the objective.

    `tol` bounds the stationarity, which is the log's one `err`. Its `gw_dist` has no entropy. Every
    step starts warm, whatever `warmstart` is.
    """
    return _solve_entropic(locals()).plan()


@_entropic_names
def entropic_gromov_wasserstein2(
    C1: Any,
    C2: Any,
    p: Any = None,
    q: Any = None,
    loss_fun: str = "square_loss",
    epsilon: float = 0.1,
    symmetric: bool | None = None,
    G0: Any = None,
    max_iter: int = 1000,
    tol: float = 1e-9,
    solver: str = "PGD",
    warmstart: bool = False,
    verbose: bool = False,
    log: bool = False,
    **kwargs: Any,
) -> Any:
    """The `gw_dist` of `entropic_gromov_wasserstein`. The log adds the plan `T`."""
    return _solve_entropic(locals()).value()


@_entropic_names
def entropic_fused_gromov_wasserstein(
    M: Any,
    C1: Any,
    C2: Any,
    p: Any = None,
    q: Any = None,
    loss_fun: str = "square_loss",
    epsilon: float = 0.1,
    symmetric: bool | None = None,
    alpha: float = 0.5,
    G0: Any = None,
    max_iter: int = 1000,
    tol: float = 1e-9,
    solver: str = "PGD",
    warmstart: bool = False,
    verbose: bool = False,
    log: bool = False,
    **kwargs: Any,
) -> Any:
    """As `entropic_gromov_wasserstein`, for the objective of `fused_gromov_wasserstein`."""
    return _solve_entropic(locals()).plan()


@_entropic_names
def entropic_fused_gromov_wasserstein2(
    M: Any,
    C1: Any,
    C2: Any,
    p: Any = None,
    q: Any = None,
    loss_fun: str = "square_loss",
    epsilon: float = 0.1,
    symmetric: bool | None = None,
    alpha: float = 0.5,
    G0: Any = None,
    max_iter: int = 1000,
    tol: float = 1e-9,
    solver: str = "PGD",
    warmstart: bool = False,
    verbose: bool = False,
    log: bool = False,
    **kwargs: Any,
) -> Any:
    """Its `fgw_dist`, with no entropy. The log adds `T`, `lin_loss` and `quad_loss`."""
    return _solve_entropic(locals()).value()


@dataclass(frozen=True)
class _Solved:
    """A result, in the forms that POT returns. The details are None unless a log was asked for."""

    result: GromovResult
    is_fused: bool
    details: dict[str, Any] | None
    as_type: ArrayType

    def plan(self) -> Any:
        plan = self.as_type(self.result.plan)
        return plan if self.details is None else (plan, self._log(self.details))

    def value(self) -> Any:
        if self.details is None:
            return self._distance()
        details = {**self.details, "T": self.as_type(self.result.plan)}
        if self.is_fused:
            details["quad_loss"] = self.as_type(self.result.value_quad)
            details["lin_loss"] = self.as_type(self.result.value_linear)
        return self._distance(), self._log(details)

    def _distance(self) -> Any:
        return self.as_type(self.result.value_linear + self.result.value_quad)

    def _log(self, details: dict[str, Any]) -> dict[str, Any]:
        return {**details, "fgw_dist" if self.is_fused else "gw_dist": self._distance()}


def _solve_exact(given: Mapping[str, Any]) -> _Solved:
    keywords = dict(given["kwargs"])
    verbose = keywords.pop("verbose", False)
    _inputs.refuse(keywords, armijo=bool(given["armijo"]))
    _solving.threshold(given["tol_abs"], "tol_abs")
    limit = _solving.iteration_limit(given["max_iter"], 10_000)
    loop = OuterLoop(limit, given["tol_rel"], verbose, given["log"])
    result = GromovResult(loop.gromov(_posed(given, None)))
    as_type = ArrayType.of_first(given.get("M"), given["C1"])
    details = _exact_log(result, loop.objectives, as_type) if given["log"] else None
    return _Solved(result, "M" in given, details, as_type)


def _exact_log(result: GromovResult, objectives: list[float], as_type: ArrayType) -> dict[str, Any]:
    (u, v), (p, q) = result.potentials, _request.weights(result._java.problem())
    return {
        "loss": objectives if objectives[-1:] == [result.value] else [*objectives, result.value],
        "cost": float(p @ u + q @ v),
        "u": as_type(u),
        "v": as_type(v),
        **_exact.ending(result),
    }


def _solve_entropic(given: Mapping[str, Any]) -> _Solved:
    _inputs.refuse(given["kwargs"])
    if given["solver"] != "PGD":
        raise _errors.UnsupportedError(
            f"solver={given['solver']!r:.60} is not supported: use 'PGD', or for the plan with no "
            "entropy that 'PPA' tends to, call gromov_wasserstein or fused_gromov_wasserstein"
        )
    limit = _solving.iteration_limit(given["max_iter"], 1000)
    loop = OuterLoop(limit, given["tol"], given["verbose"], traces=False)
    result = GromovResult(loop.gromov(_posed(given, _inputs.positive(given["epsilon"], "reg"))))
    as_type = ArrayType.promoted(*(given.get(name) for name in ("M", "C1", "C2", "p", "q")))
    details = {"err": [result.stationarity]} if given["log"] else None
    return _Solved(result, "M" in given, details, as_type)


def _posed(given: Mapping[str, Any], epsilon: float | None) -> Any:
    _problem.choice(given["loss_fun"], "loss_fun", ("square_loss",))
    if "M" in given and given["M"] is None:
        raise ValueError("M is None, but must be the matrix of the costs between features")
    problem = _gromov.from_structures(*(given[key] for key in ("C1", "C2", "p", "q", "symmetric")))
    problem = _solving.balanced(problem)
    return _gromov.with_terms(problem, given.get("M"), given.get("alpha"), epsilon, given["G0"])
