"""The `sluice` command, and `python -m sluice`."""

import os
import signal
import subprocess
import sys
from typing import NoReturn

from sluice import _java_home, _runtime

_BAD_INPUT = 2


def main() -> NoReturn:
    try:
        command, environment = _command()
        _become([*command, *sys.argv[1:]], environment)
    except (RuntimeError, OSError) as error:
        print(f"sluice: {error}", file=sys.stderr)
        sys.exit(_BAD_INPUT)


def _command() -> tuple[list[str], dict[str, str]]:
    """The Unix launcher where it can run, and otherwise Java as sluice.cmd starts it."""
    if not os.environ.get("SLUICE_CLASSPATH") and (launch := _runtime.launcher()):
        return launch
    return [
        str(_runtime.java_home() / _java_home.JAVA),
        f"@{_runtime.options_file()}",
        # What the jar's manifest gives to java -jar.
        "--add-exports=java.base/jdk.internal.module=ALL-UNNAMED",
        "--enable-native-access=ALL-UNNAMED",
        *_runtime.user_options(),
        *("-cp", os.pathsep.join(_runtime.class_path()), "org.sluice.cli.Main"),
    ], dict(os.environ)


def _become(command: list[str], environment: dict[str, str]) -> NoReturn:
    """Hands the streams, the signals and the exit code to the command."""
    if sys.platform == "win32":
        # Windows cannot replace a process. Its console sends Ctrl-C to the child as well.
        signal.signal(signal.SIGINT, lambda *_: None)
        sys.exit(subprocess.call(command, env=environment))
    # Python ignores these, which the command would inherit.
    for ignored in (signal.SIGPIPE, signal.SIGXFSZ):
        signal.signal(ignored, signal.SIG_DFL)
    os.execve(command[0], command, environment)


if __name__ == "__main__":
    main()
