"""Links a trimmed Java runtime for Linux that needs only the system's basic libraries."""

import platform
import re
import shutil
import subprocess
import sys
from pathlib import Path

MODULES = (
    "java.desktop",
    "java.logging",
    "java.sql",  # JPype converts its types.
    "jdk.charsets",
    "jdk.incubator.vector",
    "jdk.management",
    "jdk.unsupported",
)
# These serve windows and sound, and would bring in X11 and ALSA.
UNUSED_LIBRARIES = ("libawt_xawt.so", "libjawt.so", "libjsound.so", "libsplashscreen.so")
# A manylinux wheel may expect these of every system.
SYSTEM_LIBRARY = re.compile(r"(ld-linux.*|lib(c|m|dl|rt|pthread|z|gcc_s|stdc\+\+))\.so")
OLDEST_MANYLINUX = 17
FONTS = {"plain": "DejaVuSans.ttf", "bold": "DejaVuSans-Bold.ttf"}


def link(jlink: Path, runtime: Path) -> str:
    """Writes the runtime, and returns the wheel's platform tag."""
    if sys.platform != "linux" or platform.libc_ver()[0] != "glibc":
        raise SystemExit("sluice: a wheel with its own Java can be built only on Linux with glibc")
    trimmed = ["--no-header-files", "--no-man-pages", "--strip-debug"]
    run(jlink, "--add-modules", ",".join(MODULES), *trimmed, "--output", runtime)
    for name in UNUSED_LIBRARIES:
        (runtime / "lib" / name).unlink(missing_ok=True)
    copy_libraries(runtime)
    copy_fonts(runtime)
    # jlink leaves out the class-data archive, without which every start is slower.
    run(runtime / "bin/java", "-Xshare:dump")
    return f"manylinux_2_{glibc_needed(runtime)}_{platform.machine()}"


def copy_libraries(runtime: Path) -> None:
    """A distribution's JDK uses the system's FreeType, HarfBuzz, JPEG and colour libraries.

    The runtime's libraries look in their own folder first, also for what those need in turn.
    """
    listing = run("ldd", *runtime.glob("lib/**/*.so"))
    for name, found in set(re.findall(r"(\S+) => (.+?)(?: \(0x\w+\))?$", listing, re.MULTILINE)):
        if SYSTEM_LIBRARY.match(name) or any(runtime.glob(f"lib/**/{name}")):
            continue
        if found == "not found":
            raise SystemExit(f"sluice: the JDK needs {name}, which is not installed")
        copy_with_licence(Path(found), runtime / "lib" / name, runtime)


def copy_fonts(runtime: Path) -> None:
    """Java falls back on these where the system has no fontconfig, or no fonts."""
    (runtime / "lib/fonts").mkdir()
    lines = ["version=1", "sequence.allfonts=default"]
    for weight, name in FONTS.items():
        font = next(Path("/usr/share/fonts").rglob(name), None)
        if font is None:
            raise SystemExit(f"sluice: the runtime needs {name}: install fonts-dejavu-core")
        copy_with_licence(font, runtime / "lib/fonts" / name, runtime)
        lines.append(f"filename.{weight}=$JRE_LIB_FONTS/{name}")
        for family in ("serif", "sansserif", "monospaced", "dialog", "dialoginput"):
            for style in (weight, "italic" if weight == "plain" else "bolditalic"):
                lines.append(f"{family}.{style}.default={weight}")
    (runtime / "lib/fontconfig.properties").write_text("\n".join(lines) + "\n")


def copy_with_licence(source: Path, target: Path, runtime: Path) -> None:
    shutil.copy(source, target)
    if not shutil.which("dpkg-query"):
        print(f"sluice: add the licence of {source} before you share this wheel", file=sys.stderr)
        return
    # Debian lists some files under /lib, and others under /usr/lib.
    owner = run("dpkg-query", "--search", "*/" + "/".join(source.resolve().parts[-2:]))
    package = owner.split(":")[0]
    version = run("dpkg-query", "--show", "--showformat=${Version}", owner.split(": ")[0])
    legal = runtime / "legal" / f"{package}_{version.split(':')[-1]}"
    legal.mkdir(exist_ok=True)
    terms = Path(shutil.copy(f"/usr/share/doc/{package}/copyright", legal)).read_text("utf-8")
    for common in Path("/usr/share/common-licenses").iterdir():
        if str(common) in terms:
            shutil.copy(common, legal)


def glibc_needed(runtime: Path) -> int:
    """The newest minor version of glibc that any program or library asks for."""
    files = [*runtime.glob("bin/*"), runtime / "lib/jspawnhelper", *runtime.glob("lib/**/*.so*")]
    asked = (re.findall(rb"\0GLIBC_2\.(\d+)", file.read_bytes()) for file in files)
    return max(OLDEST_MANYLINUX, *(int(minor) for minors in asked for minor in minors))


def run(*command: str | Path) -> str:
    done = subprocess.run(command, capture_output=True, text=True, errors="replace")
    if done.returncode:
        reason = " ".join((done.stderr or done.stdout).split())
        raise SystemExit(f"sluice: {Path(command[0]).name} failed: {reason}")
    return done.stdout
