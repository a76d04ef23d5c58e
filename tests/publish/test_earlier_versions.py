"""PDFs that were issued stay readable. Never make a fixture again: add one for a new version.

Each is the scenario report of a level line, 100 km of 508 × 8 mm X65 pipe with 1,200 m³/h.
Results may since have been corrected or added, so only those that follow from geometry are held.
"""

import json
from pathlib import Path

import pytest

import reportgen
from tests.publish.helpers import OVER_PRESSURE, run
from tests.support import write_project

pytestmark = pytest.mark.parametrize("pdf", [Path(__file__).parent / "fixtures" / "issued-by-1.0.0.pdf"])


def test_it_is_tied_to_its_inputs_and_recomputed(pdf):
    found = json.loads(run("verify", pdf, "--json").stdout)
    assert (found["failures"], found["issued_by_version"]) == ([], "1.0.0")
    assert found["values_compared"] > 100
    moved = [one["path"] for one in found["differences"]]
    assert [
        path for path in moved if path.endswith((".flow_m3_s", ".bore_m", ".length_m", ".acceptable"))
    ] == []


def test_it_loads_as_a_project(pdf):
    (scenario,) = reportgen.calculate(reportgen.load(pdf)).scenarios
    assert scenario.lines[0].spans[0].flow_m3_s == pytest.approx(1200 / 3600)


def test_it_is_compared_with_a_project_of_today(pdf, tmp_path):
    text = run("diff", pdf, write_project(tmp_path / "line", **OVER_PRESSURE)).stdout
    assert "acceptable → NOT ACCEPTABLE" in text
    assert "1200 m3/h → 2600 m3/h" in text
