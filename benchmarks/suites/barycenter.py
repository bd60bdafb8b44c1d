"""Barycenters on grids and with free points, against POT and plain NumPy."""

import json
import pickle

import numpy as np

from harness import free_barycenter, samples
from harness.context import BenchmarkError, Context, log
from harness.java import execute, java
from harness.repeats import ONCE, WARM, Repeats
from harness.report import Report, duration, figure
from suites.python import python

DIGITS_EPS, SHARP_EPS = 5.0, 0.5
MIN_SPEED_UP = 10
MAX_DISTANCE = 1e-5
REPEATS = Repeats(warm_up=6, least=3, most=20)
PICTURES = ("autumn.jpg", "ocean_day.jpg", "ocean_sunset.jpg", "woods.jpg")
PICTURE_SIDE, SMOKE_SIDE, PICTURE_EPS, PICTURE_TOL = 512, 32, 64, 1e-4

METHOD = f"""
**Digits.** The first four MNIST test digits, enlarged to 56 × 56, at ε = {DIGITS_EPS:g} pixels².
Sluice is called from Python, and its time includes its bounds. POT's
`convolutional_barycenter2d` runs with its faster method, `sinkhorn`, `stopThr` 1e-6 and
`stabThr` 1e-300. Its grid is the unit square, so its `reg` is ε / 55².
NumPy is a few lines of separable Bregman projections,
which stop at a marginal error of 1e-6. Both must come within {MAX_DISTANCE:g} of Sluice's masses in
the 1-norm. Sluice solves untimed for {REPEATS.warm_up:g} s, and the others for {WARM.warm_up:g} s.
The fastest of the next {WARM.least} solves counts.

**Pictures.** Four grey photographs of {PICTURE_SIDE} × {PICTURE_SIDE} at ε = {PICTURE_EPS}, to
{PICTURE_TOL:g}: one run of the command line, with a heap of 2 GB.
{free_barycenter.METHOD}"""


def digits(context: Context, report: Report) -> None:
    wanted = context.wants("digits")
    path = context.data_file("mnist/t10k-images-idx3-ubyte.gz") if wanted else None
    if path is None:
        return
    images = np.kron(samples.mnist(path)[:4].reshape(4, 28, 28), np.ones((2, 2)))
    warm = (ONCE, ONCE) if context.smoke else (REPEATS, WARM)
    request = context.scratch / "digits.pickle"
    request.write_bytes(pickle.dumps((images, DIGITS_EPS, SHARP_EPS, *warm, context.peers)))
    runs = python("-m", "harness.grid_barycenter", str(request))
    own, sharp = runs["Sluice"], runs["Sluice, sharp"]
    if own["status"] != "converged":
        raise BenchmarkError(f"the barycenter of the digits ended as {own['status']}")
    rows = [["Sluice", DIGITS_EPS, duration(own["seconds"]), own["iterations"], ""]]
    for name in ("POT", "NumPy") if context.peers else ():
        peer = runs[name]
        distance = f"{peer['distance']:.1e}"
        rows.append([name, DIGITS_EPS, duration(peer["seconds"]), peer["iterations"], distance])
        if name == "POT":
            ratio = peer["seconds"] / own["seconds"]
            met = ratio >= MIN_SPEED_UP and peer["distance"] <= MAX_DISTANCE
            goal = f"{MIN_SPEED_UP}× POT, with the same answer"
            measured = f"{figure(ratio)}×, {distance} apart"
            report.target("digits", goal, measured, None if context.smoke else met)
    rows.append(["Sluice", SHARP_EPS, duration(sharp["seconds"]), sharp["iterations"], ""])
    status = sharp["status"]
    report.target(f"digits, ε = {SHARP_EPS}", "converged", status, status == "converged")
    header = ["Library", "ε", "Time", "Iterations", "Distance from Sluice's masses"]
    report.table("Four digits of 56 × 56", header, rows, shown=True)


def pictures(context: Context, report: Report) -> None:
    folder = context.data_file("pictures") if context.wants("pictures") else None
    if folder is None:
        return
    side = SMOKE_SIDE if context.smoke else PICTURE_SIDE
    files = [context.scratch / f"{name}.npy" for name in PICTURES]
    for name, file in zip(PICTURES, files, strict=True):
        np.save(file, samples.grey(folder / name, side))
    options = ["--eps", str(PICTURE_EPS), "--tol", str(PICTURE_TOL), "--backend", "cpu", "--json"]
    output = context.scratch / "barycenter.npy"
    arguments = ["barycenter", "--grid", *map(str, files), *options, "-o", str(output)]
    answer = json.loads(execute(java("org.sluice.cli.Main", *arguments, heap="2g")))
    time = duration(answer["solve_seconds"])
    measured = f"{answer['status']} in {time}, {answer['iterations']} iterations"
    met = None if context.smoke else answer["status"] == "converged"
    report.target("pictures", f"four of {side} × {side} in a 2 GB heap", measured, met)


def run(context: Context) -> Report:
    report = Report("Barycenters", METHOD, ["JPype1", "POT"] if context.peers else ["JPype1"])
    for part in (digits, pictures, free_barycenter.add_rows):
        log(part.__name__.replace("_", " "))
        part(context, report)
    return report
