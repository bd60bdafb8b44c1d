"""Optimal transport with a certificate on every answer.

`solve`, `solve_sample`, `solve_gromov` and `solve_bary_sample` take the arguments of POT's
functions of those names. `sluice.pot` has POT's other calls, and `sluice.torch` has differentiable
losses. The Java engine starts in this process at the first solve.
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from sluice._barycenter import BarycenterResult, solve_barycenter
    from sluice._errors import ConvergenceWarning, UnsupportedError
    from sluice._free_barycenter import FreeBarycenterResult, solve_bary_sample
    from sluice._gromov import GromovResult, solve_gromov, solve_gromov_sample
    from sluice._result import Result
    from sluice._solve import solve, solve_all, solve_sample
    from sluice.pot import barycenter, fused_gromov_wasserstein, gromov_wasserstein

__all__ = [
    "BarycenterResult",
    "ConvergenceWarning",
    "FreeBarycenterResult",
    "GromovResult",
    "Result",
    "UnsupportedError",
    "barycenter",
    "fused_gromov_wasserstein",
    "gromov_wasserstein",
    "solve",
    "solve_all",
    "solve_bary_sample",
    "solve_barycenter",
    "solve_gromov",
    "solve_gromov_sample",
    "solve_sample",
]

# Names load on first use, so that the `sluice` command imports neither NumPy nor JPype.
_MODULE_OF = {
    "ConvergenceWarning": "_errors",
    "UnsupportedError": "_errors",
    "Result": "_result",
    "solve": "_solve",
    "solve_all": "_solve",
    "solve_sample": "_solve",
    "BarycenterResult": "_barycenter",
    "solve_barycenter": "_barycenter",
    "FreeBarycenterResult": "_free_barycenter",
    "solve_bary_sample": "_free_barycenter",
    "GromovResult": "_gromov",
    "solve_gromov": "_gromov",
    "solve_gromov_sample": "_gromov",
    "barycenter": "pot",
    "fused_gromov_wasserstein": "pot",
    "gromov_wasserstein": "pot",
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
