"""Checks and refusals of POT's arguments."""

import math
from collections.abc import Callable, Collection
from typing import Any, NoReturn

from sluice import _inputs
from sluice._errors import UnsupportedError


def missing_names(module: str) -> Callable[[str], NoReturn]:
    """A `__getattr__` for a module that has only some of the names of POT's."""

    def refuse_name(name: str) -> NoReturn:
        raise AttributeError(
            f"module {module!r} has no attribute {name!r}: Sluice has only POT's main exact, "
            "entropic, unbalanced and partial functions, so import POT itself for the others"
        )

    return refuse_name


def refuse(keywords: Collection[str] = (), **is_set: bool) -> None:
    """Raises for any keyword that is left over, and any of POT's tuning arguments that is set."""
    for name in (*keywords, *(name for name in is_set if is_set[name])):
        raise UnsupportedError(f"Sluice does not support the argument {name}: leave it out")


def positive(value: Any, name: str) -> float:
    number = _inputs.number(value, name)
    if not 0 < number < math.inf:
        raise ValueError(f"{name} is {number}, but must be positive and finite")
    return number
