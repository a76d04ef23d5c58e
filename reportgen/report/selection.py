"""Which scenarios the design basis features."""

from dataclasses import dataclass

from reportgen.model.hydraulics import LineResult, SpanResult
from reportgen.model.results import Results, ScenarioResult

# Where the user marks none as worked in full, this many are.
_FEATURED_BY_DEFAULT = 6


@dataclass(frozen=True)
class Selection:
    featured: tuple[ScenarioResult, ...]  # worked in full
    before: ScenarioResult
    after: ScenarioResult  # the same as `before` in a study of one scenario

    def same_span(self, result: ScenarioResult, line: LineResult, span: SpanResult) -> ScenarioResult | None:
        """An earlier featured scenario in which this span has the very same calculation."""
        for earlier in self.featured[: [other.name for other in self.featured].index(result.name)]:
            spans = [other for each in earlier.lines if each.name == line.name for other in each.spans]
            if any(_signature(other) == _signature(span) for other in spans):
                return earlier
        return None

    def same_line(self, result: ScenarioResult, line: LineResult) -> ScenarioResult | None:
        earlier = [self.same_span(result, line, span) for span in line.spans]
        return earlier[0] if all(other is earlier[0] for other in earlier) else None


def _signature(span: SpanResult) -> tuple[object, ...]:
    return (
        span.origin,
        span.destination,
        span.sections,
        span.discharge_pressure_pa,
        span.arrival_pressure_pa,
        span.maop,
    )


def select(results: Results) -> Selection:
    """Before is the existing system, or else the first scenario. After is the last featured one that works."""
    everything = results.scenarios
    featured = [result for result in everything if result.scenario.worked_in_full]
    if not featured:
        featured = [result for result in everything if result.scenario.worked_in_full is None][
            :_FEATURED_BY_DEFAULT
        ]
    existing = results.project.settings.existing_scenario
    before = next((result for result in everything if result.name == existing), everything[0])
    others = [result for result in featured or everything if result is not before] or [before]
    after = next((result for result in reversed(others) if result.acceptable), others[-1])
    return Selection(tuple(featured), before, after)
