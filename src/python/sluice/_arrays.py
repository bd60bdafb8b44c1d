"""Moves arrays to Java and back, in bulk."""

import ctypes
from collections.abc import Iterator
from typing import Any

import numpy as np
from jpype import JArray
from jpype.nio import convertToDirectBuffer
from numpy.typing import NDArray

from sluice._jvm import enter, java

Floats = NDArray[np.float64]

# A block that has to be converted first stays in the cache. No block may pass Java's 2 GB.
_CONVERTED_BLOCK = 1 << 18
_SHARED_BLOCK = 1 << 27
# JPype's own copy is slower for each entry, but spares the microseconds of making a buffer.
_MAX_UNBUFFERED = 2000

_PYBUF_WRITE = 0x200
_view_of_memory = ctypes.PYFUNCTYPE(
    ctypes.py_object, ctypes.c_void_p, ctypes.c_ssize_t, ctypes.c_int
)(("PyMemoryView_FromMemory", ctypes.pythonapi))


def call_on(values: NDArray[Any], method: str, *arguments: Any, dtype: type = np.float64) -> Any:
    """Calls a method of NumpyBuffers on the array's memory, copied only to change type or layout.

    Java's buffer is given the bare address. If it owned the array, that would stay in memory until
    Java next collected its garbage.
    """
    array: NDArray[Any] = np.ascontiguousarray(values, dtype)
    view = _view_of_memory(array.ctypes.data, array.nbytes, _PYBUF_WRITE)
    return getattr(java("python.NumpyBuffers"), method)(convertToDirectBuffer(view), *arguments)


def vector(values: NDArray[Any]) -> Any:
    """An argument for a Java double[]. JPype copies a small one within the call that takes it."""
    if values.size <= _MAX_UNBUFFERED:
        return _plain(values.reshape(-1))
    return call_on(values, "vector")


def indices(values: NDArray[Any]) -> Any:
    """A Java int[]."""
    return call_on(values, "indices", dtype=np.int32)


def matrix(values: NDArray[Any]) -> Any:
    """A Java double[][]."""
    if values.size <= _MAX_UNBUFFERED:
        enter()
        return JArray.of(_plain(values))
    rows, columns = values.shape
    copy = java("python.NumpyBuffers").matrix(rows, columns)
    for first, block in _blocks(values, _SHARED_BLOCK if _is_shared(values) else _CONVERTED_BLOCK):
        call_on(block, "readRows", copy, first, columns)
    return copy


def cost(values: NDArray[Any]) -> Any:
    """A Java Cost. Where one buffer holds it, Java checks each row as it copies it."""
    if _MAX_UNBUFFERED < values.size <= _SHARED_BLOCK and _is_shared(values):
        return call_on(values, "cost", values.shape[1])
    return java("transport.Cost").dense(matrix(values))


def _is_shared(values: NDArray[Any]) -> bool:
    return values.dtype == np.float64 and values.flags.c_contiguous


def _plain(values: NDArray[Any]) -> Floats:
    """JPype's own copy takes only aligned memory with no explicit byte order, as a new array is."""
    return values.astype(np.float64, order="C")


def to_numpy(values: Any) -> NDArray[Any]:
    """A copy of a Java double[], int[] or double[][]."""
    if len(values) and hasattr(values[0], "__len__"):
        return filled(len(values), len(values[0]), "writeRows", values)
    return np.array(memoryview(values))


def filled(rows: int, columns: int, method: str, source: Any, first_row: int = 0) -> Floats:
    """A new matrix, which a method of NumpyBuffers fills with the source's rows."""
    out = np.empty((rows, columns))
    for first, block in _blocks(out, _SHARED_BLOCK):
        call_on(block, method, source, first_row + first)
    return out


def _blocks(values: NDArray[Any], entries: int) -> Iterator[tuple[int, NDArray[Any]]]:
    step = max(1, entries // values.shape[1])
    for first in range(0, len(values), step):
        yield first, values[first : first + step]
