"""What edges, matrices and points need of a DataFrame."""

from collections.abc import Hashable, Iterable, Sequence
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeGuard

import numpy as np

from augmatch._files import is_from, write_array, write_table
from augmatch._flags import Options
from augmatch._names import Labeller, Names, text_of

if TYPE_CHECKING:
    import pandas

# The header under which a frame's index is written.
INDEX = "augmatch index"


def is_frame(value: object) -> "TypeGuard[pandas.DataFrame]":
    return is_from("pandas", "DataFrame", value)


def is_numeric(frame: "pandas.DataFrame") -> bool:
    return all(dtype.kind in "biuf" for dtype in frame.dtypes)


def needs_table(options: Options) -> bool:
    """Reports whether the command needs more of a frame than an array holds: its names, or its other columns."""
    rules = {"capacities", "forbid", "fixed", "keep", "start", "lottery"}
    outputs = {"unmatched", "certificate", "report"}
    columns = {"id", "group", "within", "values", "carry"}
    return not options.keys().isdisjoint(rules | outputs | columns)


def with_index(frame: "pandas.DataFrame", wanted: Iterable[Hashable]) -> "pandas.DataFrame":
    """Makes a column of each level of the index that an option names."""
    levels = [name for name in wanted if name is not None and name in frame.index.names and name not in frame.columns]
    return frame.assign(**{text_of(name): frame.index.get_level_values(text_of(name)) for name in levels})


def require_unique(labels: "pandas.Index[Any]", axis: str) -> None:
    if not labels.is_unique:
        raise ValueError(f"the label {labels[labels.duplicated()].tolist()[0]!r} is repeated in the frame's {axis}")


def write_numbers(frame: "pandas.DataFrame", stem: Path) -> str:
    return write_array(stem, frame.to_numpy(dtype=float, na_value=np.nan))


def write_indexed(frame: "pandas.DataFrame", headers: Iterable[object], names: Names, stem: Path) -> str:
    """The index comes last, so that the other columns keep their positions."""
    rows = ((*row[1:], names.name(row[0])) for row in frame.itertuples(name=None))
    return write_table(stem, [*headers, INDEX], rows)


def at_position(index: "pandas.Index[Any]") -> Labeller:
    labels: list[Hashable] = index.tolist()
    return lambda name: labels[int(name)]


def by_text(columns: "Sequence[pandas.Series[Any]]") -> Labeller:
    labels: dict[str, Hashable] = {}
    for label in chain.from_iterable(column.dropna().drop_duplicates() for column in columns):
        first = labels.setdefault(text_of(label), label)
        if first != label:
            raise ValueError(f"the labels {first!r} and {label!r} are spelt alike; give their columns one type")
    return lambda name: labels.get(name, name)
