"""Checks that NumPy, SciPy, pandas and Pillow read what Sluice writes, and that POT agrees.

The arguments are the command that runs Sluice.
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
import ot
import pandas as pd
import scipy.io
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image, ImageSequence

EPS = 0.05


def sluice(folder: Path, words: str, stdin: bytes = b"") -> bytes:
    command = [*sys.argv[1:], *words.split()]
    return subprocess.run(
        command, cwd=folder, input=stdin, stdout=subprocess.PIPE, check=True
    ).stdout


def solve(folder: Path, words: str, stdin: bytes = b"") -> Any:
    weights = "--source-weights ab.npz#a --target-weights ab.npz#b"
    return json.loads(sluice(folder, f"solve {words} {weights} --json --threads 1", stdin))


def check_solve(folder: Path) -> None:
    random = np.random.default_rng(1)
    x, y = random.random((17, 3)), random.random((29, 3))
    a, b = random.dirichlet(np.ones(17)), random.dirichlet(np.ones(29))
    cost = ot.dist(x, y)
    np.savetxt(folder / "x.txt", x)
    np.save(folder / "y.npy", np.asfortranarray(y.astype(">f8")))
    np.savez(folder / "ab.npz", a=a, b=b)
    np.savez_compressed(folder / "cost.npz", cost)

    entropic = f"x.txt y.npy --eps {EPS} --tol 1e-10"
    result = solve(folder, f"{entropic} --plan p.npy --potentials fg.npz --trace trace.csv")
    plan = np.load(folder / "p.npy")
    assert_allclose(plan, ot.sinkhorn(a, b, cost, EPS, stopThr=1e-13, numItermax=10**5), atol=1e-9)
    assert_allclose((plan * cost).sum(), result["transport_cost"], rtol=1e-12)
    with np.load(folder / "fg.npz") as dual:
        assert_allclose(np.exp((dual["f"][:, None] + dual["g"] - cost) / EPS), plan, atol=1e-13)
    trace = pd.read_csv(folder / "trace.csv")
    assert_allclose(trace["cost"].iloc[-1], result["transport_cost"], rtol=1e-12)
    solve(folder, f"{entropic} --plan p.csv")
    assert_array_equal(np.loadtxt(folder / "p.csv", delimiter=","), plan)

    solve(folder, f"{entropic} --map map.csv --gradients g.npz")
    assert_allclose(np.loadtxt(folder / "map.csv", delimiter=","), plan @ y / a[:, None], atol=1e-8)
    with np.load(folder / "g.npz") as gradients:
        assert_allclose(gradients["source_points"], 2 * (a[:, None] * x - plan @ y), atol=1e-8)
        assert gradients["target_weights"].shape == b.shape

    solve(folder, "--cost - --plan p.mtx", stdin=(folder / "cost.npz").read_bytes())
    assert_allclose(scipy.io.mmread(folder / "p.mtx").toarray(), ot.emd(a, b, cost), atol=1e-12)


def check_gif(folder: Path) -> None:
    sluice(folder, "morph --points 200 --frames 5 --size 96 -o m.gif --frames-dir frames")
    with Image.open(folder / "m.gif") as gif:
        assert (gif.size, gif.info["loop"]) == ((96, 96), 0), gif.info
        frames = [frame.convert("RGB") for frame in ImageSequence.Iterator(gif)]
    assert [frame.info["duration"] for frame in frames] == [800, 40, 40, 40, 800]
    pixels = np.array(frames, dtype=int)
    assert len(np.unique(pixels.reshape(-1, 3), axis=0)) <= 256, "one palette serves all frames"
    drawn = np.array([Image.open(file) for file in sorted(folder.glob("frames/*.png"))], dtype=int)
    assert_allclose(pixels, drawn, atol=25)
    assert not np.array_equal(pixels[0], pixels[4])


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        check_solve(Path(scratch))
        check_gif(Path(scratch))
    print("NumPy, SciPy, pandas and Pillow read Sluice's files")
