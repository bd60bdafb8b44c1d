"""Where Sluice's Java files are, and how a JVM is started on them."""

import functools
import locale
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

from sluice import _java_home

_PACKAGE = Path(__file__).resolve().parent
# A wheel has this folder, laid out as the release archive is. An editable install does not.
_DIST = _PACKAGE / "_dist"
_CHECKOUT = _PACKAGE.parent.parent.parent
# After this long without a collection, G1 runs one and gives unused heap back to the system.
_IDLE_MILLISECONDS = 10_000
# The java command takes these options' values as separate words too. A JVM in process does not.
_SPACED_VALUE = re.compile(r"(--(?:add-\w+|enable-native-access|module-path))\s+")


@functools.cache
def java_home() -> Path:
    """The wheel's own runtime, or else the machine's. Raises RuntimeError if there is none."""
    own = _DIST / "runtime"
    return own if own.is_dir() else _java_home.find()


def jvm_library() -> Path:
    """The JVM's shared library."""
    home = java_home()
    library = _java_home.library(home)
    if library is None:
        raise RuntimeError(f"{home} is incomplete: install sluice-ot again")
    # In the C locale Java cannot open such a path, and would end this process.
    for path in (home, _PACKAGE):
        if sys.platform == "linux" and not str(path).isascii() and _is_c_locale():
            raise RuntimeError(f"Java cannot load {path} in the C locale: set LC_ALL=C.UTF-8")
    return library


def _is_c_locale() -> bool:
    return locale.setlocale(locale.LC_CTYPE) in ("C", "POSIX")


def class_path() -> list[str]:
    """Sluice's classes and their dependencies. SLUICE_CLASSPATH overrides them."""
    if override := os.environ.get("SLUICE_CLASSPATH"):
        return [entry for entry in override.split(os.pathsep) if entry]
    # This jar's manifest names the others.
    return [str(_DIST / "lib/sluice-cli.jar" if _DIST.is_dir() else _checkout_jar())]


def options_file(name: str = "jvm.options") -> Path:
    """The JVM options that the launchers use too."""
    file = (_DIST / "lib" if _DIST.is_dir() else _CHECKOUT / "src/dist") / name
    if not file.is_file():
        raise RuntimeError(f"{file} is missing: install sluice-ot again")
    return file


def user_options() -> list[str]:
    return _SPACED_VALUE.sub(r"\1=", os.environ.get("JAVA_OPTS", "")).split()


def jvm_options() -> list[str]:
    """The options of a JVM in this process. The user's come last, and so override ours."""
    files = options_file(), options_file("small-solves.options")
    lines = [line for file in files for line in file.read_text(encoding="utf-8").splitlines()]
    return [
        *(line for line in lines if line.startswith("-")),
        "--enable-native-access=ALL-UNNAMED",
        "-Djava.awt.headless=true",
        f"-XX:G1PeriodicGCInterval={_IDLE_MILLISECONDS}",
        *_huge_pages(),
        *_archive_options(),
        *user_options(),
    ]


def _huge_pages() -> list[str]:
    """They make large arrays cheaper to allocate. Asking where they are off gives a warning."""
    try:
        policy = Path("/sys/kernel/mm/transparent_hugepage/enabled").read_text()
    except OSError:
        return []
    return ["-XX:+UseTransparentHugePages"] if "[madvise]" in policy else []


def _archive_options() -> list[str]:
    if os.environ.get("SLUICE_CLASSPATH"):
        return []
    from sluice import _class_archive  # The command does without it.

    heap = [option for option in user_options() if option.startswith("-Xmx")]
    return _class_archive.options(java_home(), class_path()[0], heap)


def load_vector_module() -> None:
    """Adds the Vector API to the running JVM, before any of Sluice's classes is loaded.

    --add-modules would print a warning. This is the call that the command line's VectorModule
    makes, and native code needs no export to reach it.
    """
    import jpype  # The command does without it.

    jpype.JClass("jdk.internal.module.Modules").loadModule(_java_home.VECTOR_MODULE)


def launcher() -> tuple[list[str], dict[str, str]] | None:
    """The command that runs the Unix launcher and its environment, unless there is no bash."""
    path = os.environ.get("PATH", "")
    # The launcher needs the standard tools, whatever PATH holds.
    if os.defpath not in path:
        path = os.pathsep.join(filter(None, [path, os.defpath]))
    bash = shutil.which("bash", path=path)
    if os.name == "nt" or bash is None:
        return None
    script = (_DIST if _DIST.is_dir() else _CHECKOUT) / "sluice"
    return [bash, str(script)], {**os.environ, "PATH": path, "JAVA_HOME": str(java_home())}


def _checkout_jar() -> Path:
    """The launcher's jar, which the launcher builds again if the sources have changed."""
    jar = _CHECKOUT / "target/quick/lib/sluice-cli.jar"
    if _is_stale(jar) and (launch := launcher()):
        command, environment = launch
        subprocess.run([*command, "--version"], env=environment, stdout=subprocess.DEVNULL)
    if not jar.is_file():
        raise RuntimeError(f"Sluice is not built: run `mvn -Dquick package` in {_CHECKOUT}")
    return jar


def _is_stale(jar: Path) -> bool:
    if not jar.is_file():
        return True
    sources = [_CHECKOUT / "pom.xml"]
    for folder in ("src/main", "data", "kernels"):
        sources += (_CHECKOUT / folder).rglob("*")
    return max(source.lstat().st_mtime for source in sources) > jar.stat().st_mtime
