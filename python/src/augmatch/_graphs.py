"""Hands edges and matrices to the command."""

from collections.abc import Hashable, Iterable, Iterator, Mapping
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from augmatch._command import warn
from augmatch._files import are_arrays, is_from, is_missing, paths_in, write_array, write_table
from augmatch._flags import Options, listed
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
    import networkx
    import pandas


def write_graph(data: object, options: Options, scratch: Path) -> Input:
    """Writes the data, and changes the options to suit what it wrote."""
    stem = scratch / "data"
    if paths := paths_in(data):
        return _read_by(paths, as_number if are_arrays(paths) else str)
    if is_frame(data):
        return _matrix_frame(data, options, stem) if _is_matrix(data, options) else _edge_frame(data, options, stem)
    if isinstance(data, np.ndarray):
        return _read_by([write_array(stem, data)], as_number)
    if is_from("scipy.sparse", "sparray", data) or is_from("scipy.sparse", "spmatrix", data):
        return _read_by([_write_sparse(stem, data)], as_number)
    if is_from("networkx", "Graph", data):
        return _triples(_edges_of(data, options), stem)  # type: ignore[arg-type]
    if isinstance(data, Iterable) and not isinstance(data, dict | bytes) and not is_from("pandas", "Series", data):
        return _triples(data, stem)
    raise TypeError(
        f"data must be a path, a DataFrame, an array, a sparse matrix, a graph or triples, not {type(data).__name__}"
    )


def _read_by(paths: list[str], source: Labeller, target: Labeller | None = None) -> Input:
    return Input(paths, lambda _: (source, target or source))


def _named(path: str, source: Names, target: Names) -> Input:
    return Input([path], lambda _: (source.label, target.label), (source, target))


def _write_sparse(stem: Path, matrix: Any) -> str:
    from scipy import sparse

    # To SciPy, repeated entries are one cell with their sum.
    cells = sparse.csr_array(matrix, copy=True)
    cells.sum_duplicates()
    path = stem.with_suffix(".npz")
    sparse.save_npz(path, cells, compressed=False)
    return str(path)


def _triples(triples: Iterable[Any], stem: Path) -> Input:
    edges = []
    for number, triple in enumerate(triples, 1):
        edge = tuple(triple) if isinstance(triple, Iterable) and not isinstance(triple, str | Mapping) else ()
        if len(edge) not in (2, 3) or is_missing(edge[0]) or is_missing(edge[1]):
            raise ValueError(f"edge {number} is not (source, target, weight) or (source, target): {triple!r}")
        edges.append(edge if len(edge) == 3 else (*edge, 1))

    names = Names(label for edge in edges for label in edge[:2])
    rows = ((names.name(source), names.name(target), weight) for source, target, weight in edges)
    return _named(write_table(stem, ["source", "target", "weight"], rows), names, names)


def _edges_of(graph: "networkx.Graph[Hashable]", options: Options) -> Iterator[tuple[Hashable, Hashable, object]]:
    """Follows networkx: an edge without the attribute weighs 1, and a node's `bipartite` is 0 on the left."""
    attribute = options.pop("weight", "weight")
    edges = graph.edges(data=True)
    if attribute not in ("weight", "none") and edges and not any(attribute in values for _, _, values in edges):
        raise ValueError(f"no edge of the graph has the attribute {attribute!r}")

    for source, target, values in edges:
        if options.get("bipartite"):
            sides = (graph.nodes[source].get("bipartite"), graph.nodes[target].get("bipartite"))
            if sides == (1, 0):
                source, target = target, source
            elif sides != (0, 1) and not (graph.is_directed() and sides == (None, None)):
                raise ValueError(f"the nodes {source!r} and {target!r} need the attribute 'bipartite', as 0 and 1")
        yield source, target, values.get(attribute, 1)


def _edge_frame(frame: "pandas.DataFrame", options: Options, stem: Path) -> Input:
    """The command chooses the columns, as for a file, and its summary says which it took."""
    if _has_default_headers(frame) and options.keys().isdisjoint({"source", "target", "choices"}):
        options |= {"source": 0, "target": 1}  # the command would take the headers 1 and 2 for a pair of names
    frame = with_index(frame, [options.get("source"), options.get("target")])
    columns = {text_of(header): column for header, column in frame.items()}

    def labellers(summary: Mapping[str, Any]) -> tuple[Labeller, Labeller]:
        source = summary.get("source_column")
        targets = [summary.get("target_column")]
        if "choices" in options:
            targets = [text_of(choice) for choice in listed(options["choices"])]
            if not columns.keys() >= set(targets):
                targets = [header for header in columns if header != source]

        sides = [[columns[header] for header in headers if header in columns] for headers in ([source], targets)]
        if not summary["bipartite"]:
            return (by_text(sides[0] + sides[1]),) * 2
        return by_text(sides[0]), by_text(sides[1])

    return Input([write_table(stem, frame.columns, frame.itertuples(index=False, name=None))], labellers)


def _is_matrix(frame: "pandas.DataFrame", options: Options) -> bool:
    """Numbers are a matrix if their rows have labels or their columns have no words, unless an option says."""
    if options.keys() & {"format", "source", "target", "weight", "choices"}:
        return options.get("format") == "matrix"
    has_words = all(isinstance(header, str) for header in frame.columns)
    names_ends = {"source", "target"} <= set(frame.columns)
    if not is_numeric(frame) or names_ends or (has_words and frame.index.dtype.kind in "iu"):
        return False

    could_be_edges = frame.shape[1] in (2, 3) and all(dtype.kind in "iu" for dtype in frame.dtypes.iloc[:2])
    if could_be_edges and frame.columns.name is None:
        warn('the frame is read as a matrix; give source and target if each row is an edge, or format="matrix"')
    return True


def _has_default_headers(frame: "pandas.DataFrame") -> bool:
    return np.array_equal(frame.columns, range(frame.shape[1]))


def _matrix_frame(frame: "pandas.DataFrame", options: Options, stem: Path) -> Input:
    if "source" in options:
        frame = frame.set_index(options.pop("source"))
    require_unique(frame.index, "index")
    require_unique(frame.columns, "columns")
    options["format"] = "matrix"
    if set(frame.index) != set(frame.columns) or (_has_default_headers(frame) and not frame.equals(frame.T)):
        options["bipartite"] = True

    if options.get("bipartite") and is_numeric(frame) and not needs_table(options):
        return _read_by([write_numbers(frame, stem)], at_position(frame.index), at_position(frame.columns))
    names = Names(chain(frame.index, frame.columns))
    options["source"] = INDEX
    return _named(write_indexed(frame, map(names.name, frame.columns), names, stem), names, names)
