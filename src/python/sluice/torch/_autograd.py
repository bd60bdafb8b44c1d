"""The autograd function: it has the engine evaluate a batch, and keeps the gradients."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import torch

from sluice import _arrays, _errors, _solve, _wording
from sluice._arrays import Floats
from sluice._jvm import java
from sluice.torch._tensors import place


@dataclass(frozen=True)
class Evaluation:
    """All that a loss depends on but its tensors.

    `problem` makes a Java Problem from one array for each of the `names`. `accepted` is the
    tolerance past which to warn, and `wanted` names the tensors that need gradients.
    """

    problem: Callable[..., Any]
    options: Any
    accepted: float
    debias: bool
    batch: tuple[int, ...]
    names: tuple[str, ...]
    wanted: tuple[str, ...]

    def run(self, arrays: list[Any]) -> list[Floats]:
        """The values, and then the wanted gradients. They are NaN where a solve has no plan."""
        indices = list(np.ndindex(self.batch))
        losses = self._solve([self._problem_at(index, arrays) for index in indices])
        self._report(indices, losses)
        values = np.empty(self.batch)
        gradients = [np.empty(arrays[self.names.index(name)].shape) for name in self.wanted]
        for index, loss in zip(indices, losses, strict=True):
            values[index] = loss.value()
            for name, gradient in zip(self.wanted, gradients, strict=True):
                gradient[index] = _gradient(loss, name) if loss.gradients().isPresent() else np.nan
        return [values, *gradients]

    def _problem_at(self, index: tuple[int, ...], arrays: list[Any]) -> Any:
        entries = [None if array is None else array[index] for array in arrays]
        try:
            return _errors.translated(self.problem)(*entries)
        except ValueError as refusal:
            raise type(refusal)(f"{place(index)}{refusal}") from None

    def _solve(self, problems: list[Any]) -> list[Any]:
        if not problems:
            return []
        flags = (name in self.wanted for name in "xyab")
        losses = java("python.Losses")(self.options, self.accepted, *flags)
        evaluate = losses.divergences if self.debias else losses.objectives
        return list(evaluate(_solve.calls(), problems))

    def _report(self, indices: list[tuple[int, ...]], losses: list[Any]) -> None:
        """Refuses an infeasible problem, and warns once of any that did not converge."""
        failed = [pair for pair in zip(indices, losses, strict=True) if not pair[1].converged()]
        for index, loss in failed:
            if loss.status() == java("transport.Status").INFEASIBLE:
                raise ValueError(place(index) + _wording.describe(loss.diagnosis().get()))
        if failed:
            index, loss = failed[0]
            subject = "the divergence" if self.debias else "the solve"
            count = f"{len(failed)} of {len(losses)} problems failed, first " if index else ""
            _errors.warn_unless_converged(loss, f"{count}{place(index)}{subject}")


def _gradient(loss: Any, name: str) -> Floats:
    if name == "cost":
        plan = loss.result().plan()
        return _arrays.filled(plan.rows(), plan.columns(), "writePlan", plan)
    gradients = loss.gradients().get()
    if name in ("x", "y"):
        points = gradients.sourcePoints() if name == "x" else gradients.targetPoints()
        return _arrays.to_numpy(points.get())
    return _arrays.to_numpy(gradients.sourceWeights() if name == "a" else gradients.targetWeights())


class Loss(torch.autograd.Function):
    """Gives the values, and then the wanted gradients.

    As outputs, the gradients stay in the graph, so a second derivative comes back to `backward`,
    which refuses it. As constants they would make it zero.
    """

    @staticmethod
    def forward(evaluation: Evaluation, *tensors: torch.Tensor | None) -> tuple[torch.Tensor, ...]:
        arrays = [None if tensor is None else tensor.numpy(force=True) for tensor in tensors]
        return tuple(map(torch.from_numpy, evaluation.run(arrays)))

    @staticmethod
    def setup_context(ctx: Any, inputs: tuple[Any, ...], output: Any) -> None:
        ctx.names, ctx.wanted = inputs[0].names, inputs[0].wanted
        ctx.set_materialize_grads(False)
        ctx.save_for_backward(*output[1:])

    @staticmethod
    def backward(ctx: Any, *upstream: torch.Tensor | None) -> tuple[torch.Tensor | None, ...]:
        by_value, *by_gradients = upstream
        if any(each is not None for each in by_gradients):
            raise RuntimeError("the losses of sluice.torch have no second derivative")
        scaled = {}
        if by_value is not None:
            for name, gradient in zip(ctx.wanted, ctx.saved_tensors, strict=True):
                own_axes = (1,) * (gradient.ndim - by_value.ndim)
                scaled[name] = by_value.reshape(by_value.shape + own_axes) * gradient
        return None, *map(scaled.get, ctx.names)
