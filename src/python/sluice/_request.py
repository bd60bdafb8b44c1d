"""A problem as POT poses it, and the translation between POT's conventions and the engine's."""

import math
from typing import Any, NamedTuple

import numpy as np

from sluice import _arrays, _inputs
from sluice._arrays import Floats
from sluice._jvm import java
from sluice._wording import argument


class Request(NamedTuple):
    """A Java Problem and its Java Options. The plan that was asked for is `scale` times theirs."""

    problem: Any
    options: Any
    scale: float = 1.0


def as_pot_poses(problem: Any, options: Any, potentials_init: Any = None) -> Request:
    """With a penalty, POT's entropy is Σ P log P − P, and the engine's is Σ P log P.

    Substituting P = e Q turns one into the other, with the weights divided by e.
    """
    scale = 1.0
    if problem.epsilon() > 0 and _has_penalty(problem) and not _is_relative(problem):
        scale = math.e
        a, b = weights(problem)
        problem = problem.sourceWeights(_arrays.vector(a / scale))
        problem = problem.targetWeights(_arrays.vector(b / scale))
    if potentials_init is not None:
        options = options.warmStart(_warm_start(problem, scale, potentials_init))
    return Request(problem, options, scale)


def weights(problem: Any) -> tuple[Floats, Floats]:
    return _arrays.to_numpy(problem.sourceWeights()), _arrays.to_numpy(problem.targetWeights())


def _has_penalty(problem: Any) -> bool:
    return bool(problem.marginals().penalty().isPresent())


def _is_relative(problem: Any) -> bool:
    return bool(problem.regularizer() == java("transport.Regularizer").KL)


def pot_potentials(problem: Any, scale: float, f: Floats, g: Floats) -> tuple[Floats, Floats]:
    """POT centres exact potentials. For reg > 0, it gives the logarithms of Sinkhorn's scalings."""
    epsilon = float(problem.epsilon())
    if epsilon == 0:
        return centred(problem, f, g) if problem.marginals().isBalanced() else (f, g)
    source, target = _log_references(problem, scale)
    return f / epsilon - source, g / epsilon - target


def centred(problem: Any, f: Floats, g: Floats) -> tuple[Floats, Floats]:
    a, b = weights(problem)
    shift = (b @ g - a @ f) / (a.sum() + b.sum())
    return f + shift, g - shift


def _log_references(problem: Any, scale: float) -> tuple[Floats | float, Floats | float]:
    """What POT's kernel holds beside exp(−M / reg): a ⊗ b, if it is unbalanced and relative."""
    if not (_has_penalty(problem) and _is_relative(problem)):
        return -math.log(scale) / 2, -math.log(scale) / 2
    a, b = weights(problem)
    return np.log(np.where(a > 0, a, 1)), np.log(np.where(b > 0, b, 1))


def _warm_start(problem: Any, scale: float, potentials: Any) -> Any:
    """The inverse of `pot_potentials`, as Java Potentials."""
    shapes = [(int(problem.cost().rows()),), (int(problem.cost().columns()),)]
    is_pair = hasattr(potentials, "__len__") and len(potentials) == 2
    pair = [_inputs.numeric(each, "potentials_init") for each in potentials] if is_pair else []
    if [each.shape for each in pair] != shapes:
        raise ValueError(
            f"{argument('potentials_init')} must be two arrays, of shapes {shapes[0]} and "
            f"{shapes[1]}"
        )
    f, g = pair
    if (epsilon := float(problem.epsilon())) > 0:
        source, target = _log_references(problem, scale)
        f, g = epsilon * (f + source), epsilon * (g + target)
    return java("transport.Potentials").of(_arrays.vector(f), _arrays.vector(g))
