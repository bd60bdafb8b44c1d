import contextlib
import io
import os
import re
import subprocess
import sys
import textwrap
from pathlib import Path

import numpy as np
import pytest

# POT would otherwise import every framework that is installed.
for framework in ("JAX", "CUPY", "TENSORFLOW"):
    os.environ.setdefault(f"POT_BACKEND_DISABLE_{framework}", "1")

pytest.register_assert_rewrite("pot_checks")

CHECKOUT = Path(__file__).resolve().parents[3]


@pytest.fixture
def rng():
    return np.random.default_rng(0)


@pytest.fixture
def run_manual(tmp_path, monkeypatch):
    """Runs a page's python blocks in turn. A text block just after one is what it must print."""
    monkeypatch.chdir(tmp_path)

    def run(page):
        text = (CHECKOUT / page).read_text(encoding="utf-8")
        blocks = re.findall(r"^```python\n(.*?)^```\n(?:\s*```text\n(.*?)^```)?", text, re.M | re.S)
        assert blocks, f"{page} has no python block"
        names = {"__name__": "__main__"}
        for code, shown in blocks:
            with contextlib.redirect_stdout(io.StringIO()) as printed:
                exec(compile(code, page, "exec"), names)
            assert printed.getvalue() == shown

    return run


@pytest.fixture
def start_python():
    """Starts a script in an interpreter of its own, which is killed if it outlives the test."""
    started = []

    def start(script, **environment):
        process = subprocess.Popen(
            [sys.executable, "-u", "-c", textwrap.dedent(script)],
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
            env={**os.environ, **environment},
        )
        started.append(process)
        return process

    yield start
    for process in started:
        process.kill()
        process.communicate()
