"""Unbalanced and partial transport, sparse costs, and places on the globe."""

from dataclasses import dataclass, field, replace

import numpy as np

from harness import ours, samples, workloads
from harness.context import Context, log
from harness.java import execute, sluice
from harness.ours import Job, Solve
from harness.peers import Peer, distributions, settings
from harness.race import Caps, Goal, describe, race
from harness.repeats import COMPILING, ONCE, WARM, Repeats
from harness.report import Report, figure
from harness.workloads import ListedPairs, Workload

METHOD = """
Sluice runs `auto` on all cores, to a tolerance of 1e-6, in a JVM that has solved for some seconds.
Its time includes the costs and the certificate. The stipples are `sluice stipple mnist:4` and
`mnist:1`, scaled to the unit square. Unbalanced problems have the KL penalty and regulariser.

Peers are raced as in the `field` suite. {repeats} No unbalanced peer measures a duality gap, so
each is told beforehand, untimed, the fewest iterations that reach the tolerance, and runs just
those.

NumPy recomputes the *error* and the *value* from each solver's output. For an unbalanced problem
they are the duality gap over the objective, and the objective. For any other they are the violation
of the marginals, and the transport cost. The large entropic problems are the exception: their
figures are the certificate's own.

A large problem has one timed solve, after a smaller one of the same kind. Each node of the sparse
problem has 10 pairs, from 10 random matchings, with uniform random costs. The places are drawn from
the cities, evenly for the sources and by population for the targets, and then scattered by about 30
km. The cells are split at random, and their ρ is the mean cost.
"""

TOL = 1e-6
HEADER = ["Solver", "Time", "Timed solves", "Error", "Value"]
SOLVES = ["Problem", "Heap", "Time", "Iterations", "Error", "Gap"]
POT_UNBALANCED = [
    Peer("POT", method, "relaxed.pot_unbalanced", {"method": method})
    for method in ("sinkhorn_translation_invariant", "sinkhorn", "sinkhorn_stabilized")
]
POT_PARTIAL = Peer("POT", "partial_wasserstein", "relaxed.pot_partial")
NUMPY_UNBALANCED = [
    Peer("NumPy", f"stored kernel, shifted, ω = {omega:g}", "relaxed.stored", {"omega": omega})
    for omega in (1.4, 1.2, 1.6, 1)
]
PEER_CAP = 3
# A race lets a peer run somewhat longer than the leader, and the search must cover that too.
SEARCH_MARGIN = 1.4
PAIRS_A_NODE = 10
SCATTER_DEGREES = 0.2


@dataclass
class Suite:
    context: Context
    report: Report
    rows: list[list[str]] = field(default_factory=list)

    def size(self, full: int, smoke: int) -> int:
        return smoke if self.context.smoke else full

    def stipples(self, size: int) -> Workload:
        paths = [self.context.scratch / f"stipple-{digit}-{size}.csv" for digit in (4, 1)]
        for digit, path in zip((4, 1), paths, strict=True):
            if not path.exists():
                execute(sluice("stipple", f"mnist:{digit}", "--points", str(size), "-o", path))
        points = (np.loadtxt(path, delimiter=",") / samples.SIDE for path in paths)
        return workloads.clouds(*points).at(0, TOL)

    def compete(self, name: str, w: Workload, peers: list[Peer], goal: Goal | None) -> None:
        """With no goal, the target is only that Sluice converges."""
        if not self.context.wants(name):
            return
        log(name)
        smoke = self.context.smoke
        compiling = Job(w, ONCE if smoke else COMPILING, 30, recompute=False)
        repeats = WARM if goal and not smoke else ONCE
        _, solve = ours.solve(self.context, [compiling, Job(w, repeats, cap=30)])
        cap = 0.5 if smoke else PEER_CAP
        limit = {"limit": SEARCH_MARGIN * cap * self.context.patience} if w.rho else {}
        peers = [replace(peer, settings=peer.settings | limit) for peer in peers]
        goals = [goal or Goal(1, "the peers")]
        result = race(self.context, w, solve.measured, peers, goals, Caps(cap, cap), repeats)
        if goal:
            result.record(self.report, name, goals)
        else:
            self.report.target(name, "converged", describe(result.ours, TOL), converged(solve))
        raced = distributions(each.peer for each in result.attempts)
        self.report.packages = sorted({*self.report.packages, *raced})
        self.report.table(f"{name}: {w.describe()}", HEADER, result.rows())

    def solve(
        self, heap: str, problems: dict[str, tuple[Workload, Workload]], cap: float
    ) -> list[Solve]:
        """Solves the larger problem of each pair once, after the smaller. One JVM runs them all."""
        warm_up = ONCE if self.context.smoke else Repeats(warm_up=1)
        jobs = []
        for small, large in problems.values():
            jobs.append(Job(small, warm_up, cap, recompute=False))
            jobs.append(Job(large, ONCE, cap * self.context.patience, recompute=large.eps == 0))
        solves = ours.solve(self.context, jobs, heap)[1::2]
        for (name, (_, large)), solve in zip(problems.items(), solves, strict=True):
            row = [f"{name}: {large.describe()}", heap, describe(solve.measured, TOL)]
            row += [f"{solve.iterations:,}", f"{solve.measured.error:.1e}", f"{solve.gap:.1e}"]
            self.rows.append(row)
            log("  ".join(row))
        return solves

    def converges(self, heap: str, problems: dict[str, tuple[Workload, Workload]]) -> None:
        for name, solve in zip(problems, self.solve(heap, problems, 240), strict=True):
            goal = f"converged, in a heap of {heap}"
            self.report.target(name, goal, describe(solve.measured, TOL), converged(solve))


