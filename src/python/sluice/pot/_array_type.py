"""The type in which POT returns its answers. The engine's are all doubles."""

import sys
from dataclasses import dataclass
from typing import Any

import numpy as np


@dataclass(frozen=True)
class ArrayType:
    """A NumPy dtype, or a PyTorch dtype with its device."""

    dtype: Any = np.dtype(np.float64)
    device: Any = None

    @staticmethod
    def of_first(*inputs: Any) -> "ArrayType":
        """The type of the first input that has one. POT's exact solvers follow this rule."""
        return ArrayType.promoted(*[each for each in inputs if _has_type(each)][:1])

    @staticmethod
    def promoted(*inputs: Any) -> "ArrayType":
        """The type that arithmetic on the inputs has, or float64 in place of an integer type."""
        typed = [each for each in inputs if _has_type(each)]
        torch = sys.modules.get("torch")
        if torch and (tensors := [each for each in typed if isinstance(each, torch.Tensor)]):
            floats = [each.dtype for each in tensors if each.is_floating_point()]
            widest = max(floats, key=lambda each: torch.finfo(each).bits, default=torch.float64)
            return ArrayType(widest, tensors[0].device)
        dtypes = [each.dtype for each in typed if isinstance(each.dtype, np.dtype)]
        if dtypes and (dtype := np.result_type(*dtypes)).kind == "f":
            return ArrayType(dtype)
        return ArrayType()

    def __call__(self, values: Any) -> Any:
        """An array or a number in this type. Scalings past its range become infinite."""
        if self.device is not None:
            return sys.modules["torch"].as_tensor(values, dtype=self.dtype, device=self.device)
        with np.errstate(over="ignore"):
            return np.asarray(values, self.dtype)[()]

    def exact_cost(self, cost: float) -> Any:
        """POT leaves the cost of an exact solve as a Python float, unless it was given tensors."""
        return cost if self.device is None else self(cost)

    def sparse(self, matrix: Any) -> Any:
        """A SciPy matrix as an array or a tensor in coordinate form."""
        from scipy.sparse import coo_array

        pairs = coo_array(matrix)
        if self.device is None:
            return pairs.astype(self.dtype, copy=False)
        indices = np.stack([pairs.row, pairs.col])
        make = sys.modules["torch"].sparse_coo_tensor
        return make(indices, self(pairs.data), pairs.shape, check_invariants=True)


def _has_type(values: Any) -> bool:
    """Lists take the type of the other inputs, and so do empty weights."""
    return hasattr(values, "dtype") and values.shape != (0,)
