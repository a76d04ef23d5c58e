"""Helpers for looking at rendered pages."""

import io
import re

from pypdf import PdfReader
from weasyprint.formatting_structure import boxes

from reportgen.report import pdf


def reader(html):
    return PdfReader(io.BytesIO(pdf.pdf_bytes(html, {})))


def page_texts(document):
    return [re.sub(r"\s+", " ", page.extract_text()) for page in document.pages]


def visible(html):
    return re.sub(r"\s+", " ", re.sub(r"<style>.*?</style>|<[^>]+>", " ", html.text, flags=re.DOTALL))


def overflows(laid_out):
    """Text that runs out of its cell, or past the right margin."""
    found = []

    def visit(box, edge, page):
        if isinstance(box, boxes.TableCellBox):
            edge = min(edge, box.border_box_x() + box.border_width())
        if isinstance(box, boxes.TextBox) and box.text.strip() and box.position_x + box.width > edge + 1.5:
            found.append(f"page {page}: {box.text}")
        for child in getattr(box, "children", ()):
            visit(child, edge, page)

    for number, page in enumerate(laid_out.pages, 1):
        sheet = page._page_box
        visit(sheet.children[0], sheet.content_box_x() + sheet.width, number)
    return found
