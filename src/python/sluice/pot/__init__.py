"""POT's functions on Sluice's engine, so that a script changes only its import.

    import sluice.pot as ot

The signatures, defaults and log keys are those of POT 0.9.7. An argument that Sluice cannot honour
raises a ValueError, and a solve that does not converge gives a ConvergenceWarning.
"""

from sluice._free_barycenter import solve_bary_sample
from sluice._gromov import solve_gromov
from sluice._solve import solve, solve_sample
from sluice.pot import _missing, bregman, gromov, lp, partial, unbalanced, utils
from sluice.pot.bregman import barycenter, sinkhorn, sinkhorn2
from sluice.pot.gromov import (
    fused_gromov_wasserstein,
    fused_gromov_wasserstein2,
    gromov_wasserstein,
    gromov_wasserstein2,
)
from sluice.pot.lp import emd, emd2, emd2_1d, emd2_lazy, emd_1d, wasserstein_1d
from sluice.pot.unbalanced import sinkhorn_unbalanced, sinkhorn_unbalanced2
from sluice.pot.utils import dist, unif

__all__ = [
    "barycenter",
    "bregman",
    "dist",
    "emd",
    "emd2",
    "emd2_1d",
    "emd2_lazy",
    "emd_1d",
    "fused_gromov_wasserstein",
    "fused_gromov_wasserstein2",
    "gromov",
    "gromov_wasserstein",
    "gromov_wasserstein2",
    "lp",
    "partial",
    "sinkhorn",
    "sinkhorn2",
    "sinkhorn_unbalanced",
    "sinkhorn_unbalanced2",
    "solve",
    "solve_bary_sample",
    "solve_gromov",
    "solve_sample",
    "unbalanced",
    "unif",
    "utils",
    "wasserstein_1d",
]

__getattr__ = _missing.names(__name__)