def converged(solve: Solve) -> bool:
    return solve.measured.reached(TOL)


def against_pot(suite: Suite) -> None:
    points = suite.stipples(suite.size(1500, 100))
    for name, eps, rho, goal in (
        ("unbalanced", 3e-4, 0.2, Goal(10, "POT")),
        ("unbalanced-sharp", 1e-6, 0.2, None),
        ("unbalanced-stiff", 3e-4, 10, None),
    ):
        suite.compete(name, replace(points, eps=eps, rho=rho), POT_UNBALANCED, goal)
    suite.compete("partial-exact", replace(points, mass=0.7), [POT_PARTIAL], Goal(10, "POT"))


def cells(suite: Suite) -> None:
    names = [name for name in ("cells-unbalanced", "cells-balanced") if suite.context.wants(name)]
    if not names or not (path := suite.context.data_file("cells/pbmc-pca.csv")):
        return
    table = samples.table(path, [f"PC{k}" for k in range(1, 51)])
    halves = np.array_split(np.random.default_rng(suite.context.seed).permutation(table), 2)
    balanced = workloads.clouds(*halves)
    mean = balanced.mean_squared_distance()
    balanced = balanced.at(0.05 * mean, TOL)
    goal = Goal(1, "NumPy")
    suite.compete("cells-unbalanced", replace(balanced, rho=mean), NUMPY_UNBALANCED, goal)
    peers = [settings.stored(omega) for omega in (1.5, 1.3, 1.8, 1)]
    suite.compete("cells-balanced", balanced, peers, goal)


def against_balanced(suite: Suite) -> None:
    for kind in (kind for kind in ("entropic", "exact") if suite.context.wants(f"large-{kind}")):
        sizes = suite.size(10_000, 200), suite.size(100_000, 2000)
        small, large = (suite.stipples(n).at(0 if kind == "exact" else 0.1 / n, TOL) for n in sizes)
        problems = {
            f"large-{kind}, balanced": (small, large),
            f"large-{kind}, partial": (replace(small, mass=0.7), replace(large, mass=0.7)),
        }
        if kind == "entropic":
            pair = replace(small, rho=0.2), replace(large, rho=0.2)
            problems[f"large-{kind}, unbalanced"] = pair
        balanced, *relaxed = suite.solve("4g", problems, 40)
        for name, solve in zip(list(problems)[1:], relaxed, strict=True):
            ratio = solve.measured.seconds / balanced.measured.seconds
            both = converged(solve) and converged(balanced)
            text = f"{describe(solve.measured, TOL)} against {describe(balanced.measured, TOL)}"
            text = f"{figure(ratio)}×: {text}" if both else text
            suite.report.target(name, "within 3× the balanced time", text, both and ratio <= 3)


def matchings(size: int, eps: float) -> Workload:
    random = np.random.default_rng(3)
    columns = np.empty((size, PAIRS_A_NODE), int)
    for k in range(PAIRS_A_NODE):
        matching = random.permutation(size)
        # A source that repeats one of its pairs trades targets with another.
        while len(repeats := np.flatnonzero((columns[:, :k] == matching[:, None]).any(1))):
            for source, other in zip(
                repeats, random.integers(size, size=len(repeats)), strict=True
            ):
                matching[[source, other]] = matching[[other, source]]
        columns[:, k] = matching
    listed = ListedPairs(columns, random.random(columns.shape))
    uniform = workloads.uniform(size)
    return Workload(uniform, uniform, listed=listed, eps=eps, tol=TOL)


def sparse(suite: Suite) -> None:
    sizes = suite.size(50_000, 200), suite.size(1_000_000, 5000)
    for name, eps in (("sparse-exact", 0), ("sparse-entropic", 0.05)):
        if suite.context.wants(name):
            suite.converges("2g", {name: (matchings(sizes[0], eps), matchings(sizes[1], eps))})


def places(suite: Suite) -> None:
    if not suite.context.wants("places"):
        return
    if not (path := suite.context.data_file("places/cities.csv")):
        return
    cities = samples.table(path, ["latitude", "longitude", "population"])
    random = np.random.default_rng(suite.context.seed)

    def sample(size: int) -> Workload:
        x, y = (
            cities[random.choice(len(cities), size, p=odds), :2]
            + random.normal(0, SCATTER_DEGREES, (size, 2))
            for odds in (None, cities[:, 2] / cities[:, 2].sum())
        )
        return workloads.clouds(x, y, metric="haversine").at(0, TOL)

    pair = sample(suite.size(5000, 200)), sample(suite.size(100_000, 2000))
    suite.converges("4g", {"places": pair})


def run(context: Context) -> Report:
    method = METHOD.format(repeats=WARM.describe())
    suite = Suite(context, Report("Unbalanced, partial, sparse and spherical problems", method))
    for group in (against_pot, cells, against_balanced, sparse, places):
        group(suite)
    suite.report.table("Large problems", SOLVES, suite.rows)
    return suite.report
