"""A comparison with outside figures, which the page prints and the tests enforce."""

import textwrap
from dataclasses import dataclass

from reportgen.units import format_number


def _wrapped(text: str, indent: str = "") -> str:
    return textwrap.fill(text, 116, subsequent_indent=indent, break_on_hyphens=False)


@dataclass(frozen=True)
class Row:
    """Outside figures are text, so that they keep the digits with which they were given."""

    quantity: str
    ours: float
    expected: str
    printed: str = ""

    @property
    def target(self) -> float:
        return float(self.expected.replace(",", "").replace("−", "-"))

    @property
    def decimals(self) -> int:
        return len(self.expected.partition(".")[2])

    def agrees(self, tolerance: float) -> bool:
        """Within the tolerance, or within the rounding of a figure given to few digits."""
        return abs(self.ours - self.target) <= max(tolerance * abs(self.target), 0.5 * 10**-self.decimals)


@dataclass(frozen=True)
class Table:
    title: str
    introduction: str
    rows: list[Row]
    notes: tuple[str, ...] = ()
    expected_head: str = "Recomputed"
    tolerance: float = 0.002

    def markdown(self) -> str:
        has_printed = any(row.printed for row in self.rows)
        heads = ["Quantity", "reportgen", self.expected_head, "Difference", *["The study's"] * has_printed]
        lines = [heads, ["---", *["--:"] * (len(heads) - 1)]]
        for row in self.rows:
            ours = format_number(row.ours, row.decimals + 1 if row.decimals or row.ours % 1 else 0)
            difference = format_number(round(100 * (row.ours / row.target - 1), 2), 2, signed=True) + "%"
            lines.append([row.quantity, ours, row.expected, difference, *[row.printed] * has_printed])
        grid = "\n".join(f"| {' | '.join(line)} |" for line in lines)
        notes = "\n".join(_wrapped(f"- {note}", indent="  ") for note in self.notes)
        return "\n\n".join(
            part for part in (f"## {self.title}", _wrapped(self.introduction), grid, notes) if part
        )
