"""Finds a Java runtime that can run Sluice."""

import glob
import os
import platform
import re
import shutil
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

OLDEST_JAVA = 17
VECTOR_MODULE = "jdk.incubator.vector"
JAVA = "bin/java.exe" if os.name == "nt" else "bin/java"

_LIBRARIES = ("lib/server/libjvm.so", "lib/server/libjvm.dylib", "bin/server/jvm.dll")
_USUAL_PLACES: tuple[str, ...] = (
    glob.escape(sys.prefix) + "/lib/jvm",  # conda
    glob.escape(sys.prefix) + "/Library/lib/jvm",
    "$CONDA_PREFIX/lib/jvm",
    "/usr/lib/jvm/*",
    "/usr/lib64/jvm/*",
    "/usr/java/*",
    "/opt/java/*",
    "/Library/Java/JavaVirtualMachines/*/Contents/Home",
    "~/Library/Java/JavaVirtualMachines/*/Contents/Home",
    "/opt/homebrew/opt/openjdk*",
    "/usr/local/opt/openjdk*",
    "$ProgramFiles/*/*jdk*",
    "~/.sdkman/candidates/java/*",
    "~/.jdks/*",
)
_PROCESSORS = {"amd64": "x86_64", "arm64": "aarch64"}
_SHIM_SECONDS = 20


def find() -> Path:
    """The first suitable home among JAVA_HOME, the java on the PATH and the usual places."""
    refusals = []
    for home in _candidates():
        flaw = _flaw(home)
        if flaw is None:
            return home
        refusals.append(f" ({str(home)!r} {flaw})")
    raise RuntimeError(
        f"Sluice needs Java {OLDEST_JAVA} or later{refusals[0] if refusals else ''}: install it, "
        f"with `{_install_command()}` or from adoptium.net, or set JAVA_HOME"
    )


def library(home: Path) -> Path | None:
    """The JVM's shared library."""
    return next((home / name for name in _LIBRARIES if os.path.isfile(home / name)), None)


def _candidates() -> Iterator[Path]:
    if chosen := os.environ.get("JAVA_HOME"):
        yield _home_of(Path(chosen, JAVA))
    if java := shutil.which("java"):
        home = _home_of(Path(java))
        if library(home):
            yield home
        # The java that macOS comes with offers a download, and knows only the usual places.
        elif (sys.platform, java) != ("darwin", "/usr/bin/java"):
            yield from _home_behind_shim(java)
    for pattern in _USUAL_PLACES:
        found = glob.glob(os.path.expanduser(os.path.expandvars(f"{pattern}/{JAVA}")))
        homes = sorted(_home_of(Path(java)) for java in found)
        yield from sorted(homes, key=_version, reverse=True)


def _home_of(java: Path) -> Path:
    return Path(os.path.realpath(java)).parent.parent


def _home_behind_shim(shim: str) -> list[Path]:
    """A version manager's java is a script, so only running it shows which Java it stands for."""
    try:
        settings = subprocess.run(
            [shim, "-XshowSettings:properties", "-version"],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=_SHIM_SECONDS,
        ).stderr
    except (OSError, subprocess.TimeoutExpired):
        return []
    return [Path(home) for home in re.findall(r"java\.home = ([^\r\n]+)", os.fsdecode(settings))]


def _flaw(home: Path) -> str | None:
    version = _version(home)
    if 0 < version < OLDEST_JAVA:
        return f"is Java {version}"
    if not version or not library(home) or not os.path.isfile(home / JAVA):
        return "is not a Java installation"
    release = _release(home)
    if VECTOR_MODULE not in release.get("MODULES", VECTOR_MODULE).split():
        return f"lacks the module {VECTOR_MODULE}"
    theirs, ours = _processor(release.get("OS_ARCH", "")), _processor(platform.machine())
    if {theirs, ours} == set(_PROCESSORS.values()):
        return f"is for {theirs}, and this Python for {ours}"
    return None


def _release(home: Path) -> dict[str, str]:
    try:
        text = (home / "release").read_text(encoding="utf-8", errors="replace")
    except OSError:
        return {}
    return dict(re.findall(r'^(\w+)="(.*)"', text, re.MULTILINE))


def _version(home: Path) -> int:
    """The major version, which older releases write as 1.8. An unknown one ranks lowest."""
    major = re.match(r"(?:1\.)?(\d+)", _release(home).get("JAVA_VERSION", ""))
    return int(major[1]) if major else 0


def _processor(name: str) -> str:
    return _PROCESSORS.get(name.lower(), name.lower())


def _install_command() -> str:
    if os.path.isdir(Path(sys.prefix, "conda-meta")):
        return "conda install -c conda-forge openjdk"
    return {
        "darwin": "brew install openjdk",
        "win32": "winget install EclipseAdoptium.Temurin.21.JDK",
    }.get(sys.platform, "apt install default-jre-headless")
