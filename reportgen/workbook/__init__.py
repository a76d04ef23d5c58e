"""Files to a validated Project, and back. The only package that knows sheets and cells."""

from reportgen.workbook.comparing import Change, changes
from reportgen.workbook.editing import add_rows
from reportgen.workbook.project import load, load_source
from reportgen.workbook.quantities import parse_quantity
from reportgen.workbook.writing import write

__all__ = ["Change", "add_rows", "changes", "load", "load_source", "parse_quantity", "write"]
