import json
from dataclasses import replace

import pytest

import reportgen
from tests.publish.helpers import contents, run
from tests.support import write_project

pytestmark = pytest.mark.usefixtures("quick_documents")


def test_the_api_writes_what_the_command_writes(line, out, tmp_path):
    paths = reportgen.render(reportgen.calculate(reportgen.load(str(line))), str(out))
    run("build", line, "-o", tmp_path / "command", "--jobs", 1)
    assert contents(out, hidden=False) == contents(tmp_path / "command", hidden=False)
    assert {path.relative_to(out).as_posix() for path in paths} == set(contents(out, hidden=False))


def test_one_name_may_stand_for_a_list(line, out):
    results = reportgen.calculate(reportgen.load(line), "More")
    assert results.scenario("More").lines[0].spans[0].flow_m3_s == pytest.approx(1500 / 3600)
    assert reportgen.render(results, out, only="scenarios") == [
        out / "results.json",
        out / "scenarios/More.pdf",
    ]
    assert [one["name"] for one in json.loads((out / "results.json").read_text())["scenarios"]] == ["More"]


def test_bad_input_raises_with_every_problem(tmp_path):
    with pytest.raises(reportgen.InputError) as raised:
        reportgen.load(write_project(tmp_path, pipes=None, flows=None))
    assert isinstance(raised.value, reportgen.ReportgenError)
    assert {problem.sheet for problem in raised.value.problems} == {"Pipes", "Flows"}


def test_render_refuses_an_unknown_kind_and_a_file_in_the_way(line, out):
    results = reportgen.calculate(reportgen.load(line))
    with pytest.raises(reportgen.InputError, match="no kind of document 'pdfs'"):
        reportgen.render(results, out, only=["pdfs"])
    out.mkdir()
    (out / "design-basis.pdf").write_text("mine")
    with pytest.raises(reportgen.InputError, match="no record of writing it"):
        reportgen.render(results, out)


def test_results_that_do_not_follow_from_the_attached_inputs_are_not_rendered(line, out):
    project = reportgen.load(line)
    base = project.scenarios[0]
    rougher = replace(base, settings=replace(base.settings, roughness_m=1e-3))
    results = reportgen.calculate(replace(project, scenarios=(rougher,)))
    with pytest.raises(reportgen.InputError, match="do not follow from the inputs"):
        reportgen.render(results, out)
    assert not out.exists()
