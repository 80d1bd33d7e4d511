"""Hands points to the command."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from augmatch._files import are_arrays, is_from, paths_in, write_array, write_table
from augmatch._flags import Options, Repeated, listed
from augmatch._frames import (
    INDEX,
    at_position,
    by_text,
    is_frame,
    is_numeric,
    needs_table,
    require_unique,
    with_index,
    write_indexed,
    write_numbers,
)
from augmatch._names import Input, Labeller, Names, as_number, text_of

if TYPE_CHECKING:
    import pandas


@dataclass
class Side:
    """The points of one table."""

    paths: list[str]
    label: Labeller
    id_column: str = ""
    names: Names = field(default_factory=Names)


def write_points(data: object, options: Options, scratch: Path) -> Input:
    """Writes the points of both sides, and changes the options to suit what it wrote."""
    tables = [data, options["against"]] if "against" in options else [data]
    tables = [_as_table(table) for table in tables]
    coordinates = _coordinates(tables, options)
    ids = text_of(options.get("id", "")).split("=", len(tables) - 1)
    id_columns = (ids[0], ids[-1])

    sides = []
    for i, table in enumerate(tables):
        stem = scratch / ("data", "against")[i]
        if i in coordinates:
            sides.append(Side([write_numbers(coordinates[i], stem)], at_position(coordinates[i].index)))
        else:
            sides.append(_side(table, id_columns[i], stem))

    left, right = sides[0], sides[-1]
    if "against" in options:
        options["against"] = Repeated(right.paths)
    if left.id_column or right.id_column:
        options["id"] = "=".join(side.id_column for side in sides)
    return Input(left.paths, lambda _: (left.label, right.label), (left.names, right.names))


def _as_table(points: Any) -> object:
    """One number for each point, such as a score, is a table of one column."""
    if is_from("pandas", "Series", points):
        return points.to_frame("value")
    if is_frame(points) or paths_in(points):
        return points
    array = np.asanyarray(points)
    return array[:, np.newaxis] if array.ndim == 1 else array


def _coordinates(tables: list[object], options: Options) -> "dict[int, pandas.DataFrame]":
    """Returns, by side, the frames that can go in binary. Without `on`, every column is a coordinate."""
    frames = {i: table for i, table in enumerate(tables) if is_frame(table)}
    for frame in frames.values():
        if "id" not in options:
            require_unique(frame.index, "index")
    has_all_columns = options.keys().isdisjoint({"on", "id", "group", "within"})
    if len(frames) < len(tables):
        return frames if has_all_columns else {}

    if has_all_columns:
        if any(set(frame.columns) != set(frames[0].columns) for frame in frames.values()):
            raise ValueError("the two frames have different columns; name the coordinates with on")
        options["on"] = list(frames[0].columns)
    on = listed(options.get("on"))
    if needs_table(options) or len(set(on)) < len(on):
        return {}
    if not all(set(on) <= set(frame.columns) and is_numeric(frame[on]) for frame in frames.values()):
        return {}
    del options["on"]
    return {i: frame[on] for i, frame in frames.items()}


def _side(table: object, id_column: str, stem: Path) -> Side:
    if paths := paths_in(table):
        return Side(paths, str if id_column and not are_arrays(paths) else as_number, id_column)
    if not is_frame(table):
        return Side([write_array(stem, np.asanyarray(table))], as_number, id_column)
    if not id_column:
        names = Names(table.index)
        return Side([write_indexed(table, table.columns, names, stem)], names.label, INDEX, names)

    frame = with_index(table, [id_column])
    ids = [column for header, column in frame.items() if text_of(header) == id_column]
    if not ids:
        raise ValueError(f"the frame has no column {id_column!r} for id")
    return Side([write_table(stem, frame.columns, frame.itertuples(index=False, name=None))], by_text(ids), id_column)
