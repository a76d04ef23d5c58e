"""The augmentation search: the cheapest boosters, loops and drag reducer for a target throughput.

Each span that breaks a limit is searched on its own, from upstream down, and the whole is then solved afresh.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import combinations, groupby
from typing import NamedTuple

import numpy as np

from reportgen.design.searches.measures import SpanChoices
from reportgen.design.searches.optimiser import Genes, Score, Space, estimate, minimise
from reportgen.design.searches.sites import named_places
from reportgen.design.searches.trial import Bench, Extent, with_line
from reportgen.model.designs import (
    AugmentationResult,
    Compared,
    Design,
    Effort,
    Option,
    SiteRange,
    SpanOptions,
    ThroughputPoint,
    Works,
)
from reportgen.model.project import Project, Scenario
from reportgen.model.searches import MEASURES, AugmentationSearch, Measure

Kind = tuple[Measure, ...]

_KINDS: list[Kind] = [kind for size in (1, 2, 3) for kind in combinations(MEASURES, size)]
_THROUGHPUTS = 7
_NO_ROOM = {"booster": "No allowed site lies in this span.", "loop": "The span is already looped throughout."}


class _Found(NamedTuple):
    choices: SpanChoices
    measures: Kind
    genes: Genes
    space: Space

    @property
    def score(self) -> Score:
        return self.space.score(self.genes)

    def built(self, scenario: Scenario) -> tuple[Scenario, Works]:
        line, works = self.choices.build(scenario.line(self.choices.extent.line), self.measures, self.genes)
        return with_line(scenario, line), works


def _with_all(scenario: Scenario, works: Iterable[_Found]) -> Scenario:
    for found in works:
        scenario = found.built(scenario)[0]
    return scenario


def _cheapest(tried: Iterable[_Found]) -> _Found | None:
    return min((one for one in tried if not one.score.violation), key=lambda one: one.score, default=None)


def _failing_spans(bench: Bench, search: AugmentationSearch) -> Iterator[SpanChoices]:
    for line in bench.scenario.lines:
        solved = bench.solve(line)
        for span in solved.spans:
            if (extent := Extent(line.name, span.start_m, span.end_m)).violation(solved):
                yield SpanChoices(bench, search, extent)


def _attempts(choices: SpanChoices, kind: Kind) -> list[Kind]:
    """The kind with one booster, then with two, and so on. Empty where the span has no room for it."""
    if not all(map(choices.offers, kind)):
        return []
    most = min(int(choices.search.most_boosters), len(choices.sites)) if "booster" in kind else 1
    return [kind[:1] * extra + kind for extra in range(most)]


def _search_span(choices: SpanChoices, scenario: Scenario) -> list[tuple[_Found, Effort]]:
    results = []
    for kind in _KINDS:
        for measures in _attempts(choices, kind):
            space = choices.space(scenario, measures)
            genes, effort = minimise(space, choices.search.strategy, "Augmentation search")
            results.append((_Found(choices, measures, genes, space), effort))
            if not space.score(genes).violation:
                break
    return sorted(results, key=lambda pair: pair[0].score)


def _booster_sites(tried: Iterable[_Found]) -> tuple[SiteRange, ...]:
    single = next((found for found in tried if found.measures == ("booster",)), None)
    if single is None:
        return ()
    sites, places = single.choices.sites, named_places(single.choices.line, single.choices.search.stations)
    anywhere = replace(single.choices.search, stations=replace(single.choices.search.stations, allowed=()))
    everywhere = SpanChoices(single.choices.bench, anywhere, single.choices.extent).sites
    working = {site for index, site in enumerate(sites) if not single.space.score((index,)).violation}
    # A stretch where no station may stand breaks a range, as one where it would not work does.
    runs = (list(run) for works, run in groupby(sorted({*everywhere, *sites}), working.__contains__) if works)
    return tuple(
        SiteRange(run[0], run[-1], tuple(place for place in places if place.chainage_m in run))
        for run in runs
    )


def _span_options(
    choices: SpanChoices,
    tried: list[tuple[_Found, Effort]],
    build: Callable[[_Found], tuple[Scenario, Works]],
) -> SpanOptions:
    bench, extent, options = choices.bench, choices.extent, []
    for found, effort in tried:
        variant, works = build(found)
        options.append(Option(found.measures, works, bench.design(variant, extent), effort))
    options.sort(key=lambda one: (0, one.design.life_cost or 0) if one.design.acceptable else (1, 0))
    (span,) = extent.spans(bench.solve(choices.line))
    return SpanOptions(
        line=extent.line,
        origin=span.origin,
        destination=span.destination,
        start_m=span.start_m,
        end_m=span.end_m,
        flow_m3_s=span.flow_m3_s,
        without_works=bench.design(bench.scenario, extent),
        options=tuple(options),
        booster_sites=_booster_sites(found for found, _ in tried),
        not_tried=tuple(_NO_ROOM[one] for one in choices.search.measures if not choices.offers(one)),
    )


def _scaled(scenario: Scenario, share: float) -> Scenario:
    lines = (
        replace(
            line,
            stations=tuple(
                replace(
                    station, flows=tuple(replace(flow, amount=flow.amount * share) for flow in station.flows)
                )
                for station in line.stations
            ),
        )
        for line in scenario.lines
    )
    return replace(scenario, lines=tuple(lines))


def _estimated(choices: SpanChoices, kind: Kind) -> _Found | None:
    for measures in _attempts(choices, kind):
        space = choices.space(choices.bench.scenario, measures)
        if not (found := _Found(choices, measures, estimate(space), space)).score.violation:
            return found
    return None


def _estimate_span(choices: SpanChoices, promising: set[Kind]) -> list[_Found]:
    """Each measure alone; a combination where it won at the target, or where no measure alone works."""
    found = [
        one for kind in _KINDS if len(kind) == 1 or kind in promising if (one := _estimated(choices, kind))
    ]
    rest = (kind for kind in _KINDS if len(kind) > 1 and kind not in promising)
    return found or [one for kind in rest if (one := _estimated(choices, kind))]


def _point(
    bench: Bench, search: AugmentationSearch, share: float, spans: list[list[_Found]]
) -> ThroughputPoint:
    def cost(allowed: Iterable[Measure]) -> float | None:
        chosen = [_cheapest(one for one in tried if set(one.measures) <= set(allowed)) for tried in spans]
        if not all(chosen):
            return None
        variant = _with_all(bench.scenario, filter(None, chosen))
        return (
            bench.life_cost(variant) if all(bench.solve(line).acceptable for line in variant.lines) else None
        )

    flow = bench.solve(bench.scenario.lines[0]).inlet_flow_m3_s
    return ThroughputPoint(
        share, flow, bool(spans), cost(MEASURES), {one: cost([one]) for one in search.measures}
    )


def _ranked(compared: Sequence[Compared], best: Design, spans: Sequence[SpanOptions]) -> tuple[Compared, ...]:
    """Among the best design, those that differ from it in one span, and each other."""
    rivals = [one.design for one in compared]
    if best.acceptable:
        rivals += [best, *(option.design for span in spans for option in span.options[1:])]
    costs = [design.life_cost or 0 for design in rivals if design.acceptable]
    return tuple(
        replace(one, rank=1 + sum(cost < (one.design.life_cost or 0) * (1 - 1e-9) for cost in costs))
        if one.design.acceptable
        else one
        for one in compared
    )


def search_augmentation(
    project: Project, search: AugmentationSearch, progress: Callable[[str], None]
) -> AugmentationResult:
    scenario = project.scenario(search.scenario)
    bench = Bench(project, scenario)
    failing = list(_failing_spans(bench, search))
    tried: list[list[tuple[_Found, Effort]]] = []
    chosen: list[_Found | None] = []
    for number, choices in enumerate(failing, 1):
        progress(f"Augmentation: span {number} of {len(failing)}, on {choices.extent.line}")
        tried.append(_search_span(choices, _with_all(scenario, filter(None, chosen))))
        chosen.append(_cheapest(found for found, _ in tried[-1]))

    def options(index: int) -> SpanOptions:
        def build(found: _Found) -> tuple[Scenario, Works]:
            variant, works = found.built(_with_all(scenario, filter(None, chosen[:index])))
            return _with_all(variant, filter(None, chosen[index + 1 :])), works

        return _span_options(failing[index], tried[index], build)

    spans = tuple(map(options, range(len(failing))))
    best = bench.design(_with_all(scenario, filter(None, chosen)))

    progress("Augmentation: cost against throughput")
    points = [_point(bench, search, 1.0, [[found for found, _ in results] for results in tried])]
    promising = {tuple(dict.fromkeys(found.measures)) for found in chosen if found}
    for share in np.linspace(search.least_share, search.greatest_share, _THROUGHPUTS).round(6).tolist():
        if share != 1:
            other = Bench(project, _scaled(scenario, share))
            estimates = [_estimate_span(choices, promising) for choices in _failing_spans(other, search)]
            points.append(_point(other, search, share, estimates))

    dosed = [option.design.scenario for span in spans for option in span.options if option.works.injections]
    return AugmentationResult(
        scenario=scenario.name,
        spans=spans,
        best=best,
        compared=_ranked([bench.compared(name) for name in search.compared], best, spans),
        throughput=tuple(sorted(points, key=lambda point: point.share)),
        assumptions=bench.assumptions(search.assumptions, [best.scenario, *dosed[:1]]),
    )
