"""The comparisons of docs/validation.md hold, and the page shows today's results."""

import re

import pytest

from validation import page
from validation.tables import Row

NUMBER = re.compile(r"[+−]?\d[\d,]*(?:\.\d+)?")


def numbers(text):
    """Each number with the size of its last digit."""
    found = [number.replace(",", "").replace("−", "-") for number in NUMBER.findall(text)]
    return [
        (float(number), 10.0 ** -len(number.partition(".")[2]) if "." in number else 0) for number in found
    ]


def reads_alike(first, second):
    """A last decimal may round the other way on another machine."""
    return NUMBER.sub("#", first) == NUMBER.sub("#", second) and all(
        abs(one - other) <= 1.01 * digit
        for (one, digit), (other, _) in zip(numbers(first), numbers(second), strict=True)
    )


@pytest.mark.parametrize(
    "index", range(len(page.COMPARISONS)), ids=[one.__name__ for one in page.COMPARISONS]
)
def test_every_row_agrees(index):
    table = page.tables()[index]
    assert [row for row in table.rows if not row.agrees(table.tolerance)] == []


def test_the_page_is_current():
    committed, current = page.PAGE.read_text(encoding="utf-8").splitlines(), page.text().splitlines()
    stale = [pair for pair in zip(committed, current, strict=False) if not reads_alike(*pair)]
    assert (stale, len(committed)) == ([], len(current)), "Run: python -m validation"


def test_only_rounding_is_forgiven():
    assert reads_alike("| 1,034.641 | 0.00% |", "| 1,034.642 | −0.01% |")
    assert not reads_alike("| 1,034.641 |", "| 1,034.644 |")
    assert not reads_alike("| Stations | 4 |", "| Stations | 5 |")
    assert Row("Margin", 3.94, "3.9").agrees(0.002)
    assert not Row("Friction", 558.1, "556.92").agrees(0.002)
