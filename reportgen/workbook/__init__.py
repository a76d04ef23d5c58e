"""Files to a validated Project, and back. The only package that knows sheets and cells."""

from reportgen.workbook.project import load, load_source
from reportgen.workbook.quantities import parse_quantity

__all__ = ["load", "load_source", "parse_quantity"]
