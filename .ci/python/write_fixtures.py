"""Writes the test files in src/test/resources/io with NumPy, SciPy and pandas themselves."""

import io
import itertools
import sys
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import scipy.io
import scipy.sparse

TYPES = ["f2", "f4", "f8", "i1", "i2", "i4", "i8", "u1", "u2", "u4", "u8"]
POINTS = np.array([[0.5, 1.25], [1234.5, -0.125], [3.0, 0.001]])


def extremes(code: str) -> np.ndarray:
    """A 2 x 3 array that ends with the type's least and greatest values."""
    dtype = np.dtype(code)
    if dtype.kind == "f":
        return np.array([[0, 1, 2], [3, -(2.0**-24), np.inf]], dtype)
    return np.array([[0, 1, 2], [3, np.iinfo(dtype).min, np.iinfo(dtype).max]], dtype)


def write_layouts(file: Path) -> None:
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for code, endian, order, version in itertools.product(TYPES, "<>", "CF", (1, 2, 3)):
            array = extremes(code).astype(endian + code)
            content = io.BytesIO()
            laid_out = np.asfortranarray(array) if order == "F" else array
            np.lib.format.write_array(content, laid_out, version=(version, 0))
            name = f"{code}-{'little' if endian == '<' else 'big'}-{order}-{version}.npy"
            archive.writestr(name, content.getvalue())


def write_grids(file: Path) -> None:
    volume = np.arange(24.0).reshape(2, 3, 4)
    np.savez_compressed(
        file,
        c=volume,
        fortran=np.asfortranarray(volume),
        voxel=np.ones((1, 1, 1)),
        flat=volume[0],
        four=volume[None],
        hollow=np.zeros((2, 0, 4)),
    )


def write_arrays(folder: Path) -> None:
    write_grids(folder / "grids.npz")
    write_layouts(folder / "layouts.npz")
    np.save(folder / "points.npy", POINTS)
    np.save(
        folder / "wide-fortran.npy", np.asfortranarray(np.arange(57, dtype="i2").reshape(3, 19))
    )
    np.savez(folder / "stored.npz", x=POINTS, mask=np.array([True, False]), scalar=np.float32(7))
    np.savez_compressed(folder / "compressed.npz", POINTS)
    np.savez_compressed(
        folder / "unreadable.npz",
        complex=POINTS.astype(complex),
        text=np.array(["a"]),
        pickled=np.array([{}]),
        structured=np.zeros(2, "f8,i4"),
        cube=np.zeros((2, 2, 2)),
        empty=np.zeros((0, 2)),
    )
    scipy.sparse.save_npz(folder / "sparse.npz", scipy.sparse.csr_array(POINTS))


def write_sparse_costs(folder: Path) -> None:
    """The costs [[0, 4, -], [-, 1.5, 2]], with a stored zero, and a symmetric matrix."""
    rows, columns, costs = [1, 0, 1, 0], [2, 1, 1, 0], [2.0, 4.0, 1.5, 0.0]
    coo = scipy.sparse.coo_array((costs, (rows, columns)), shape=(2, 3))
    for form in ("csr", "csc", "coo", "dia"):
        scipy.sparse.save_npz(folder / f"cost-{form}.npz", coo.asformat(form))
    np.savez(folder / "cost-coords.npz", format="coo", shape=(2, 3), data=costs, coords=coo.coords)
    scipy.io.mmwrite(folder / "cost.mtx", coo)
    np.savetxt(
        folder / "cost-savetxt.txt", np.c_[rows, columns, costs], header="source target cost"
    )
    pd.DataFrame({"source": rows, "target": columns, "cost": costs}).to_csv(
        folder / "cost-pandas.csv"
    )
    symmetric = np.array([[1.0, 2.0], [2.0, 3.0]])
    scipy.io.mmwrite(folder / "symmetric-array.mtx", symmetric)
    scipy.io.mmwrite(folder / "symmetric.mtx", scipy.sparse.coo_array(symmetric))


def write_tables(folder: Path) -> None:
    np.savetxt(folder / "savetxt.txt", POINTS, header="x y")
    np.savetxt(folder / "savetxt.csv.gz", POINTS, delimiter=",")
    frame = pd.DataFrame(POINTS, columns=["x", "y"])
    frame.to_csv(folder / "pandas-index.csv")
    frame.to_csv(folder / "pandas-german.csv", sep=";", decimal=",", index=False, encoding="utf-16")
    pd.DataFrame(POINTS).to_csv(folder / "pandas-numbered.csv", index=False)
    pd.DataFrame(POINTS).to_csv(folder / "pandas-default.csv")


if __name__ == "__main__":
    write_arrays(Path(sys.argv[1]))
    write_sparse_costs(Path(sys.argv[1]))
    write_tables(Path(sys.argv[1]))
