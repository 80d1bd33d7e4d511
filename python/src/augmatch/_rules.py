"""Writes capacities, and lists of pairs, as the files that the command takes."""

from collections.abc import Hashable, Iterable, Mapping
from pathlib import Path
from typing import Any

from augmatch._files import is_from, paths_in, write_table
from augmatch._flags import Options, Repeated
from augmatch._frames import is_frame, with_index
from augmatch._names import Names
from augmatch._result import Result


def write_rules(options: Options, names: tuple[Names, Names], scratch: Path) -> None:
    """Replaces each rule in the options with its files."""
    for option in options.keys() & {"capacities", "forbid", "fixed", "keep", "start"}:
        rule = options[option]
        stem = scratch / option
        if paths := paths_in(rule):
            options[option] = Repeated(paths)
        elif is_frame(rule) and option != "capacities" and {"source", "target"} <= set(rule.columns):
            options[option] = _write_pairs(zip(rule["source"], rule["target"], strict=True), names, stem)
        elif is_frame(rule):
            frame = with_index(rule, rule.index.names if option == "capacities" else ())
            options[option] = write_table(stem, frame.columns, frame.itertuples(index=False, name=None))
        elif option == "capacities":
            options[option] = _write_capacities(rule, names, stem)
        else:
            options[option] = _write_pairs(rule.pairs if isinstance(rule, Result) else rule, names, stem)


def _write_capacities(rule: Any, names: tuple[Names, Names], stem: Path) -> str:
    if _is_mapping(rule):
        # Without a side, the command refuses a name that could be on either.
        rows = ((_either_name(label, names), seats) for label, seats in rule.items())
        return write_table(stem, ["name", "capacity"], rows)
    if not (isinstance(rule, list | tuple) and len(rule) == 2 and all(map(_is_mapping, rule))):
        raise TypeError("capacities must be a dict, a dict for each side, a DataFrame or a path")

    sided = (
        (side.name(label), kind, seats)
        for kind, side, capacities in zip(("left", "right"), names, rule, strict=True)
        for label, seats in capacities.items()
    )
    return write_table(stem, ["name", "kind", "capacity"], sided)


def _is_mapping(value: object) -> bool:
    return isinstance(value, Mapping) or is_from("pandas", "Series", value)


def _either_name(label: Hashable, names: tuple[Names, Names]) -> str:
    left, right = names
    return (left if label in left else right).name(label)


def _write_pairs(pairs: Iterable[Any], names: tuple[Names, Names], stem: Path) -> str:
    left, right = names
    rows = []
    for pair in pairs:
        ends = tuple(pair) if isinstance(pair, Iterable) and not isinstance(pair, str) else ()
        if len(ends) not in (2, 3):
            raise ValueError(f"{stem.name} must hold (source, target) pairs, and {pair!r} is none")
        rows.append((left.name(ends[0]), right.name(ends[1])))
    return write_table(stem, ["source", "target"], rows)
