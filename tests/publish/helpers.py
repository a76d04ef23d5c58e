"""Runs the commands, in this process or another, and looks at what they leave."""

import json
import os
import subprocess
import sys

import pypdf
from click.testing import CliRunner

from reportgen.cli import main
from tests.support import ROOT

TWO_SCENARIOS = {
    "scenarios": "Scenario,Based on\nBase,\nMore,Base",
    "flows": "Station,Flow (m3/h),Scenario\nA,1200,\nA,1500,More",
}
OVER_PRESSURE = {"flows": "Station,Flow (m3/h)\nA,2600"}


def run(*arguments):
    return CliRunner().invoke(main, [str(argument) for argument in arguments], catch_exceptions=False)


def start(*arguments, prelude="", folder=ROOT, **variables):
    """The command in a process of its own, which first runs `prelude`."""
    code = f"{prelude}\nfrom reportgen.cli import main\nmain()"
    return subprocess.Popen(
        [sys.executable, "-c", code, *map(str, arguments)],
        cwd=folder,
        env=os.environ | {"PYTHONPATH": str(ROOT)} | variables,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    )


def contents(folder, hidden=True):
    files = (path for path in folder.rglob("*") if path.is_file() and (hidden or path.name[0] != "."))
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def written(result):
    """The files that the progress lines name."""
    return {
        line.split("/out/")[-1] for line in result.stderr.replace("\\", "/").splitlines() if line[0] == "["
    }


def attached(pdf, name):
    (data,) = pypdf.PdfReader(pdf).attachments[name]
    return data


def altered(pdf, target, name="results.json", change=None):
    """A copy of the PDF with `change` applied to one attachment's JSON. Without it, that one is left out."""
    reader, writer = pypdf.PdfReader(pdf), pypdf.PdfWriter()
    for page in reader.pages:
        writer.add_page(page)
    for key, (data,) in reader.attachments.items():
        if key == name and change:
            change(parsed := json.loads(data))
            writer.add_attachment(key, json.dumps(parsed).encode())
        elif key != name:
            writer.add_attachment(key, data)
    writer.write(target)
    return target
