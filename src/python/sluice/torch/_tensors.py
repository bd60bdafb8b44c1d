"""Checks users' tensors, and brings them to the CPU in double precision, within autograd."""

import functools
from dataclasses import dataclass
from typing import Any

import numpy as np
import torch

from sluice import _inputs
from sluice._errors import UnsupportedError
from sluice._wording import argument

# Balanced totals may differ by this share: more than a finite difference moves them, and less than
# forgetting to normalise does.
_TOTALS_TOLERANCE = 1e-3


@dataclass(frozen=True)
class Inputs:
    """The tensors by name, each expanded to the batch, and the form that the loss should have.

    Weights that were not given are None. `rounding` is the relative error of the given weights.
    """

    tensors: dict[str, torch.Tensor | None]
    batch: tuple[int, ...]
    sizes: tuple[int, int]
    dtype: torch.dtype
    device: torch.device
    rounding: float

    def with_equal_totals(self) -> dict[str, torch.Tensor | None]:
        """The tensors, with a and b scaled to the mean of their totals, which must nearly agree.

        A balanced loss is then defined, and smooth, when one weight moves alone.
        """
        given = {name: w for name in "ab" if (w := self.tensors[name]) is not None}
        if not given:
            return self.tensors
        one = torch.ones(*self.batch, 1, dtype=torch.float64, device="cpu")
        totals = {
            name: given[name].sum(-1, keepdim=True) if name in given else one for name in "ab"
        }
        if not all(((w >= 0).all() & w.isfinite().all() & w.any(-1).all()) for w in given.values()):
            return self.tensors  # The engine says which weight is wrong.
        mean = (totals["a"] + totals["b"]) / 2
        apart = (totals["a"] - totals["b"]).abs() > max(_TOTALS_TOLERANCE, self.rounding) * mean
        if apart.any():
            *index, _ = where = tuple(apart.nonzero()[0].tolist())
            raise ValueError(
                f"{place(tuple(index))}a sums to {totals['a'][where].item():.6g} and b to "
                f"{totals['b'][where].item():.6g}, but balanced transport needs equal totals: pass "
                "normalize=True, or set unbalanced"
            )
        scaled = dict(self.tensors)
        for name, size in zip("ab", self.sizes, strict=True):
            weights = given[name] if name in given else one.expand(*self.batch, size) / size
            scaled[name] = weights * (mean / totals[name])
        return scaled


def place(index: tuple[int, ...]) -> str:
    """The start of a message about one problem of a batch."""
    return f"problem {', '.join(map(str, index))}: " if index else ""


def of_points(x: Any, y: Any, a: Any, b: Any) -> Inputs:
    sources, targets = _points(x, "x"), _points(y, "y")
    sizes = sources.shape[-2], targets.shape[-2]
    return _broadcast({"x": sources, "y": targets}, sizes, (x, y), a, b)


def of_matrix(cost: Any, a: Any, b: Any) -> Inputs:
    costs = as_double(cost, "cost")
    if costs.ndim < 2 or 0 in costs.shape[-2:]:
        raise ValueError(
            f"cost has shape {tuple(costs.shape)}, but needs (..., n, m), with n, m > 0"
        )
    return _broadcast({"cost": costs}, (costs.shape[-2], costs.shape[-1]), (cost,), a, b)


def _points(values: Any, name: str) -> torch.Tensor:
    points = as_double(values, name)
    if points.ndim == 0 or 0 in points.shape[-2:]:
        raise ValueError(
            f"{name} has shape {tuple(points.shape)}, but needs (..., n, d), with n, d > 0"
        )
    return points[:, None] if points.ndim == 1 else points


def _broadcast(
    geometry: dict[str, torch.Tensor],
    sizes: tuple[int, int],
    given: tuple[Any, ...],
    a: Any,
    b: Any,
) -> Inputs:
    weights = {
        name: _weights(values, name, size)
        for name, values, size in zip("ab", (a, b), sizes, strict=True)
        if values is not None
    }
    batches = {name: tuple(tensor.shape[:-2]) for name, tensor in geometry.items()}
    batches.update({name: tuple(tensor.shape[:-1]) for name, tensor in weights.items()})
    try:
        batch = np.broadcast_shapes(*batches.values())
    except ValueError:
        listed = ", ".join(f"{name} has {shape}" for name, shape in batches.items())
        raise ValueError(f"the batch dimensions do not broadcast: {listed}") from None
    tensors: dict[str, torch.Tensor | None] = dict.fromkeys([*geometry, "a", "b"])
    for name, tensor in (geometry | weights).items():
        own = batches[name]
        tensors[name] = tensor if own == batch else tensor.expand(batch + tensor.shape[len(own) :])

    originals = [each for each in (*given, a, b) if isinstance(each, torch.Tensor)]
    dtypes = [each.dtype for each in originals if each.is_floating_point()]
    dtype = functools.reduce(torch.promote_types, dtypes) if dtypes else torch.get_default_dtype()
    devices = (each.device for each in originals if each.device.type != "cpu")
    device = next(devices, torch.device("cpu"))
    return Inputs(tensors, batch, sizes, dtype, device, _rounding(a) + _rounding(b))


def _weights(values: Any, name: str, size: int) -> torch.Tensor:
    weights = as_double(values, name)
    if weights.shape[-1:] != (size,):
        raise ValueError(
            f"{name} has shape {tuple(weights.shape)}, but needs (..., {size}): one weight a point"
        )
    return weights


def _rounding(weights: Any) -> float:
    """How far rounding may have moved a total near 1. Half precision has few normal numbers."""
    if not (isinstance(weights, torch.Tensor) and weights.is_floating_point()):
        return 0.0
    limits = torch.finfo(weights.dtype)
    return limits.eps * (1 + weights.shape[-1] * limits.smallest_normal)


def as_double(values: Any, name: str) -> torch.Tensor:
    if not isinstance(values, torch.Tensor):
        require_constant(values, name)
        return torch.from_numpy(np.array(_inputs.numeric(values, name), dtype=np.float64))
    if values.is_complex():
        raise ValueError(f"{name} holds {values.dtype} values, but must hold real numbers")
    if values.layout != torch.strided or values.is_nested or values.is_meta:
        raise UnsupportedError(f"{name} is a sparse, nested or meta tensor, but must be dense")
    # Not every device has doubles, so the move comes first.
    return values.cpu().double()


def needs_gradient(values: Any) -> bool:
    return isinstance(values, torch.Tensor) and values.requires_grad and torch.is_grad_enabled()


def require_constant(values: Any, name: str) -> None:
    """Refuses a tensor whose gradient would be lost."""
    parts = values if isinstance(values, list | tuple) else [values]
    if any(isinstance(part, torch.Tensor) and part.requires_grad for part in parts):
        raise UnsupportedError(
            f"{argument(name)} holds a tensor that requires a gradient, which it cannot be given: "
            "only tensors of points, weights and costs have one"
        )
