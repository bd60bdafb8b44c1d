"""The problems that Sluice and the peers are given."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from scipy.spatial.distance import cdist

from harness.context import REFERENCE

EARTH_RADIUS = 6371.0088


@dataclass(frozen=True)
class ListedPairs:
    """Sparse costs. Each array has a row for each source, and a column for each of its pairs."""

    columns: np.ndarray
    costs: np.ndarray


@dataclass(frozen=True)
class Workload:
    """A cost matrix, listed pairs, or points under a metric. Each side's mass is 1."""

    a: np.ndarray
    b: np.ndarray
    points: tuple[np.ndarray, np.ndarray] | None = None
    matrix: np.ndarray | None = None
    grid: int = 0
    """The side of the square grid that the points form, if they do."""
    metric: str = "sqeuclidean"
    """Or "euclidean", "cityblock" or, for exact plans alone, "haversine"."""
    eps: float = 0
    tol: float = 1e-9
    listed: ListedPairs | None = None
    rho: float = 0
    """Above 0, the marginals have this KL penalty, and the regulariser is KL too."""
    mass: float = 0
    """Above 0, the weights are capacities, and this much moves."""

    def needs_new_api(self) -> bool:
        """Whether the first release cannot solve this."""
        return bool(self.listed or self.rho or self.mass or self.metric == "haversine")

    def at(self, eps: float, tol: float = 1e-9) -> "Workload":
        return replace(self, eps=eps, tol=tol)

    def cost(self, rows: slice = slice(None)) -> np.ndarray:
        """These rows of the cost matrix, by one matrix product where the metric allows."""
        if self.matrix is not None:
            return self.matrix[rows]
        assert self.points is not None
        x, y = self.points[0][rows], self.points[1]
        if self.metric == "cityblock":
            return cdist(x, y, "cityblock")
        left = np.column_stack([-2 * x, (x * x).sum(1), np.ones(len(x))])
        cost = left @ np.column_stack([y, np.ones(len(y)), (y * y).sum(1)]).T
        if self.metric == "euclidean":
            np.sqrt(np.maximum(cost, 0, out=cost), out=cost)
        return cost

    def axis_cost(self) -> np.ndarray:
        """The squared distances along one axis of a grid."""
        axis = np.arange(self.grid, dtype=float)
        return np.subtract.outer(axis, axis) ** 2

    def pair_costs(self, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        if self.matrix is not None:
            return self.matrix[rows, columns]
        if self.listed:
            match = self.listed.columns[rows] == columns[:, None]
            return np.where(match, self.listed.costs[rows], np.inf).min(1)
        assert self.points is not None
        if self.metric == "haversine":
            x, y = np.radians(self.points[0][rows]), np.radians(self.points[1][columns])
            north, east = (np.sin((y - x) / 2) ** 2).T
            haversine = north + np.cos(x[:, 0]) * np.cos(y[:, 0]) * east
            return 2 * EARTH_RADIUS * np.arcsin(np.sqrt(np.minimum(haversine, 1)))
        differences = self.points[0][rows] - self.points[1][columns]
        if self.metric == "cityblock":
            return np.abs(differences).sum(1)
        squares = (differences**2).sum(1)
        return np.sqrt(squares) if self.metric == "euclidean" else squares

    def mean_squared_distance(self) -> float:
        assert self.points is not None
        x, y = self.points
        return float((x * x).sum(1).mean() + (y * y).sum(1).mean() - 2 * x.mean(0) @ y.mean(0))

    def describe(self) -> str:
        size = f"{len(self.a):,} × {len(self.b):,}"
        if self.grid:
            size = f"two {self.grid} × {self.grid} grids"
        elif self.points:
            size += f" in {self.points[0].shape[1]}-D"
        elif self.listed:
            size += f" with {self.listed.costs.size:,} pairs"
        relaxed = f", ρ = {self.rho:.3g}" if self.rho else ""
        relaxed += f", mass {self.mass:g}" if self.mass else ""
        metric = "" if self.metric == "sqeuclidean" else f", {self.metric}"
        return f"{size}{metric}, ε = {self.eps:.3g}{relaxed}"


def uniform(size: int) -> np.ndarray:
    return np.full(size, 1 / size)


def clouds(x: np.ndarray, y: np.ndarray, *, metric: str = "sqeuclidean") -> Workload:
    return Workload(uniform(len(x)), uniform(len(y)), points=(x, y), metric=metric)


def reference_files(size: int) -> list[Path]:
    return [REFERENCE / f"points/{digit}-{size}.csv" for digit in ("four", "one")]


def reference_points(size: int) -> Workload:
    return clouds(*(np.loadtxt(path, delimiter=",") for path in reference_files(size)))


def random_cost(size: int) -> Workload:
    matrix = np.random.default_rng(1).random((size, size))
    return Workload(uniform(size), uniform(size), matrix=matrix)


def gaussians(size: int, eps_share: float, tol: float) -> Workload:
    """Standard normal clouds in 64 dimensions, with ε as a share of the mean cost."""
    x, y = np.random.default_rng(2).standard_normal((2, size, 64))
    workload = clouds(x, y)
    return workload.at(eps_share * workload.mean_squared_distance(), tol)


def grids(source: np.ndarray, target: np.ndarray) -> Workload:
    pixels = np.indices(source.shape, dtype=float).reshape(2, -1).T.copy()
    a, b = (image.ravel() / image.sum() for image in (source, target))
    return Workload(a, b, points=(pixels, pixels), grid=len(source))


def dotmark(folder: Path, image_class: str, side: int) -> Workload:
    """Images 1001 and 1002 of a class, in pixel units."""
    paths = (folder / image_class / f"data{side}_{image}.csv" for image in (1001, 1002))
    return grids(*(np.loadtxt(path, delimiter=",") for path in paths))


def dong(path: Path) -> Workload:
    """An instance of Dong et al.: a line of sizes, the supplies, the demands, then the costs."""
    lines = [np.array(line.split(), dtype=float) for line in path.read_text().strip().splitlines()]
    return Workload(lines[1] / lines[1].sum(), lines[2] / lines[2].sum(), None, np.array(lines[3:]))
