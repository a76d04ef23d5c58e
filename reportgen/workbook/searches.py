"""The sheets of the design searches, and how they are read into Project.searches."""

from collections.abc import Sequence

from reportgen.model.project import Scenario
from reportgen.model.searches import Searches
from reportgen.workbook.book import Book
from reportgen.workbook.schema import Table

# Tables listed here are read, written, documented and compared like those of tables.py.
SEARCH_TABLES: tuple[Table, ...] = ()


def read_searches(book: Book, scenarios: Sequence[Scenario]) -> Searches:
    """Faults go to `book.error`. `scenarios` is empty when the other sheets have errors."""
    return Searches()
