"""A solve: write the data, run the command, and read its result."""

import functools
import json
import sys
import tempfile
from pathlib import Path

from augmatch._command import Error, Listener, run, warn, without_folder
from augmatch._flags import Options, flags
from augmatch._graphs import write_graph
from augmatch._names import Input
from augmatch._points import write_points
from augmatch._result import Result
from augmatch._rules import write_rules

# The flags that a call has no use for, and what takes their place.
REPLACED = {
    "output": "the result's pairs, or to_frame()",
    "summary": "the result's summary",
    "quiet": "progress",
    "help": "help(augmatch.solve)",
}


def solve(data: object, *, progress: bool | Listener = False, **options: object) -> Result:
    """Finds a matching, by default one that is proven to weigh at least 99% of the heaviest.

    Args:
        data: A path or a list of them, a DataFrame, an array, a SciPy sparse matrix, a networkx graph,
            or an iterable of `(source, target, weight)`.
        progress: True shows the command's progress on standard error. A function is given each line.
        **options: The flags of `augmatch solve --help`, with underscores. A list stands for commas, and
            None for the default. `against` also takes data, `capacities` a dict or a dict for each side,
            and `forbid`, `fixed`, `keep` and `start` take pairs or an earlier result.

    Raises:
        Error: The command refused the data or the options, or failed.
        TypeError: An option is unknown, or the data is of no such kind.
        ValueError: The data has the wrong shape, or labels that cannot be told apart.

    Example:
        >>> bids = [("ann", "x", 9), ("bo", "x", 8), ("bo", "y", 1)]
        >>> solve(bids, bipartite=True, capacities={"x": 2}).pairs
        [('ann', 'x', 9.0), ('bo', 'x', 8.0)]
    """
    given: Options = {option: value for option, value in options.items() if value is not None}
    for option in given.keys() & REPLACED:
        raise TypeError(f"solve() takes no {option!r}; use {REPLACED[option]}")

    show = progress if callable(progress) else None
    if not show and (progress or given.get("verbose")):
        show = functools.partial(print, file=sys.stderr, flush=True)
    return solve_with(data, given, show, warn)


def solve_with(data: object, options: Options, show: Listener | None, on_warning: Listener) -> Result:
    has_points = "distance" in options or "similarity" in options
    if "against" in options and not has_points:
        raise TypeError("against needs distance or similarity")

    with tempfile.TemporaryDirectory(prefix="augmatch-") as folder:
        scratch = Path(folder)
        written = write_points(data, options, scratch) if has_points else write_graph(data, options, scratch)
        write_rules(options, written.names, scratch)
        options |= {"output": scratch / "pairs.jsonl", "summary": scratch / "summary.json"}
        arguments = [*flags(options), "--", *written.paths]
        run(arguments, scratch, show, on_warning, on_cluster=options.get("runner", "direct") != "direct")
        return _read_result(written, scratch)


def _read_result(written: Input, scratch: Path) -> Result:
    if not (scratch / "summary.json").exists():
        raise Error("the command gave no result, as after a dry run")
    summary = json.loads((scratch / "summary.json").read_bytes())
    for notes in summary.keys() & {"inputs", "warnings"}:
        summary[notes] = [without_folder(note, scratch) for note in summary[notes]]

    source, target = written.labellers(summary)
    result = Result([], summary)
    with (scratch / "pairs.jsonl").open(encoding="utf-8") as lines:
        for row in map(json.loads, lines):
            result.pairs.append((source(row.pop("source")), target(row.pop("target")), float(row.pop("weight"))))
            for header, value in row.items():
                result.carried.setdefault(header, []).append(value)
    return result
