"""The losses that users call."""

import math
from collections.abc import Sequence
from typing import Any

import torch

from sluice import _errors, _options, _problem
from sluice.torch import _tensors
from sluice.torch._autograd import Evaluation, Loss

# The engine's default, which is as fine as single precision resolves.
_TOLERANCE = 1e-6
# A finite difference divides the value's error by its step, which is 1e-6 in gradcheck.
_DOUBLE_TOLERANCE = 1e-11
# A divergence solves its terms to a tenth of its own tolerance.
_DOUBLE_DIVERGENCE_TOLERANCE = 1e-10
# gradcheck solves twice for each coordinate, so it is for small problems. On large ones those
# digits need exact arithmetic, which takes many times as long as the solve.
_MAX_CHECKED_PAIRS = 10_000

_in_our_words = _errors.naming(reg="eps", X_a="x", X_b="y", M="cost")


@_in_our_words
def sinkhorn_divergence(
    x: torch.Tensor,
    y: torch.Tensor,
    a: torch.Tensor | None = None,
    b: torch.Tensor | None = None,
    eps: float = 1e-2,
    metric: str = "sqeuclidean",
    unbalanced: float | None = None,
    *,
    power: float = 1.0,
    unbalanced_type: str = "KL",
    normalize: bool = False,
    tol: float | None = None,
    **options: Any,
) -> torch.Tensor:
    """OT(a, b) − ½ OT(a, a) − ½ OT(b, b) + ½ eps (Σa − Σb)², where OT is `transport_cost`.

    Unlike OT at eps > 0, it is 0 between equal measures. It is differentiable in x, y, a and b. The
    arguments mean what they do in `transport_cost`.
    """
    terms = dict(reg=eps, unbalanced=unbalanced, unbalanced_type=unbalanced_type)
    terms.update(metric=metric, power=power)
    return _evaluate(_tensors.of_points(x, y, a, b), terms, normalize, tol, options, debias=True)


@_in_our_words
def transport_cost(
    x: torch.Tensor,
    y: torch.Tensor,
    a: torch.Tensor | None = None,
    b: torch.Tensor | None = None,
    eps: float = 0.0,
    metric: str = "sqeuclidean",
    unbalanced: float | Sequence[float] | None = None,
    *,
    power: float = 1.0,
    unbalanced_type: str = "KL",
    reg_type: str = "KL",
    partial: float | str | None = None,
    normalize: bool = False,
    tol: float | None = None,
    **options: Any,
) -> torch.Tensor:
    """The least value of ⟨C, P⟩ + eps KL(P ‖ a ⊗ b), plus any penalties, over the plans P.

    The value is this whole objective, and not ⟨C, P⟩ alone. Its gradients in x, y, a and b come
    from the optimal plan and potentials. There is no second derivative.

    Args:
        x, y: The points, of shapes (..., n, d) and (..., m, d). A vector is points on a line.
        a, b: Their masses, of shapes (..., n) and (..., m). By default they are equal, with total
            1. Balanced totals must agree to 0.1%, and both sides are scaled to the mean total.
        eps: The weight of the regulariser, in the units of the cost. 0 is exact transport.
        metric: "sqeuclidean", "euclidean", "cityblock", "cosine", "chebyshev" or "haversine".
        unbalanced: The weight of a penalty in place of the marginals, or one for each side.
        power: The cost is the metric to this power.
        unbalanced_type: "KL" or "TV".
        reg_type: "KL", or "entropy" for Σ P log P.
        partial: The mass to move, with a and b as capacities, or "max" for the smaller total.
        normalize: Whether to scale a and b to total 1. The gradients allow for that.
        tol: The largest marginal error and relative gap that count as converged. By default it is
            1e-6, and a float64 solve of up to 10,000 pairs goes on to about 1e-11 if it can.
        options: `method`, `max_iter`, `time_limit`, `n_threads`, `backend` and `device`, as in
            `sluice.solve`.

    Returns a loss for each problem of the batch, and warns with a ConvergenceWarning unless all
    have converged.
    """
    terms = dict(reg=eps, reg_type=reg_type, unbalanced=unbalanced, unbalanced_type=unbalanced_type)
    terms.update(partial=partial, metric=metric, power=power)
    return _evaluate(_tensors.of_points(x, y, a, b), terms, normalize, tol, options)


@_in_our_words
def matrix_transport_cost(
    cost: torch.Tensor,
    a: torch.Tensor | None = None,
    b: torch.Tensor | None = None,
    eps: float = 0.0,
    unbalanced: float | Sequence[float] | None = None,
    *,
    unbalanced_type: str = "KL",
    reg_type: str = "KL",
    partial: float | str | None = None,
    normalize: bool = False,
    tol: float | None = None,
    **options: Any,
) -> torch.Tensor:
    """`transport_cost` under costs of shape (..., n, m), in which inf forbids a pair.

    Its gradient in the costs is the optimal plan.
    """
    terms = dict(reg=eps, reg_type=reg_type, unbalanced=unbalanced, unbalanced_type=unbalanced_type)
    terms.update(partial=partial)
    return _evaluate(_tensors.of_matrix(cost, a, b), terms, normalize, tol, options)


def _evaluate(
    inputs: _tensors.Inputs,
    terms: dict[str, Any],
    normalize: bool,
    tol: float | None,
    options: dict[str, Any],
    debias: bool = False,
) -> torch.Tensor:
    for name, term in terms.items():
        _tensors.require_constant(term, name)
    tensors = inputs.tensors
    if not normalize and _is_balanced(terms):
        tensors = inputs.with_equal_totals()
    accepted = _TOLERANCE if tol is None else tol
    fine = _DOUBLE_DIVERGENCE_TOLERANCE if debias else _DOUBLE_TOLERANCE
    is_checkable = inputs.dtype == torch.float64 and math.prod(inputs.sizes) <= _MAX_CHECKED_PAIRS
    aim = fine if tol is None and is_checkable else accepted
    make = _problem.from_matrix if "cost" in tensors else _problem.from_points
    rest = dict(terms)
    geometry = {name: rest.pop(name) for name in ("metric", "power") if name in rest}

    def problem(*arrays: Any) -> Any:
        made = _problem.with_terms(make(*arrays, **geometry), **rest)
        return made.normalized() if normalize else made

    evaluation = Evaluation(
        problem=problem,
        options=_options.options(tol=aim, **options),
        accepted=float(accepted),
        debias=debias,
        batch=inputs.batch,
        names=tuple(tensors),
        wanted=tuple(name for name, tensor in tensors.items() if _tensors.needs_gradient(tensor)),
    )
    value: torch.Tensor = Loss.apply(evaluation, *tensors.values())[0]
    return value.to(inputs.dtype).to(inputs.device)


def _is_balanced(terms: dict[str, Any]) -> bool:
    rho = terms["unbalanced"]
    is_exact = rho is None or bool((_tensors.as_double(rho, "unbalanced") == torch.inf).all())
    return is_exact and terms.get("partial") is None
