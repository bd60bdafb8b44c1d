"""Reads users' arguments as numbers and arrays, or says what is wrong with them."""

import numbers
from collections.abc import Collection, Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sluice._errors import UnsupportedError
from sluice._wording import argument


def is_sparse(values: object) -> bool:
    return hasattr(values, "tocoo")


def numeric(values: Any, name: str) -> NDArray[Any]:
    """An array of real numbers, of any type and layout. It is a copy only if it has to be."""
    array = values if type(values) is np.ndarray else _as_array(values, argument(name))
    if array.dtype.kind in "fiub":
        return array
    if array.dtype.kind == "O":
        for index, value in np.ndenumerate(array):
            if not _is_real(value):
                place = f"{argument(name)}{list(index) if index else ''}"
                raise ValueError(f"{place} is {value!r:.60}, but must be a real number")
        return array.astype(np.float64)
    kind = "text" if array.dtype.kind in "SUT" else f"{array.dtype} values"
    raise ValueError(f"{argument(name)} holds {kind}, but must hold real numbers")


def masses(values: Any, name: str) -> NDArray[np.float64]:
    """An array of any shape whose entries are finite and not negative."""
    array = np.asarray(numeric(values, name), np.float64)
    for index in np.argwhere(~(np.isfinite(array) & (array >= 0)))[:1].tolist():
        raise ValueError(
            f"{argument(name)}{index or ''} is {array[tuple(index)]}, but must be finite and not "
            "negative"
        )
    return array


def listed(values: Any, name: str) -> list[Any]:
    """The items of a list, or the slices of an array along its first axis."""
    is_list = isinstance(values, Iterable) and not isinstance(values, Mapping | str)
    items = list(values) if is_list and getattr(values, "ndim", 1) > 0 else []
    if not items:
        raise ValueError(f"{argument(name)} must be a list with at least one array")
    return items


def _is_real(value: object) -> bool:
    # Decimal is a Number, but neither Real nor Complex.
    return isinstance(value, numbers.Real | np.bool_) or (
        isinstance(value, numbers.Number) and not isinstance(value, numbers.Complex)
    )


def _as_array(values: Any, name: str) -> NDArray[Any]:
    if getattr(values, "requires_grad", False) is True:
        raise UnsupportedError(
            f"{name} requires gradients, which this function would lose: use sluice.torch, or "
            "detach it"
        )
    if isinstance(values, np.ma.MaskedArray) and np.ma.getmaskarray(values).any():
        raise ValueError(f"{name} has masked entries: fill them first")
    if hasattr(values, "columns") and hasattr(values, "iloc"):
        return _frame_as_array(values, name)
    try:
        return np.asarray(values.toarray() if is_sparse(values) else values)
    except (ValueError, TypeError) as cause:
        raise ValueError(f"{name} is not a rectangular array of numbers: {cause}") from None


def _frame_as_array(frame: Any, name: str) -> NDArray[Any]:
    for label, dtype in frame.dtypes.items():
        if dtype.kind not in "fiub" and not all(map(_is_real, frame[label])):
            raise ValueError(
                f"{name}'s column {label!r} does not hold real numbers: drop it, or make it the "
                "index"
            )
    return np.asarray(frame.to_numpy(dtype=np.float64, na_value=np.nan))


def number(value: Any, name: str) -> float:
    if type(value) is float:
        return value
    array = numeric(value, name)
    if array.size != 1:
        raise ValueError(f"{argument(name)} has {array.size} values, but must be one number")
    return float(array.reshape(-1)[0])


def integer(value: Any, name: str, largest: int) -> int:
    """A count, which may be written as 1e6. Those past the largest all mean the same."""
    real = number(value, name)
    if not (real.is_integer() or real == np.inf):
        raise ValueError(f"{argument(name)} is {real}, but must be a whole number")
    return int(max(-largest, min(real, largest)))


def positive(value: Any, name: str) -> float:
    real = number(value, name)
    if not 0 < real < np.inf:
        raise ValueError(f"{argument(name)} is {real}, but must be positive and finite")
    return real


def refuse(keywords: Collection[str] = (), **is_set: bool) -> None:
    """Raises for any keyword that is left over, and any of POT's tuning arguments that is set."""
    for name in (*keywords, *(name for name in is_set if is_set[name])):
        raise UnsupportedError(f"Sluice does not support the argument {name}: leave it out")
