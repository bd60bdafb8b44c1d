"""Draws the pictures of docs/problems.md. It needs NumPy, Matplotlib and ./sluice."""

import argparse
import subprocess
import tempfile
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

HERE = Path(__file__).resolve().parent
SOURCE, TARGET, FLOW = "#1f6fb5", "#d9600f", "#555555"
DOT_AREA = 46
WEIGHT = 0.025

PLANS = {
    "balanced": ["--normalize"],
    "unbalanced-kl": ["--unbalanced", "0.3"],
    "unbalanced-tv": ["--unbalanced", "0.1", "--penalty", "tv"],
    "partial": ["--partial", "0.4"],
    "capacities": ["--partial", "max"],
}
BLUR = ["--normalize", "--eps", "0.05", "--regularizer", "kl"]
DESCENT_STEPS = 12


def clouds() -> tuple[np.ndarray, np.ndarray]:
    """40 sources and 50 targets: two clusters a side, in unequal shares, and three outliers."""
    random = np.random.default_rng(4)

    def cluster(count: int, centre: tuple[float, float]) -> np.ndarray:
        angles = 2.4 * np.arange(count)
        radii = 0.033 * np.sqrt(np.arange(count) + 0.5)
        spiral = radii[:, None] * np.column_stack([np.cos(angles), np.sin(angles)])
        return centre + spiral + random.normal(0, 0.008, (count, 2))

    outliers = [[1.62, 0.78], [1.7, 0.7], [1.72, 0.82]]
    x = np.vstack([cluster(25, (0.2, 0.68)), cluster(12, (0.3, 0.15)), outliers])
    y = np.vstack([cluster(16, (0.58, 0.7)), cluster(34, (0.72, 0.2))])
    return x, y


def solve(sluice: str, folder: Path, x: np.ndarray, y: np.ndarray, options: list[str]) -> None:
    for name, points in (("x", x), ("y", y)):
        np.save(folder / f"{name}.npy", points)
        np.save(folder / f"{name}-weights.npy", np.full(len(points), WEIGHT))
    weights = ["--source-weights", "x-weights.npy", "--target-weights", "y-weights.npy"]
    command = [sluice, "solve", "x.npy", "y.npy", *weights, *options]
    subprocess.run(command, cwd=folder, check=True, stdout=subprocess.DEVNULL)


def draw_points(axes: Axes, points: np.ndarray, shares: np.ndarray | float, colour: str) -> None:
    """A ring is a point's weight, and the disc within it is what the plan moves."""
    x, y = points.T
    axes.scatter(x, y, s=DOT_AREA, facecolors="white", edgecolors=colour, lw=0.7, zorder=2)
    axes.scatter(x, y, s=DOT_AREA * shares, c=colour, lw=0, zorder=3)
    axes.set_aspect("equal")
    axes.set_axis_off()


def draw_plan(name: str, x: np.ndarray, y: np.ndarray, plan: np.ndarray) -> None:
    figure, axes = plt.subplots(figsize=(5.6, 3))
    rows, columns = np.nonzero(plan > 1e-3 * WEIGHT)
    lines = [(x[i], y[j]) for i, j in zip(rows, columns, strict=True)]
    widths = 0.9 * plan[rows, columns] / WEIGHT
    axes.add_collection(LineCollection(lines, linewidths=widths, colors=FLOW, alpha=0.7, zorder=1))
    target_weight = 1 / len(y) if "--normalize" in PLANS[name] else WEIGHT
    draw_points(axes, x, plan.sum(1) / WEIGHT, SOURCE)
    draw_points(axes, y, plan.sum(0) / target_weight, TARGET)
    figure.savefig(HERE / f"problem-{name}.png", dpi=110, bbox_inches="tight")


def draw_descents(sluice: str, folder: Path, x: np.ndarray, y: np.ndarray) -> None:
    figure, panels = plt.subplots(1, 2, figsize=(5.6, 3.4))
    for axes, loss in zip(panels, ("objective", "divergence"), strict=True):
        options = [*BLUR, "--gradients", "gradients.npz"]
        options += ["--divergence"] if loss == "divergence" else []
        moved = x
        for _ in range(DESCENT_STEPS):
            solve(sluice, folder, moved, y, options)
            moved = moved - np.load(folder / "gradients.npz")["source_points"] / (2 * WEIGHT)
        draw_points(axes, y, 0, TARGET)
        axes.scatter(*moved.T, s=DOT_AREA / 2, c=SOURCE, lw=0, zorder=4)
        axes.set_title(f"Descending the {loss}", fontsize=9)
    figure.savefig(HERE / "problem-divergence.png", dpi=110, bbox_inches="tight")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sluice", default=str(HERE.parent.parent / "sluice"), help="the command")
    sluice = parser.parse_args().sluice
    x, y = clouds()
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        for name, options in PLANS.items():
            solve(sluice, folder, x, y, [*options, "--plan", "plan.npy"])
            draw_plan(name, x, y, np.load(folder / "plan.npy"))
        draw_descents(sluice, folder, x, y)


if __name__ == "__main__":
    main()
