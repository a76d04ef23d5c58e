"""Small projects for the reader's tests, and ways to look at what it made of them."""

import csv
import dataclasses
import io
from pathlib import Path

import numpy as np
import pytest

from reportgen.errors import InputError
from reportgen.workbook import load

CASES = Path(__file__).parents[1] / "cases"
FIXTURES = Path(__file__).parent / "fixtures"
FULL = FIXTURES / "full"

PIPES = "From (km),To (km),Outside diameter (in),Wall (in),Grade"
STATIONS = "Station,Chainage (km),Elevation (m),Type"
SMALL = {
    "project": "Key,Value,Unit\nTitle,Small,",
    "fluids": "Fluid,Specific gravity,Viscosity (cSt)\nCrude,0.85,10",
    "stations": f"{STATIONS}\nA,0,10,pump\nM,40,,point\nB,100,30,terminal",
    "pipes": f"{PIPES}\n0,100,16,0.25,X60",
    "flows": "Station,Flow (m3/h)\nA,500",
}
FAMILY = "Scenario,Based on\nOld,\nNew,Old\nNewer,New"


def folder_with(folder, **sheets):
    """The small project, with some sheets replaced, added, or left out by None."""
    folder.mkdir(exist_ok=True)
    for name, content in (SMALL | sheets).items():
        if content is not None:
            (folder / f"{name}.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
    return folder


def workbook_with(**sheets):
    """The same as an openpyxl workbook, with numbers as numbers."""
    import openpyxl

    def typed(text):
        try:
            return float(text)
        except ValueError:
            return text or None

    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, content in (SMALL | sheets).items():
        sheet = book.create_sheet(name.capitalize())
        for row in csv.reader(io.StringIO(content)):
            sheet.append(list(map(typed, row)))
    return book


def first_line(path):
    return load(path).scenarios[0].lines[0]


def errors(path):
    with pytest.raises(InputError) as caught:
        load(path)
    return [problem for problem in caught.value.problems if problem.severity == "error"]


def only_error(path):
    (problem,) = errors(path)
    return f"{problem.sheet}!{problem.cell}", f"{problem.cause} {problem.remedy}"


def leaves(value, path=""):
    """Every number and word of a model object, with the path to it."""
    if dataclasses.is_dataclass(value):
        for field in dataclasses.fields(value):
            if field.name not in ("sheets", "sheet_index", "row_number"):
                yield from leaves(getattr(value, field.name), f"{path}.{field.name}")
    elif isinstance(value, tuple | np.ndarray):
        for index, item in enumerate(value):
            yield from leaves(item, f"{path}[{index}]")
    else:
        yield path, value


def meaning(project):
    """What the calculation sees, without where it was typed."""
    return dict(leaves((project.scenarios, project.text, project.crossings, project.revisions)))
