"""The input as it was typed, independent of the kind of file that held it."""

import base64
import hashlib
import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Self

from reportgen.errors import InputError, Problem
from reportgen.model.given import Origin

FORMAT_VERSION = 1

Rows = tuple[tuple[str, ...], ...]


def trimmed(rows: Iterable[Iterable[str]]) -> Rows:
    """The rows without the empty cells and rows at their ends, which some files keep and others drop."""
    kept = []
    for row in map(tuple, rows):
        end = len(row)
        while end and not row[end - 1]:
            end -= 1
        kept.append(row[:end])
    while kept and not kept[-1]:
        kept.pop()
    return tuple(kept)


@dataclass(frozen=True)
class Sheet:
    """Cells as text. `rows[0][0]` is A1, so every cell keeps its reference."""

    name: str
    rows: Rows = ()
    # How to read 1,250 and 1.250, which could be either. Empty where the file gave no way to tell.
    decimal_mark: str = "."
    file: str = field(default="", compare=False)  # for messages only


@dataclass(frozen=True)
class Source:
    sheets: tuple[Sheet, ...] = ()
    pictures: Mapping[str, bytes] = field(default_factory=dict)  # PNG or JPEG, by the path typed
    surveys: Mapping[str, bytes] = field(default_factory=dict)  # the survey file, by the path typed

    @cached_property
    def digest(self) -> str:
        """SHA-256 of the inputs, in hexadecimal."""
        return hashlib.sha256(self.to_json()).hexdigest()

    def in_order(self, origins: Iterable[Origin]) -> list[Origin]:
        """By sheet, row and column, and the defaults last."""
        rank = {sheet.name: index for index, sheet in enumerate(self.sheets)}
        return sorted(
            origins, key=lambda o: (o.is_default, rank.get(o.sheet, len(rank)), o.sheet, o.row_and_column)
        )

    def to_json(self) -> bytes:
        document = {
            "format": FORMAT_VERSION,
            "sheets": [
                {"name": sheet.name, "decimal_mark": sheet.decimal_mark, "rows": sheet.rows}
                for sheet in self.sheets
            ],
            "pictures": _encoded(self.pictures),
            "surveys": _encoded(self.surveys),
        }
        return json.dumps(document, ensure_ascii=False, separators=(",", ":")).encode(errors="replace")

    @classmethod
    def from_json(cls, data: bytes) -> Self:
        try:
            document = json.loads(data)
            if document["format"] > FORMAT_VERSION:
                cause = (
                    f"The inputs are in format {document['format']}, "
                    f"and this version of reportgen reads formats up to {FORMAT_VERSION}."
                )
                raise InputError([Problem(cause, "Upgrade reportgen.")])
            sheets = tuple(_sheet(entry) for entry in document["sheets"])
            return cls(sheets, _decoded(document["pictures"]), _decoded(document["surveys"]))
        except (ValueError, TypeError, KeyError, AttributeError, RecursionError) as error:
            problem = Problem("The stored inputs are damaged.", "Use the original file.")
            raise InputError([problem]) from error


def _encoded(files: Mapping[str, bytes]) -> dict[str, str]:
    return {name: base64.b64encode(files[name]).decode() for name in sorted(files)}


def _decoded(files: Any) -> dict[str, bytes]:
    return {name: base64.b64decode(text, validate=True) for name, text in files.items()}


def _sheet(entry: Any) -> Sheet:
    sheet = Sheet(entry["name"], tuple(map(tuple, entry["rows"])), entry["decimal_mark"])
    is_text = isinstance(sheet.name, str) and all(isinstance(cell, str) for row in sheet.rows for cell in row)
    if not is_text or sheet.decimal_mark not in (".", ",", ""):
        raise TypeError("not a sheet")
    return sheet
