"""Turns keyword arguments into flags. The command alone knows which flags there are."""

import json
import os
from collections.abc import Iterable, Mapping
from datetime import timedelta
from typing import Any

from augmatch._command import own_flags
from augmatch._names import text_of

Options = dict[str, Any]

# The command reads these lists as a row of CSV.
QUOTED_LISTS = ("on", "within")


class Repeated(list[str]):
    """The values of a flag that is given once for each."""


def flags(options: Mapping[str, object]) -> list[str]:
    arguments = []
    for option, value in options.items():
        texts = value if isinstance(value, Repeated) else [_text(option, value)]
        arguments += [f"--{_flag_name(option)}={text}" for text in texts]
    return arguments


def listed(value: object) -> list[object]:
    """Returns the items of a list, or of its form with commas."""
    if isinstance(value, str):
        return list(value.split(","))
    return list(value) if isinstance(value, Iterable) else [value]


def _flag_name(option: str) -> str:
    """Beam's flags keep their underscores."""
    dashed = option.replace("_", "-")
    return dashed if dashed == option or dashed in own_flags() else option


def _text(option: str, value: object) -> str:
    if isinstance(value, str | bytes | os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, timedelta):
        return str(value.total_seconds())
    if isinstance(value, Mapping):
        if option in ("values", "group"):
            return ",".join(f"{text_of(key)}={text_of(item)}" for key, item in value.items())
        return json.dumps(value)
    if isinstance(value, Iterable):
        items = [text_of(item) for item in value]
        if option in QUOTED_LISTS:
            items = ['"' + item.replace('"', '""') + '"' for item in items]
        return ",".join(items)
    return text_of(value)
