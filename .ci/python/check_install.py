"""Uses the Python package that this interpreter has installed. The arguments name the checks."""

import importlib.metadata
import json
import os
import re
import signal
import subprocess
import sys
import sysconfig
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

COMMAND = str(Path(sys.executable).with_name("sluice"))
DIST = Path(sysconfig.get_path("platlib"), "sluice/_dist")
SOLVE = """
import sluice
from sluice._jvm import java
result = sluice.solve([[1, 4], [4, 3]])
print(result.status, result.value, java("numeric.Simd").available())
"""


def run(*command: str | Path, stdin: str = "", code: int = 0) -> subprocess.CompletedProcess[str]:
    done = subprocess.run(command, input=stdin, capture_output=True, text=True)
    assert done.returncode == code, done
    return done


def library() -> None:
    done = run(sys.executable, "-c", SOLVE)
    assert (done.stdout, done.stderr) == ("converged 2.0 True\n", ""), done


def archive() -> None:
    """The first run leaves a class-data archive, which later runs load Sluice from."""
    cache = os.environ["XDG_CACHE_HOME"] = str(Path("a cache").absolute())
    library()
    (made,) = Path(cache).glob("sluice/*.jsa")
    deadline = time.monotonic() + 300
    while not made.stat().st_size:
        assert time.monotonic() < deadline, "no archive was made"
        time.sleep(0.2)
    logged = run("/usr/bin/env", "JAVA_OPTS=-Xlog:class+load", sys.executable, "-c", SOLVE)
    assert "org.sluice.Sluice source: shared objects file" in logged.stdout
    library()


def files() -> None:
    notices = (DIST / "THIRD-PARTY-NOTICES.md").read_text()
    jars = {re.sub(r"-\d.*", "", jar.stem) for jar in DIST.glob("lib/*.jar")}
    unnamed = {jar for jar in jars if f"`{jar}`" not in notices}
    assert unnamed == {"sluice-cli"}, f"the notices do not name {unnamed}"
    assert importlib.metadata.distribution("sluice-ot").read_text("licenses/LICENSE")
    assert (DIST.parent / "py.typed").is_file()


def command() -> None:
    assert importlib.metadata.version("sluice-ot") in run(COMMAND, "--version").stdout
    assert "SIMD" in run(sys.executable, "-m", "sluice", "doctor").stdout
    solved = run(COMMAND, "solve", "--cost", "-", "--json", stdin="1.5,4\n4,2.5\n")
    assert (json.loads(solved.stdout)["transport_cost"], solved.stderr) == (2, ""), solved
    assert "né.csv" in run(COMMAND, "solve", "--cost", "né.csv", code=2).stderr

    np.save("x.npy", np.random.default_rng(1).random((300, 2)))
    Path("jobs.jsonl").write_text('{"id": "a", "source": "x.npy", "target": "x.npy"}\n')
    run(COMMAND, "batch", "jobs.jsonl", "-o", "results.jsonl")
    assert '"status":"converged"' in Path("results.jsonl").read_text()
    run(COMMAND, "morph", "text:A", "mnist:4", "--points", "50", "--frames", "2", "-o", "m.gif")
    run(COMMAND, "recolor", "m.gif", "mnist:4", "-o", "recolored.jpg")

    # Opening a named pipe waits for its reader, so Java is running by the time of the signal.
    os.mkfifo("pipe")
    with subprocess.Popen([COMMAND, "solve", "--cost", "pipe"]) as waiting, open("pipe", "w"):
        waiting.send_signal(signal.SIGINT)
        assert waiting.wait(timeout=60) == 128 + signal.SIGINT


def no_java() -> None:
    hide = (
        "import os, sluice._java_home as search\n"
        "search._USUAL_PLACES = ()\n"
        "os.environ.update(JAVA_HOME='', PATH='/nonexistent')\n"
    )
    refused = run(sys.executable, "-c", hide + "from sluice.__main__ import main; main()", code=2)
    assert re.fullmatch(r"sluice: Sluice needs Java 17 or later: install .*\n", refused.stderr)
    raised = run(sys.executable, "-c", hide + SOLVE, code=1).stderr.splitlines()[-1]
    assert raised.startswith("RuntimeError: Sluice needs Java 17 or later: install "), raised


def own_java() -> None:
    """The runtime takes from the system only what a manylinux wheel may."""
    listing = run("/usr/bin/ldd", *DIST.glob("runtime/lib/**/*.so")).stdout
    outside = {
        name.split(".")[0]
        for name, found in re.findall(r"(\S+) => (.*)", listing)
        if not found.startswith(str(DIST))
    }
    # The JVM is loaded before the libraries that need it.
    allowed = {
        f"lib{name}" for name in ("jvm", "c", "m", "dl", "rt", "pthread", "z", "gcc_s", "stdc++")
    }
    assert "libc" in outside and outside <= allowed, outside


if __name__ == "__main__":
    # A shell's background job would pass on its indifference to Ctrl-C.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    with TemporaryDirectory() as scratch:
        os.chdir(scratch)
        for name in sys.argv[1:]:
            globals()[name.replace("-", "_")]()
