"""Class-data sharing, with which the first answer comes sooner.

Making the archive takes seconds, so a process that finds none leaves that to one that runs in the
background after it. An empty archive stands as the note not to try again.
"""

import atexit
import hashlib
import importlib.util
import os
import shutil
import subprocess
import sys
import tempfile
from contextlib import suppress
from pathlib import Path


def options(home: Path, jar: str, heap: list[str]) -> list[str]:
    """The option that names the archive, if there is one. The heap's size decides its layout."""
    jpype = importlib.util.find_spec("jpype")
    if jpype is None or jpype.origin is None:
        return []
    files = [str(home / "release"), jar, jpype.origin]
    # JPype turns sharing off if a path is not ASCII, and a frozen program has no Python to start.
    is_python = Path(sys.executable or "").name.startswith("python")
    if os.name != "posix" or not is_python or not "".join(files).isascii():
        return []
    cache = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    name = f"python-{hashlib.sha256(repr([files, heap]).encode()).hexdigest()[:16]}.jsa"
    archive = Path(cache, "sluice", name).absolute()
    with suppress(OSError):
        # Installers may keep a file's time of modification, but not its time of change.
        if archive.exists() and archive.stat().st_mtime < max(map(os.path.getctime, files)):
            archive.unlink()
        if not archive.exists():
            atexit.register(_make_in_background, archive, home, heap)
        elif archive.stat().st_size:
            return [f"-XX:SharedArchiveFile={archive}"]
    return []


def _make_in_background(archive: Path, home: Path, heap: list[str]) -> None:
    with suppress(OSError):
        archive.parent.mkdir(parents=True, exist_ok=True)
        archive.touch(exist_ok=False)  # Of several processes, only one gets past this.
        subprocess.run(
            ["/bin/sh", "-c", '"$@" &', "sh", sys.executable, "-m", __name__, archive, *heap],
            cwd=Path(__file__).parent.parent,
            env={**os.environ, "JAVA_HOME": str(home)},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )


def _make(archive: Path, heap: list[str]) -> None:
    """Archives the classes that the common calls load."""
    import numpy as np

    from sluice import _java_home, _jvm, _runtime, solve, solve_sample

    with tempfile.TemporaryDirectory() as work:
        os.chdir(work)
        os.environ["JAVA_OPTS"] = " ".join([*heap, "-XX:DumpLoadedClassList=list"])
        x, y = np.random.default_rng(0).random((2, 100, 2))
        for reg in (None, 0.01):
            for result in (solve(x @ y.T, reg=reg), solve_sample(x, y, reg=reg)):
                _ = result.value, result.plan, result.potentials
        subprocess.run(
            [
                _runtime.java_home() / _java_home.JAVA,
                *(f"@{_runtime.options_file()}", *heap),
                *("-Xshare:dump", "-XX:SharedClassListFile=list", "-XX:SharedArchiveFile=classes"),
                *("-cp", str(_jvm.java("java.lang.System").getProperty("java.class.path"))),
            ],
            check=True,
        )
        os.replace(shutil.copyfile("classes", archive.with_suffix(".part")), archive)


if __name__ == "__main__":
    os.nice(19)
    _make(Path(sys.argv[1]), sys.argv[2:])
