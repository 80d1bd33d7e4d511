"""What a solve returns."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas


@dataclass(frozen=True, repr=False)
class Result:
    """A matching.

    Attributes:
        pairs: `(source, target, weight)` for each pair, in the caller's own labels.
        summary: The command's summary: the bounds, whether they are proven, and more.
        carried: For each column of `carry`, its value in each pair's row.
    """

    pairs: list[tuple[Hashable, Hashable, float]]
    summary: dict[str, Any]
    carried: dict[str, list[object]] = field(default_factory=dict)

    @property
    def weight(self) -> float:
        """The total weight, or cost, of the pairs."""
        return float(self.summary["weight"])

    def to_frame(self) -> "pandas.DataFrame":
        """Returns the columns `source`, `target` and `weight`, and any that were carried. Needs pandas."""
        import pandas

        frame = pandas.DataFrame(self.pairs, columns=["source", "target", "weight"])
        for header, values in self.carried.items():
            frame[header] = pandas.Series(values)
        return frame.astype({"weight": float})

    def __repr__(self) -> str:
        return f"<Result: {len(self.pairs)} pairs, weight {self.weight}, {self.summary['stop']}>"
