"""The command knows vertices by names, which are text. Callers know them by labels, which are any objects."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from numbers import Integral
from typing import Any

import numpy as np

Labeller = Callable[[str], Hashable]


def text_of(label: object) -> str:
    """Returns a label as a file would spell it. Equal numbers, such as 7 and 7.0, are spelt alike."""
    if isinstance(label, float | np.floating):
        number = float(label)
        return str(int(number)) if number.is_integer() and abs(number) < 2**63 else repr(number)
    if isinstance(label, Integral) and not isinstance(label, bool):
        return str(int(label))
    return str(label)


def as_number(name: str) -> Hashable:
    try:
        return int(name)
    except ValueError:
        return float(name)


class Names:
    """Gives each distinct label a name of its own, which is its text wherever that is free and valid."""

    def __init__(self, labels: Iterable[Hashable] = ()) -> None:
        self._names: dict[Hashable, str] = {}
        self._labels: dict[str, Hashable] = {}
        # Strings choose first, so that a file of rules means "1" by 1 if there is such a label.
        for label in sorted(dict.fromkeys(labels), key=lambda label: not isinstance(label, str)):
            name = text_of(label)
            if not _is_valid(name):
                name = ascii(name[:100])
            if name in self._labels:
                name = self._numbered(name)
            self._names[label] = name
            self._labels[name] = label

    def __contains__(self, label: Hashable) -> bool:
        return label in self._names

    def name(self, label: Hashable) -> str:
        """A label that was not given is its text, and the command says whether it knows that."""
        return self._names.get(label) or text_of(label)

    def label(self, name: str) -> Hashable:
        return self._labels.get(name, name)

    def _numbered(self, name: str) -> str:
        number = len(self._labels)
        while f"{name} #{number}" in self._labels:
            number += 1
        return f"{name} #{number}"


@dataclass
class Input:
    """Data as the command sees it, with the way back to the caller's labels."""

    paths: list[str]
    # Given the summary, it says how to read the sources' names and the targets'.
    labellers: Callable[[Mapping[str, Any]], tuple[Labeller, Labeller]]
    names: tuple[Names, Names] = field(default_factory=lambda: (Names(), Names()))


def _is_valid(name: str) -> bool:
    try:
        return 0 < len(name.encode()) < 65_000 and "\0" not in name
    except UnicodeEncodeError:
        return False
