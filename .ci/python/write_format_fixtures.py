"""Writes the workbooks, Parquet files and MAT-files that the Java tests read.

Usage: python write_format_fixtures.py src/test/resources/formats
It needs openpyxl, XlsxWriter, pyarrow, polars and h5py, which CI does not install.
"""

import bz2
import datetime as dt
import gzip
import lzma
import os
import pickle
import sqlite3
import sys
import tarfile
import uuid
from decimal import Decimal
from pathlib import Path
from typing import Any

import h5py
import numpy as np
import openpyxl
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import scipy.io
import scipy.sparse
import xlsxwriter

POINTS = np.array([[0.5, 1.25], [1234.5, -0.125], [3, 0.001]])
FRAME = pd.DataFrame(POINTS, columns=["x", "y"])
TOWNS = ["Oslo", "Łódź", 'a;"b"']
DAYS = [dt.date(2024, 2, day) for day in (27, 28, 29)]
EDGES = pd.DataFrame({"source": ["a", "a", "b"], "target": ["u", "v", "v"], "cost": [1.5, 0, 2]})


def workbooks() -> None:
    book = openpyxl.Workbook()  # Its first sheet stays empty.
    sheets: dict[str, list[Any]] = {
        "Plain": [["x", "y"], *POINTS.tolist()],
        "Q1 #2": POINTS.tolist(),
        "Margins": [["Survey of 2024"], [], [None, None, "town", "x", "y"]]
        + [[None, None, town, *row] for town, row in zip(TOWNS, POINTS.tolist(), strict=True)],
        "Stray": [[None, 1.5, 2.5], [None, 2.5, 3.5], [7], [None, 1.5, 2.5]],
        "Text": [["x", "y"], *POINTS.astype(str).tolist()],
        "Dates": [["day", "x", "y"]]
        + [[day, *row] for day, row in zip(DAYS, POINTS.tolist(), strict=True)],
        "Late date": [["x", "y", "day"], [1.5, 2, DAYS[0]]],
        "Error": [["x", "y"], [1.5, 2], ["#DIV/0!", 2]],
        "Gap": [["x", "y"], [1.5, 2], [2.5, None], [3.5, 1]],
        "Formula": [["x", "y"], ["=B2*2", 2.5], ["=B3*2", 3.5]],
        "Costs": [[None, "u", "v"], ["a", 1, 2], ["b", 3, 4]],
        "Edges": [list(EDGES), *EDGES.to_numpy().tolist()],
    }
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save("sheets.xlsx")

    with xlsxwriter.Workbook("one-sheet.xlsx") as out:
        out.add_worksheet("Empty")
        data = out.add_worksheet("Data")
        data.activate()
        out.add_worksheet("Hidden").hide()
        out.get_worksheet_by_name("Hidden").write_formula(0, 0, "=Data!A2")
        # The letters of a currency or a colour do not make a format a date's.
        money = out.add_format({"num_format": '[Red]#,##0.0 "days";\\-0.0\\m'})
        data.write_row(0, 0, ["x", "y"])
        for i, (x, y) in enumerate(POINTS.tolist(), 1):
            data.write_number(i, 0, x, money)
            data.write_formula(i, 1, f"={y}*1", None, y)
        data.write_blank(9, 7, None, money)


