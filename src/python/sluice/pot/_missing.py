"""The refusal of POT's functions that Sluice lacks."""

from collections.abc import Callable
from typing import NoReturn


def names(module: str) -> Callable[[str], NoReturn]:
    """A `__getattr__` for a module that has only some of the names of POT's."""

    def refuse_name(name: str) -> NoReturn:
        raise AttributeError(
            f"module {module!r} has no attribute {name!r}: Sluice has only POT's main "
            "functions, so import POT itself for the others"
        )

    return refuse_name
