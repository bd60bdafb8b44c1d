"""Moves the dots of one handwritten digit to another, down the gradient of the Sinkhorn divergence.

    python digit_flow.py 4 1 -o flow.png

It needs only `sluice` and PyTorch. The picture shows the flow from left to right, over the target.
"""

import argparse
import struct
import subprocess
import sys
import zlib
from pathlib import Path

import numpy as np
import torch

import sluice.torch

DOTS = 400
EPS = 1e-4  # The digits lie in the unit square, so this blurs over about 1% of it.
STEP = 0.2  # The share of the remaining way that a dot goes in one step.
SHOWN_STEPS = (0, 1, 3, 6, 12, 40)

MNIST_SIDE = 28
PANEL_PIXELS = 160
DOT_RADIUS_PIXELS = 1.6


def stipple(digit: int) -> torch.Tensor:
    """Dots that follow the ink of a digit from the MNIST sample that comes with Sluice."""
    command = [sys.executable, "-m", "sluice", "stipple", f"mnist:{digit}", f"--points={DOTS}"]
    table = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout
    return torch.tensor(np.loadtxt(table.splitlines(), delimiter=",") / MNIST_SIDE).float()


def flow(start: torch.Tensor, target: torch.Tensor) -> list[torch.Tensor]:
    """The dots at each of the shown steps."""
    x = start.clone()
    shown = []
    for step in range(SHOWN_STEPS[-1] + 1):
        loss = sluice.torch.sinkhorn_divergence(x.requires_grad_(), target, eps=EPS)
        if step in SHOWN_STEPS:
            print(f"step {step:2}: divergence {loss.item():.2e}")
            shown.append(x.detach())
        (gradient,) = torch.autograd.grad(loss, x)
        # A dot of mass 1 / n that is a distance d from its goal has the gradient 2 d / n.
        x = x.detach() - STEP * len(x) / 2 * gradient
    return shown


def panel(dots: torch.Tensor, colours: torch.Tensor) -> torch.Tensor:
    """Discs on white, with the later ones on top."""
    image = torch.ones(PANEL_PIXELS, PANEL_PIXELS, 3)
    centres = torch.arange(PANEL_PIXELS) + 0.5
    reach = DOT_RADIUS_PIXELS + 0.5
    for (x, y), colour in zip((dots * PANEL_PIXELS).tolist(), colours, strict=True):
        columns, rows = (slice(max(0, int(at - reach)), int(at + reach) + 1) for at in (x, y))
        distance = torch.hypot(centres[columns] - x, centres[rows, None] - y)
        image[rows, columns].lerp_(colour, (reach - distance).clamp(0, 1)[..., None])
    return image


def write_png(path: Path, image: torch.Tensor) -> None:
    """Writes rows of RGB values from 0 to 1."""

    def chunk(kind: bytes, data: bytes) -> bytes:
        body = kind + data
        return struct.pack(">I", len(data)) + body + struct.pack(">I", zlib.crc32(body))

    height, width, _ = image.shape
    rows = b"".join(b"\0" + row.tobytes() for row in (255 * image).round().byte().numpy())
    path.write_bytes(
        b"\x89PNG\r\n\x1a\n"
        + chunk(b"IHDR", struct.pack(">IIBBBBB", width, height, 8, 2, 0, 0, 0))
        + chunk(b"IDAT", zlib.compress(rows))
        + chunk(b"IEND", b"")
    )


def main() -> None:
    parser = argparse.ArgumentParser(description="A gradient flow from one digit to another.")
    parser.add_argument("source", nargs="?", type=int, choices=range(10), default=4)
    parser.add_argument("target", nargs="?", type=int, choices=range(10), default=3)
    parser.add_argument("-o", "--output", type=Path, default=Path("digit_flow.png"))
    arguments = parser.parse_args()
    if not arguments.output.parent.is_dir():
        parser.error(f"there is no folder {arguments.output.parent}")

    start, target = stipple(arguments.source), stipple(arguments.target)
    shown = flow(start, target)

    height = start[:, 1:]
    shade = (height - height.min()) / (height.max() - height.min())
    blue, orange = torch.tensor([0.05, 0.35, 0.8]), torch.tensor([0.95, 0.4, 0.05])
    colours = torch.cat([torch.full((DOTS, 3), 0.85), torch.lerp(blue, orange, shade)])
    panels = [panel(torch.cat([target, dots]), colours) for dots in shown]
    write_png(arguments.output, torch.cat(panels, dim=1))
    print(f"wrote {arguments.output}")


if __name__ == "__main__":
    main()