def parquet() -> None:
    table = pa.Table.from_pandas(FRAME)
    for codec in ["none", "snappy", "gzip", "zstd", "lz4", "brotli"]:
        FRAME.to_parquet(f"{codec}.parquet", compression=None if codec == "none" else codec)
    pl.from_pandas(FRAME).write_parquet("polars.parquet")
    pq.write_table(table, "checksums.parquet", write_page_checksum=True, compression="none")
    pq.write_table(
        table, "split.parquet", use_dictionary=False, use_byte_stream_split=True, row_group_size=2
    )
    count = np.arange(600)
    long = pa.table({"a": count * 3 - 7, "b": count % 5 / 4, "e": [[k, -k] for k in count]})
    paged = {"row_group_size": 250, "data_page_size": 64, "write_batch_size": 40}
    pq.write_table(long, "pages-1.parquet", dictionary_pagesize_limit=256, **paged)
    pq.write_table(
        long,
        "pages-2.parquet",
        data_page_version="2.0",
        compression="zstd",
        use_dictionary=["b"],
        column_encoding={"a": "DELTA_BINARY_PACKED"},
        **paged,
    )
    money = [Decimal("-12.34"), Decimal("0.05")]
    numbers = {
        "f16": pa.array(np.array([-(2.0**-24), 1.5], "f2")),
        "f32": pa.array([0.1, np.inf], pa.float32()),
        "i8": pa.array([-128, 127], pa.int8()),
        "u32": pa.array([0, 2**32 - 1], pa.uint32()),
        "u64": pa.array([0, 2**64 - 1], pa.uint64()),
        "d9": pa.array(money, pa.decimal128(9, 2)),
        "d18": pa.array(money, pa.decimal128(18, 2)),
        "d30": pa.array(money, pa.decimal128(30, 2)),
    }
    pq.write_table(pa.table(numbers), "numbers.parquet", store_decimal_as_integer=True)
    noon = [dt.datetime.combine(day, dt.time(12)) for day in DAYS]
    labels = {
        "date": pa.array(DAYS),
        "ms": pa.array(noon, pa.timestamp("ms")),
        "ns": pa.array(noon, pa.timestamp("ns")),
        "int96": pa.array(noon, pa.timestamp("ns")),
        "uuid": pa.array([uuid.UUID(int=k).bytes for k in range(3)], pa.uuid()),
        "category": pa.array(TOWNS).dictionary_encode(),
    }
    for name, column in labels.items():
        pq.write_table(
            table.add_column(0, "when", column),
            f"label-{name}.parquet",
            use_deprecated_int96_timestamps=name == "int96",
        )
    FRAME.set_axis(TOWNS).to_parquet("index-text.parquet")
    FRAME.set_axis([7, 3, 4]).to_parquet("index-numbers.parquet")
    FRAME.set_axis(pd.Index([7, 3, 4], name="store")).to_parquet("index-named.parquet")
    FRAME.set_axis(pd.RangeIndex(10, 40, 10, name="store")).to_parquet("index-range.parquet")
    pd.DataFrame({"x": [1.5, np.nan, 2.5]}).to_parquet("null.parquet")
    FRAME[:0].to_parquet("no-rows.parquet")
    EDGES.set_axis([7, 3, 4]).to_parquet("edges.parquet")
    pl.DataFrame({"town": TOWNS, "e": POINTS}).write_parquet("embedding.parquet")
    nested = {
        "at": [{"x": x, "y": y} for x, y in POINTS.tolist()],
        "tags": [["a", "b"], [], None],
        "ragged": [[1.5, 2], [1.5, 2, 3], [1.5, 2]],
        "deep": [[[1.5]], [[2.5], [3.5]], []],
        "time": [dt.time(1, 30)] * 3,
    }
    pq.write_table(pa.table(nested), "nested.parquet")
    Path("parts").mkdir(exist_ok=True)
    Path("parts/_SUCCESS").touch()
    for part, rows in [(1, slice(0)), (9, slice(2)), (10, slice(2, 3))]:
        FRAME[rows].to_parquet(f"parts/part.{part}.parquet")


