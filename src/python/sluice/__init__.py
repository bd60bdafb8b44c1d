"""Optimal transport with a certificate on every answer.

`solve` and `solve_sample` take the arguments of POT's functions of those names. `sluice.pot` has
POT's other calls, and `sluice.torch` has differentiable losses. The Java engine starts in this
process at the first solve.
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from sluice._errors import ConvergenceWarning, UnsupportedError
    from sluice._result import Result
    from sluice._solve import solve, solve_all, solve_sample

__all__ = ["ConvergenceWarning", "Result", "UnsupportedError", "solve", "solve_all", "solve_sample"]

# Names load on first use, so that the `sluice` command imports neither NumPy nor JPype.
_MODULE_OF = {
    "ConvergenceWarning": "_errors",
    "UnsupportedError": "_errors",
    "Result": "_result",
    "solve": "_solve",
    "solve_all": "_solve",
    "solve_sample": "_solve",
}
_SUBMODULES = ("pot", "torch")


def __getattr__(name: str) -> Any:
    if name in _MODULE_OF:
        value = getattr(importlib.import_module(f"sluice.{_MODULE_OF[name]}"), name)
    elif name in _SUBMODULES:
        value = importlib.import_module(f"sluice.{name}")
    elif name == "__version__":
        value = importlib.import_module("importlib.metadata").version("sluice-ot")
    else:
        raise AttributeError(f"module 'sluice' has no attribute {name!r}")
    globals()[name] = value
    return value


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
