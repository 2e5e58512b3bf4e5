"""A run of one column's cells, and the numbers in it."""

from dataclasses import dataclass, replace
from typing import Any, NoReturn, Self

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from ...base import Array, Indices, InputError

_PLAIN = r"^[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?$"
_GROUPED = r"^[-+]?[1-9]\d{{0,2}}(\{0}\d{{3}})+(\{1}\d*)?$"


@dataclass(frozen=True, eq=False)
class ColumnCells:
    """One column's cells in a batch of rows.

    `values` is an Arrow array, and `lines` says where each stands in the file `origin`. `decimal`
    is the file's decimal mark, or None where its first rows do not show one.
    """

    values: Any
    lines: Indices
    name: str
    origin: str
    decimal: str | None

    def __len__(self) -> int:
        return len(self.lines)

    def where(self, keep: NDArray[np.bool_]) -> Self:
        return replace(self, values=self.values.filter(keep), lines=self.lines[keep])

    def text(self) -> Any:
        """The cells as trimmed strings."""
        return pc.utf8_trim_whitespace(self.values.cast(pa.string()).fill_null(""))

    def numbers(self, *, reaches_thousands: bool = False) -> Array:
        """The cells as numbers. One with no digit, or a spreadsheet's error, is NaN."""
        if not (self.decimal == "," and reaches_thousands):
            try:
                return np.array(self.values.cast(pa.float64(), safe=False))
            except (pa.ArrowInvalid, pa.ArrowNotImplementedError):
                pass
        text = pc.replace_substring(pc.utf8_normalize(self.text(), "NFKC"), "−", "-")
        if reaches_thousands:
            text = self._ungrouped(text)
        text = pc.replace_substring(text, ",", ".")
        plain = matches(text, _PLAIN)
        unreadable = ~plain & matches(text, r"^[^#]*\d")
        if unreadable.any():
            self.refuse(int(unreadable.argmax()), "Write a plain number, or leave the cell empty.")
        return np.array(pc.if_else(plain, text, None).cast(pa.float64()))

    def refuse(self, row: int, remedy: str) -> NoReturn:
        cell = self.text()[row].as_py()
        raise InputError(
            f"{self.origin}, line {self.lines[row]}: {self.name} is {cell!r:.40}. {remedy}"
        )

    def _ungrouped(self, text: Any) -> Any:
        """`text` without its thousands separators."""
        text = pc.replace_substring_regex(text, r"[ '’](\d\d\d)", r"\1")
        decimal = self.decimal or "."
        group = "," if decimal == "." else "."
        grouped = matches(text, _GROUPED.format(group, decimal))
        unsure = grouped & matches(text, r"^[^,.]*,\d+$")
        if self.decimal is None and unsure.any():
            remedy = "That comma may mark decimals or thousands. Save without separators."
            self.refuse(int(unsure.argmax()), remedy)
        return pc.if_else(grouped, pc.replace_substring(text, group, ""), text)


def matches(text: Any, pattern: str) -> NDArray[np.bool_]:
    return np.array(pc.match_substring_regex(text, pattern), dtype=bool)