def matlab() -> None:
    scipy.io.savemat("v5.mat", {"note": "text", "X": POINTS})
    sparse = scipy.sparse.csc_array(np.array([[1.5, 0, 2], [0, 3, 0]]))
    variables = {
        "X": POINTS,
        "single": np.array([[0.1, np.inf]], "f4"),
        "int8": np.array([[-128, 127]], "i1"),
        "uint16": np.array([[0, 65535]], "u2"),
        "uint64": np.array([[0, 2**64 - 1]], "u8"),
        "logical": np.array([[False, True]]),
        "volume": np.arange(24.0).reshape(2, 3, 4),
        "S": sparse,
        "mask": sparse > 0,
        "z": POINTS * 1j,
        "empty": np.zeros((0, 2)),
        "record": {"X": POINTS},
        "cells": np.array([1, "a"], object),
    }
    scipy.io.savemat("v7.mat", variables, do_compression=True)
    scipy.io.savemat("v4.mat", {"X": POINTS}, format="4")
    with h5py.File("v73.mat", "w", userblock_size=512) as file:
        file["X"] = POINTS
    with open("v73.mat", "r+b") as raw:
        raw.write(b"MATLAB 7.3 MAT-file, Platform: GLNXA64".ljust(124) + b"\0\2IM")


def foreign() -> None:
    """These have no extension, so that only their content can show what they are."""
    Path("foreign").mkdir(exist_ok=True)
    os.chdir("foreign")
    text = FRAME.to_csv().encode()
    with h5py.File("hdf5", "w") as file:
        file["X"] = POINTS
    FRAME.to_feather("feather")
    FRAME.to_json("json", orient="records")
    FRAME.to_stata("stata", version=118)
    FRAME.to_csv("zip", compression="zip")
    Path("pickle").write_bytes(pickle.dumps(POINTS))
    Path("bzip2").write_bytes(bz2.compress(text))
    Path("xz").write_bytes(lzma.compress(text))
    Path("zstd").write_bytes(pa.compress(text, "zstd", asbytes=True))
    Path("gzipped-parquet").write_bytes(gzip.compress(FRAME.to_parquet()))
    Path("sqlite").unlink(missing_ok=True)
    with sqlite3.connect("sqlite") as database:
        database.execute("pragma page_size = 512")
        FRAME.to_sql("points", database)
    scipy.io.netcdf_file("netcdf", "w").close()
    with tarfile.open("tar-gz", "w:gz") as archive:
        archive.addfile(tarfile.TarInfo("points.csv"))


def edited() -> None:
    """Files whose metadata or formats could mislead a reader."""
    labelled = pa.Table.from_pandas(FRAME.set_axis(TOWNS))
    pq.write_table(labelled.select([0, 1]), "index-dropped.parquet")
    longer = pd.concat([FRAME[:1], FRAME]).set_axis(pd.RangeIndex(10, 14, name="store"))
    pq.write_table(pa.Table.from_pandas(longer).slice(1), "index-stale.parquet")
    noted = FRAME.copy()
    noted.attrs = {"scale": float("nan")}
    noted.to_parquet("attrs.parquet")
    pq.write_table(pa.table({"e": [[None, 2.5], [1.5, 2.5]]}), "null-in-list.parquet")
    book = openpyxl.Workbook()
    codes = {"usd": "#,##0.00 USD", "km": "0.0 km", "standard": "Standard", "ms": "d/m h:mm:ss.000"}
    for name, code in codes.items():
        sheet = book.create_sheet(name)
        for row in POINTS.tolist():
            sheet.append(row)
            sheet.cell(sheet.max_row, 1).number_format = code
    book.save("number-formats.xlsx")


def oversized() -> None:
    """Small files that expand to more than a heap of 64 MB holds."""
    Path("oversized").mkdir(exist_ok=True)
    os.chdir("oversized")
    scipy.io.savemat("zeros.mat", {"big": np.zeros((2000, 2000)), "X": POINTS}, do_compression=True)
    whole = {"compression": "zstd", "row_group_size": 10**8}
    pq.write_table(pa.table({"x": np.zeros(2_000_000)}), "rows.parquet", **whole)
    page = pa.table({"name": ["a" * 80_000_000], "x": [1.5]})
    pq.write_table(page, "page.parquet", write_statistics=False, **whole)


if __name__ == "__main__":
    root = Path(sys.argv[1]).resolve()
    root.mkdir(exist_ok=True)
    for write in [workbooks, parquet, matlab, foreign, edited, oversized]:
        os.chdir(root)
        write()
