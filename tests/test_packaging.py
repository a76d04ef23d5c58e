"""What is shipped: the examples, and a wheel that runs from any folder."""

import os
import subprocess
import sys
import zipfile

import pytest

from reportgen.resources import PROJECTS, example_names
from reportgen.workbook import load
from tests.support import ROOT


@pytest.mark.parametrize("name", example_names())
def test_each_example_workbook_equals_its_folder(name):
    workbook, folder = load(PROJECTS / f"{name}.xlsx"), load(PROJECTS / name)
    assert workbook.source == folder.source, "run `make examples`"
    assert workbook.warnings == folder.warnings == ()


def test_the_wheel_builds_an_example_from_another_folder(tmp_path):
    build = [sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", tmp_path, ROOT]
    subprocess.run(build, check=True, capture_output=True)
    (wheel,) = tmp_path.glob("*.whl")
    zipfile.ZipFile(wheel).extractall(tmp_path / "site")

    def python(*arguments):
        environment = os.environ | {"PYTHONPATH": str(tmp_path / "site")}
        command = [sys.executable, *arguments]
        return subprocess.run(
            command, cwd=tmp_path, env=environment, check=True, capture_output=True, text=True
        )

    shipped = python("-c", "from reportgen.resources import *; print(TEMPLATES, PROJECTS)").stdout
    assert shipped.count(str(tmp_path / "site")) == 2
    python("-m", "reportgen", "init", "mine.xlsx", "--example", "bommidi")
    python("-m", "reportgen", "build", "mine.xlsx", "--only", "scenarios", "--scenario", "NPS 18")
    assert (tmp_path / "output" / "mine" / "scenarios" / "NPS 18.pdf").read_bytes().startswith(b"%PDF")
