"""Writes the files that the command reads: arrays in binary, and tables as JSON Lines."""

import json
import math
import os
import sys
from collections.abc import Iterable, Sequence
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from augmatch._names import text_of


def is_from(module: str, kind: str, value: object) -> bool:
    """Is isinstance for a library that may not be installed. Whoever has such a value has imported it."""
    return isinstance(value, getattr(sys.modules.get(module), kind, ()))


def paths_in(value: object) -> list[str]:
    """Returns the paths of a value that is one path or a list of them, and otherwise none."""
    items: Sequence[Any] = value if isinstance(value, list | tuple) else [value]
    if all(isinstance(item, str | os.PathLike) for item in items):
        return [os.fspath(item) for item in items]
    return []


def are_arrays(paths: list[str]) -> bool:
    return all(path.endswith((".npy", ".npz")) for path in paths)


def write_array(stem: Path, array: NDArray[np.generic]) -> str:
    if array.ndim != 2:
        raise ValueError(f"an array must have 2 dimensions, and this one has {array.ndim}")
    if array.dtype.kind not in "biuf":
        raise TypeError(f"an array must hold real numbers, and not {array.dtype}")
    if np.ma.isMaskedArray(array):
        array = np.ma.filled(array.astype(float), np.nan)
    if array.dtype.itemsize > 8:
        array = array.astype(float)

    path = stem.with_suffix(".npy")
    np.save(path, np.ascontiguousarray(array))  # only rows are scanned in place
    return str(path)


def write_table(stem: Path, columns: Iterable[object], rows: Iterable[Sequence[object]]) -> str:
    """JSON Lines leaves nothing to detect, and the line in a message is the row's number from 1."""
    headers = [text_of(column) for column in columns]
    if len(set(headers)) < len(headers):
        raise ValueError(f"the table has two columns called {max(headers, key=headers.count)!r}")
    line = "{" + ",".join(json.dumps(header).replace("%", "%%") + ":%s" for header in headers) + "}\n"

    path = stem.with_suffix(".jsonl")
    with path.open("w", encoding="ascii") as file:
        file.writelines(line % tuple(map(_cell, row)) for row in rows)
    return str(path)


def is_missing(value: object) -> bool:
    if isinstance(value, float | np.floating):
        return math.isnan(value)
    return value is None or type(value).__name__ in ("NAType", "NaTType")


def _cell(value: object) -> str:
    if isinstance(value, str):
        return json.dumps(value)
    if type(value) is int:
        return str(value)
    if is_missing(value):
        return "null"
    if isinstance(value, float | Real) and not isinstance(value, bool) and math.isfinite(value):
        return text_of(value if isinstance(value, int | np.integer) else float(value))
    return json.dumps(text_of(value))
