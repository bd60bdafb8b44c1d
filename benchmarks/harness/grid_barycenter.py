"""The timed side of the barycenter suite's digits. It needs a process that can import Sluice."""

import importlib
import json
import pickle
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from harness.repeats import ONCE, Repeats

TOLERANCE = 1e-6
MAX_ITERATIONS = 10_000


def fastest(solve: Callable[[], Any], repeats: Repeats) -> tuple[float, Any]:
    """The least time of the first few timed solves, and the answer."""
    times: list[float] = []
    while len(repeats.timed(times)) < repeats.least:
        start = time.perf_counter()
        answer = solve()
        times.append(time.perf_counter() - start)
    return min(repeats.timed(times)), answer


def with_pot(images: np.ndarray, eps: float) -> tuple[np.ndarray, int]:
    solve = importlib.import_module("ot").bregman.convolutional_barycenter2d
    reg = eps / (images.shape[1] - 1) ** 2
    # POT adds stabThr before a logarithm, and its default of 1e-30 shifts the answer.
    masses, log = solve(images, reg, stopThr=TOLERANCE, stabThr=1e-300, log=True)
    return masses, log["niter"] + 1


def with_numpy(images: np.ndarray, eps: float) -> tuple[np.ndarray, int]:
    places = np.arange(images.shape[1])
    kernel = np.exp(-((places[:, None] - places) ** 2) / eps)
    v = images
    for iteration in range(MAX_ITERATIONS):
        rows = kernel @ v @ kernel
        masses = np.exp(np.log(rows).mean(0))
        columns = kernel @ (masses / rows) @ kernel
        if iteration % 10 == 9 and abs(v * columns - images).sum() <= TOLERANCE * len(images):
            break
        v = images / columns
    return masses, iteration + 1


def main(
    images: np.ndarray, eps: float, sharp_eps: float, own: Repeats, theirs: Repeats, peers: bool
) -> None:
    solve = importlib.import_module("sluice").solve_barycenter
    images = images / images.sum((1, 2), keepdims=True)

    def run_sluice(reg: float, repeats: Repeats) -> tuple[dict[str, Any], np.ndarray]:
        seconds, answer = fastest(lambda: solve(images, reg, backend="cpu"), repeats)
        run = {"seconds": seconds, "iterations": answer.iterations, "status": answer.status}
        return run, answer.b

    def run_peer(peer: Callable[[np.ndarray, float], tuple[np.ndarray, int]]) -> dict[str, Any]:
        seconds, (found, iterations) = fastest(lambda: peer(images, eps), theirs)
        return {"seconds": seconds, "iterations": iterations, "distance": abs(found - masses).sum()}

    runs = {}
    runs["Sluice"], masses = run_sluice(eps, own)
    runs["Sluice, sharp"] = run_sluice(sharp_eps, ONCE)[0]
    if peers:
        runs.update(POT=run_peer(with_pot), NumPy=run_peer(with_numpy))
    print(json.dumps(runs))


if __name__ == "__main__":
    main(*pickle.loads(Path(sys.argv[1]).read_bytes()))
