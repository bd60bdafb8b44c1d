"""The search for Java, among made-up installations."""

import platform
from pathlib import Path

import pytest

from sluice import _java_home


@pytest.fixture(autouse=True)
def no_java(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.delenv("JAVA_HOME", raising=False)
    monkeypatch.setenv("PATH", str(tmp_path / "bin"))
    monkeypatch.setattr(_java_home, "_USUAL_PLACES", (f"{tmp_path}/usual/*",))
    monkeypatch.setattr(platform, "machine", lambda: "x86_64")
    (tmp_path / "bin").mkdir()


def install(home: Path, version: str = "17.0.2", **release: str) -> Path:
    for name in ("bin/java", "lib/server/libjvm.so"):
        (home / name).parent.mkdir(parents=True)
        (home / name).touch(0o755)
    fields = {"JAVA_VERSION": version, "MODULES": "java.base jdk.incubator.vector", **release}
    (home / "release").write_text("".join(f'{key}="{value}"\n' for key, value in fields.items()))
    return home


def refusal() -> str:
    with pytest.raises(RuntimeError, match="^Sluice needs Java 17 or later.*: install it") as error:
        _java_home.find()
    assert "\n" not in str(error.value)
    return str(error.value)


def test_java_home_then_path_then_the_newest_usual_place(
    tmp_path: Path, monkeypatch: pytest.MonkeyPatch
) -> None:
    install(tmp_path / "usual/a", "17")
    newest = install(tmp_path / "usual/b", "25.0.3")
    install(tmp_path / "usual/c", "21.0.1")
    assert _java_home.find() == newest

    linked = install(tmp_path / "linked")
    (tmp_path / "alternative").symlink_to(linked / "bin/java")
    (tmp_path / "bin/java").symlink_to(tmp_path / "alternative")
    assert _java_home.find() == linked

    monkeypatch.setenv("JAVA_HOME", str(install(tmp_path / "my Jävä")))
    assert _java_home.find() == tmp_path / "my Jävä"


def test_a_shim_is_asked_for_its_home(tmp_path: Path) -> None:
    home = install(tmp_path / "my Jävä")
    shim = tmp_path / "bin/java"
    shim.write_text(f"#!/bin/sh\necho '    java.home = {home}' >&2\n")
    shim.chmod(0o755)
    assert _java_home.find() == home

    shim.write_text("not a program")
    assert "(" not in refusal()


@pytest.mark.parametrize(
    ("release", "flaw"),
    [
        ({"version": "1.8.0_392"}, "is Java 8"),
        ({"version": "16"}, "is Java 16"),
        ({"version": ""}, "is not a Java installation"),
        ({"MODULES": "java.base java.sql"}, "lacks the module jdk.incubator.vector"),
        ({"OS_ARCH": "aarch64"}, "is for aarch64, and this Python for x86_64"),
    ],
)
def test_an_unsuitable_java_is_named_or_passed_over(
    tmp_path: Path, monkeypatch: pytest.MonkeyPatch, release: dict[str, str], flaw: str
) -> None:
    monkeypatch.setenv("JAVA_HOME", str(install(tmp_path / "chosen", **release)))
    assert f"chosen' {flaw})" in refusal()
    suitable = install(tmp_path / "usual/a")
    assert _java_home.find() == suitable


def test_a_missing_java_home_is_named(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setenv("JAVA_HOME", str(tmp_path / "gone"))
    assert "gone' is not a Java installation" in refusal()
