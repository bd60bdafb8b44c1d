"""The build hook: puts the jars, the launcher and the licences in a wheel or an sdist.

An sdist carries them ready-built, so that it installs without Maven. With SLUICE_BUNDLE_JAVA=1,
a wheel also gets a Java runtime.
"""

import os
import runpy
import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

DIST = "sluice/_dist"
LICENCES = ("LICENSE", "THIRD-PARTY-NOTICES.md")


class JarsHook(BuildHookInterface[Any]):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        project = Path(self.root)
        checkout = project.parent.parent
        self._scratch = tempfile.TemporaryDirectory(prefix="sluice-build-")
        scratch = Path(self._scratch.name)
        if version == "editable":
            run_maven(checkout, checkout / "target/quick")
            return

        included = build_data["force_include"]
        dist = project / DIST
        if not (project / "PKG-INFO").is_file():
            dist = scratch / "dist"
            assemble(checkout, scratch / "maven", dist)
            included[str(dist)] = DIST
        if self.target_name != "wheel":
            return

        licences = scratch / "licenses"
        licences.mkdir()
        for name in LICENCES:
            shutil.copy(dist / name, licences)
        included[str(licences)] = f"sluice_ot-{self.metadata.version}.dist-info/licenses"
        if os.environ.get("SLUICE_BUNDLE_JAVA", "0") not in ("", "0"):
            link = runpy.run_path(str(project / "hooks/runtime.py"))["link"]
            platform_tag = link(jdk_tool("jlink"), scratch / "runtime")
            included[str(scratch / "runtime")] = f"{DIST}/runtime"
            build_data.update(pure_python=False, tag=f"py3-none-{platform_tag}")

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self._scratch.cleanup()


def assemble(checkout: Path, build: Path, dist: Path) -> None:
    """Builds in an empty folder, so that nothing of an earlier build can be shipped."""
    run_maven(checkout, build)
    shutil.copytree(build / "lib", dist / "lib")
    for options in checkout.glob("src/dist/*.options"):
        shutil.copy(options, dist / "lib")
    for name in ("sluice", "LICENSE", "src/dist/THIRD-PARTY-NOTICES.md"):
        shutil.copy(checkout / name, dist)


def run_maven(checkout: Path, build: Path) -> None:
    jdk_tool("javac")
    maven = shutil.which("mvn")
    if maven is None:
        raise SystemExit("sluice: building needs Maven (mvn): install it, or install a built wheel")
    quiet = ["--quiet", "--batch-mode", "-Dstyle.color=never"]
    command = [maven, *quiet, "-Dquick", f"-Dquick.directory={build}", "package"]
    if subprocess.run(command, cwd=checkout, stdin=subprocess.DEVNULL).returncode:
        raise SystemExit("sluice: Maven's build failed. It needs a JDK, 17 or later")


def jdk_tool(name: str) -> Path:
    """A program of the JDK that Maven uses."""
    home = os.environ.get("JAVA_HOME")
    tool = shutil.which(name, path=os.path.join(home, "bin") if home else None)
    if tool is None:
        where = f"JAVA_HOME ({home})" if home else "the PATH"
        raise SystemExit(f"sluice: building needs a JDK, 17 or later, and {where} has no {name}")
    return Path(tool)
