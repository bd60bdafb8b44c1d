"""Optimal transport as differentiable PyTorch losses.

Values and gradients are computed by the engine in double precision. They come back with the dtype
and on the device of the inputs. Leading dimensions are a batch, and broadcast.
"""

try:
    import torch  # noqa: F401
except ModuleNotFoundError as missing:
    if missing.name not in ("torch", None):
        raise  # PyTorch is there, but broken.
    raise ModuleNotFoundError(
        "sluice.torch needs PyTorch: pip install torch", name="torch"
    ) from None

from sluice.torch._losses import matrix_transport_cost, sinkhorn_divergence, transport_cost

__all__ = ["matrix_transport_cost", "sinkhorn_divergence", "transport_cost"]
