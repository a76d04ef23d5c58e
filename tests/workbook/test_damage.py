"""Damaged input gives a valid result or a located input error: never a traceback or a NaN."""

import json
import random
from dataclasses import replace

import pytest

from reportgen.analysis.scenario import solve_scenario
from reportgen.errors import InputError
from reportgen.model.results import Results
from reportgen.model.source import trimmed
from reportgen.report.results_file import results_data
from reportgen.workbook import changes, load, load_source, write
from tests.workbook.helpers import CASES, FULL

JUNK = (
    "", "", " ", "-", "0", "0", "-1", "1", "0.5", "1e308", "1e-300", "nan", "inf", "1,250", "1.2.3", "#REF!", "=A1",
    "auto", "yes", "loop", "pump", "terminal", "reducing", "bypassed", "parallel", "burger", "table", "percent",
    "fixed", "5 m", "5 bar", "50%", "12+500", "²", "٣", ";", "\x00", "../x", "x" * 300, "9" * 400,
)  # fmt: skip


def scaled(text, factor):
    try:
        return f"{float(text) * factor:.6g}"
    except ValueError:
        return text


def damaged(source, rng):
    sheets = list(source.sheets)
    for _ in range(rng.choice((1, 1, 2, 4))):
        index = rng.randrange(len(sheets))
        rows = [list(row) for row in sheets[index].rows] or [[]]
        width = max(1, *map(len, rows))
        rows = [row + [""] * (width - len(row)) for row in rows]
        row, other, column = rng.choice(rows), rng.choice(rows), rng.randrange(width)
        action = rng.choice(
            ("junk", "junk", "scale", "scale", "scale", "copy", "drop", "repeat", "shift", "cut")
        )
        if action == "junk":
            row[column] = rng.choice(JUNK)
        elif action == "scale":
            numeric = [place for place, text in enumerate(row) if scaled(text, 3) != text] or [column]
            column = rng.choice(numeric)
            row[column] = scaled(row[column], rng.choice((-1, 1e-6, 1e-3, 0.1, 0.5, 2, 10, 1e3, 1e6)))
        elif action == "copy":
            row[column] = other[column]
        elif action == "drop":
            rows.remove(row)
        elif action == "repeat":
            rows.append(row)
        elif action == "shift":
            del row[column]
        else:
            rows = [one[:column] + one[column + 1 :] for one in rows]
        sheets[index] = replace(sheets[index], rows=trimmed(rows))
    return replace(source, sheets=tuple(sheets))


def is_calculated(source):
    try:
        project = load_source(source, "damaged")
    except InputError as error:
        assert any(problem.severity == "error" for problem in error.problems)
        for problem in error.problems:
            assert problem.sheet and problem.remedy, problem
        return False
    assert project.scenarios and all(scenario.lines for scenario in project.scenarios)
    results = Results(project, tuple(solve_scenario(project, scenario) for scenario in project.scenarios))
    json.dumps(results_data(results), allow_nan=False)
    return True


@pytest.mark.parametrize(
    ("path", "count"), [(FULL, 200), (CASES / "phbpl", 100)], ids=("every sheet", "two lines")
)
def test_damaged_cells_and_rows(path, count):
    source = load(path).source
    copies = [damaged(source, random.Random(seed)) for seed in range(count)]
    assert 0.1 < sum(map(is_calculated, copies)) / count < 0.9
    assert sum(bool(changes(source, copy)) for copy in copies) > count / 2


def test_damaged_bytes(tmp_path):
    files = write(load(CASES / "meleiha").source, tmp_path / "a.xlsx") + write(
        load(FULL).source, tmp_path / "b"
    )
    rng, refused = random.Random(0), 0
    for _ in range(120):
        file = rng.choice([files[0], rng.choice(files)])
        whole = file.read_bytes()
        start = rng.randrange(len(whole))
        file.write_bytes(
            whole[:start] + rng.randbytes(rng.randrange(4)) + whole[start + rng.choice((1, 9, 999)) :]
        )
        try:
            load(file if file.suffix == ".xlsx" else tmp_path / "b")
        except InputError as error:
            refused += 1
            assert all(problem.file for problem in error.problems)
        file.write_bytes(whole)
    assert refused > 60
