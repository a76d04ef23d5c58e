"""A whole project's results: every scenario solved, with what it assumed."""

from collections.abc import Sequence
from dataclasses import replace

from reportgen.analysis.scenario import solve_scenario
from reportgen.analysis.worksheet import Worksheet
from reportgen.model.project import Project, Scenario
from reportgen.model.results import Results, ScenarioResult


def work_out(project: Project, result: ScenarioResult) -> Worksheet:
    """Every step behind a scenario's results."""
    sheet = Worksheet()
    solve_scenario(project, result.scenario, sheet)
    return sheet.finish()


def _study(project: Project, scenario: Scenario) -> ScenarioResult:
    result = solve_scenario(project, scenario)
    used = work_out(project, result).inputs
    assumed = [origin for origin in used if origin.is_default or origin.assumed]
    return replace(result, assumptions=(*scenario.default_choices, *assumed))


def calculate(project: Project, scenarios: Sequence[str] = ()) -> Results:
    """Solves every scenario of a project, or only those named."""
    chosen = project.choose(scenarios)
    return Results(project, tuple(_study(project, scenario) for scenario in chosen))
