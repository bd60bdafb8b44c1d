"""Finds a Java runtime, Sluice's jars and the JVM's options."""

import os
import shutil
from pathlib import Path

OLDEST_JAVA = 17
VECTOR_MODULE = "jdk.incubator.vector"

_PACKAGE = Path(__file__).resolve().parent
# A wheel has this folder, laid out as the release archive is. A checkout does not.
_DIST = _PACKAGE / "_dist"
_CHECKOUT = _PACKAGE.parent.parent.parent


def jvm_library() -> Path:
    """The JVM's shared library."""
    java = shutil.which("java")
    home = os.environ.get("JAVA_HOME") or (java and Path(java).resolve().parents[1])
    if not home:
        raise RuntimeError("Sluice needs Java 17 or later")
    return Path(home) / "lib/server/libjvm.so"


def class_path() -> list[str]:
    """Sluice's classes and their dependencies. SLUICE_CLASSPATH overrides them."""
    if override := os.environ.get("SLUICE_CLASSPATH"):
        return [entry for entry in override.split(os.pathsep) if entry]
    return [str(_CHECKOUT / "target/quick/lib/sluice-cli.jar")]


def jvm_options() -> list[str]:
    """The options of a JVM in this process. The user's come last, and so override ours."""
    lines = (_CHECKOUT / "src/dist/jvm.options").read_text(encoding="utf-8").splitlines()
    return [
        *(line for line in lines if line.startswith("-")),
        f"--add-modules={VECTOR_MODULE}",
        "--enable-native-access=ALL-UNNAMED",
        "-Djava.awt.headless=true",
        *os.environ.get("JAVA_OPTS", "").split(),
    ]
