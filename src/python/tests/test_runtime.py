"""The JVM's options, in a process of its own and under the command."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from sluice import _java_home, _runtime

DESCRIBE = """
from sluice._jvm import java
print(java("numeric.Simd").available(), java("java.awt.GraphicsEnvironment").isHeadless())
print(java("java.lang.Runtime").getRuntime().maxMemory() >> 20)
print(java("java.lang.System").getProperty("sluice.earlyProfiles"))
"""


def python(*arguments: str, stdin: str = "") -> subprocess.CompletedProcess[str]:
    options = "-XX:+UseG1GC -Xmx256m --add-opens java.base/java.lang=ALL-UNNAMED"
    return subprocess.run(
        [sys.executable, *arguments],
        env={**os.environ, "JAVA_OPTS": options},
        input=stdin,
        capture_output=True,
        text=True,
    )


def test_the_jvm_starts_silently_with_our_options_and_the_users() -> None:
    done = python("-c", DESCRIBE)
    assert (done.stdout.split(), done.stderr) == (["True", "True", "256", "true"], "")


def test_the_command_passes_on_streams_and_exit_codes() -> None:
    done = python("-m", "sluice", "solve", "--cost", "-", "--json", stdin="1.5,4\n4,2.5\n")
    assert (done.returncode, done.stderr) == (0, "")
    assert '"transport_cost":2' in done.stdout

    done = python("-m", "sluice", "solve", "--cost", "no such file.csv")
    assert done.returncode == 2
    assert "no such file.csv" in done.stderr


def test_a_wheels_own_runtime_comes_first(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setattr(_runtime, "_DIST", tmp_path)
    monkeypatch.setattr(_runtime, "java_home", _runtime.java_home.__wrapped__)  # Not cached.
    assert _runtime.java_home() == _java_home.find()
    (tmp_path / "runtime").mkdir()
    assert _runtime.java_home() == tmp_path / "runtime"
    with pytest.raises(RuntimeError, match="is incomplete"):
        _runtime.jvm_library()


@pytest.mark.skipif(sys.platform != "linux", reason="other systems' paths are always Unicode")
def test_a_path_that_the_locale_cannot_spell_is_refused(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setenv("LC_ALL", "C")
    script = "from sluice import _runtime as r; r._PACKAGE /= chr(233); r.jvm_library()"
    assert python("-c", script).stderr.endswith("in the C locale: set LC_ALL=C.UTF-8\n")
    monkeypatch.setenv("LC_ALL", "C.UTF-8")
    assert python("-c", script).returncode == 0
