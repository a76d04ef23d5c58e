"""One span, from a pump station to the next or to the terminal: its pressures and its MAOP verdict."""

from dataclasses import replace
from functools import cached_property

from reportgen.analysis.context import Context
from reportgen.analysis.dosing import SpanDosing
from reportgen.analysis.gradient import drops_along, settle, slack_stretch
from reportgen.analysis.layout import SpanLayout
from reportgen.analysis.limits import (
    Limit,
    envelope_of,
    pipe_limits,
    pipes_of,
    pressure_test,
    station_rating,
    stations_at_ends,
)
from reportgen.analysis.sections import Treatment
from reportgen.analysis.streams import Stream
from reportgen.analysis.working import SpanWorking
from reportgen.analysis.worksheet import HYDRAULICS, LIMITS
from reportgen.formulas import pressure as eq
from reportgen.formulas import symbols as sym
from reportgen.model.checks import Check
from reportgen.model.hydraulics import MaopPoint
from reportgen.model.line import Line
from reportgen.units import PRESSURE

# Sections beyond these few are tabulated in the calculation sheets, unless they govern.
_WORKED_IN_FULL = 2
_NEGLIGIBLE_PA = 1e-3


class Span:
    """Solved when made. Its pressures come with their steps once `write_out` has run."""

    def __init__(
        self,
        line: Line,
        layout: SpanLayout,
        streams: list[Stream],
        carried: Treatment | None,
        context: Context,
    ) -> None:
        self.line, self.layout, self.grid, self.context = line, layout, layout.grid, context
        self.origin, self.destination = (
            line.stations[layout.first_station],
            line.stations[layout.last_station],
        )
        self.envelope = envelope_of(layout, line.stations, streams, context)
        self.dosing = SpanDosing(layout, line.stations, streams, carried)
        self.dosing.choose_doses(self.envelope, context)
        self.sections, self.carried_out = self.dosing.sections(context)
        self.losses = [section.head_loss_m for section in self.sections]
        self.gradient = settle(
            self.envelope, drops_along(self.grid, self.envelope, self.sections, self.losses)
        )
        self.raised_arrival: float | None = None
        self.working: SpanWorking | None = None

    @cached_property
    def name(self) -> str:
        return f"{self.origin.name} to {self.destination.name}"

    @property
    def last_point(self) -> int:
        return self.grid.last[-1]

    def raise_arrival(self, pressure: float) -> None:
        self.raised_arrival = pressure
        self.gradient = settle(self.envelope, self.gradient.drop, pressure)

    def density(self, point: int) -> float:
        return self.sections[self.grid.section_of(point)].liquid.density_kg_m3

    def pressure(self, point: int) -> float:
        return self.working.pressure(point) if self.working else float(self.gradient.pressure[point])

    def maop(self, point: int) -> float:
        return self.working.maop(point) if self.working else float(self.envelope.maop[point])

    def minimum(self, point: int) -> float:
        return (
            self.working.minimum(point, raised=False) if self.working else float(self.envelope.minimum[point])
        )

    def elevation(self, point: int) -> float:
        return self.working.elevation(point) if self.working else float(self.grid.elevation[point])

    def chainage(self, point: int) -> float:
        return float(self.grid.chainage[point])

    def place(self, point: int) -> str:
        return self.context.units.place(self.chainage(point))

    def group(self, part: str, topic: str) -> None:
        if self.context.work.recording:
            self.context.work.group(part, f"{self.context.line}: {topic}, {self.name}")

    def write_out(self, known_limits: dict[tuple[int, int], list[Limit]]) -> None:
        solved = (self.layout, self.envelope, self.sections, self.gradient, self.raised_arrival)
        self.working = SpanWorking(self.line, *solved, self.context)
        self.working.march()
        self.working.work_out_limits(known_limits)
        self.working.list_points()
        self.working.tabulate_sections(self._governing_sections())

    def _governing_sections(self) -> set[int]:
        """The steepest, the one nearest its MAOP, and the first of each other kind."""
        everything = range(len(self.sections))
        if len(everything) <= _WORKED_IN_FULL:
            return set(everything)
        steepest = max(everything, key=lambda index: self.losses[index] / self.sections[index].length_m)
        kinds: dict[object, int] = {}
        chosen = [self.grid.section_of(self.gradient.worst), steepest]
        for index in (*chosen, *everything):
            legs = self.sections[index].legs
            kind = [(leg.regime, leg.drag_reduction > 0, leg.minor_loss_m > 0) for leg in legs]
            kinds.setdefault((*kind, legs[0].flow_m3_s == legs[-1].flow_m3_s), index)
        return {*chosen, *kinds.values()}

    def _governing_limit(self, point: int) -> Limit:
        section, density, settings = self.grid.section_of(point), self.density(point), self.context.settings
        limits = []
        for leg, pipe in pipes_of(self.layout.stretches[section]):
            limits += pipe_limits(pipe, leg, density, settings)
            if test := pressure_test(pipe, settings):
                tested = eq.tested_limit(*test, self.grid.elevation[point])
                limits.append(Limit(tested, eq.TEST_LIMIT, "pressure test", leg))
        ends = self.grid.first[section], self.grid.last[section]
        for end, station in zip(
            ends, stations_at_ends(self.layout, section, self.line.stations), strict=True
        ):
            if end == point and (rating := station_rating(station, density)) is not None:
                limits.append(Limit(rating, eq.RATING, "component rating", "station"))
        return min(limits, key=lambda limit: limit.pressure)

    def check_maop(self) -> MaopPoint:
        context, work, point = self.context, self.context.work, self.gradient.worst
        self.group(LIMITS, "least margin")
        density, pressure, maop = self.density(point), self.pressure(point), self.maop(point)
        margin = work.step(eq.margin, maop, pressure)
        heads = [
            work.step(eq.head_from_pressure, value, density, title=title, symbols=(symbol, sym.DENSITY))
            for value, symbol, title in (
                (pressure, sym.PRESSURE, "Pressure there, as head"),
                (maop, sym.MAOP, "MAOP there, as head"),
                (margin, eq.MARGIN, "Margin, as head"),
            )
        ]
        limit = self._governing_limit(point)
        check = Check("maop", f"MAOP, {self.name}", self.chainage(point), pressure, maop, PRESSURE)
        if not context.check(check, sym.PRESSURE, sym.MAOP):
            text = context.pressure_text
            needs = f"{self.origin.name} would need {text(self.pressure(0), self.density(0))}"
            if point:
                needs += f", which puts {text(pressure, density)} on the pipe at {self.place(point)},"
            basis = limit.basis + (" of the loop" if limit.leg == "loop" else "")
            message = f"{needs} against an MAOP of {text(maop, density)} ({basis})."
            context.report("maop-exceeded", "error", message, self.chainage(point))
        if self.dosing.on_limit and self.raised_arrival is None:
            work.holds(
                "The dose brings the span to its MAOP", (sym.PRESSURE, pressure), "=", (sym.MAOP, maop)
            )
        return MaopPoint(
            self.chainage(point), pressure, maop, heads[0], heads[1], heads[2], limit.basis, limit.leg
        )

    def check_set_points(self) -> None:
        """A set point can starve the line below it, which no other pressure here can."""
        for reach, is_held in zip(self.envelope.reaches, self.gradient.held_at_set_point, strict=True):
            if not is_held:
                continue
            points = slice(reach.first, reach.last + 1)
            point = reach.first + int((self.gradient.pressure - self.envelope.minimum)[points].argmin())
            self.group(HYDRAULICS, "least pressure below a reducing station")
            pressure, least, density = self.pressure(point), self.minimum(point), self.density(point)
            title = f"Minimum pressure, {self.name}"
            check = Check(
                "pressure", title, self.chainage(point), pressure, least, PRESSURE, is_maximum=False
            )
            if not self.context.check(check, sym.PRESSURE, sym.MINIMUM_PRESSURE):
                text = self.context.pressure_text
                message = (
                    f"The set point at {self.place(reach.first)} leaves {text(pressure, density)} at "
                    f"{self.place(point)}, where {text(least, density)} is needed."
                )
                self.context.report("pressure-too-low", "error", message, self.chainage(point))

    def back_pressure(self) -> tuple[float, tuple[float, float] | None]:
        """The surplus at the span's end, and where it would run slack without it."""
        surplus, slack = 0.0, None
        for index, reach in enumerate(self.envelope.reaches):
            anchor = self.gradient.anchors[index]
            excess = self.gradient.pressure[reach.last] - self.envelope.minimum[reach.last]
            surplus, slack = 0.0, None
            if excess > _NEGLIGIBLE_PA and anchor < reach.last:
                self.group(HYDRAULICS, "back pressure")
                terms = (
                    (sym.SUCTION, self.pressure(reach.last)),
                    (sym.MINIMUM_PRESSURE, self.minimum(reach.last)),
                )
                surplus = self.context.work.subtract(eq.BACK_PRESSURE.meaning, eq.BACK_PRESSURE, *terms)
                slack = slack_stretch(self.grid, self.envelope, self.gradient, index, surplus)
                self._report_back_pressure(index, surplus, slack)
        return surplus, slack

    def _report_back_pressure(self, reach: int, surplus: float, slack: tuple[float, float] | None) -> None:
        context, end, anchor = self.context, self.envelope.reaches[reach].last, self.gradient.anchors[reach]
        station = self.line.stations[self.layout.stretches[self.grid.section_of(end)].station + 1]
        cause = "set point" if self.gradient.held_at_set_point[reach] else "least pressure"
        message = (
            f"The {cause} at {self.place(anchor)} governs. {station.name} must hold "
            f"{context.pressure_text(self.pressure(end), self.density(end))}, a back pressure of "
            f"{context.pressure_text(surplus, self.density(end))} above its own need."
        )
        if slack:
            message += f" Without it the line would run slack from {context.units.stretch(*slack)}."
        context.report("back-pressure-needed", "note", message, self.chainage(anchor))

    def head(self, point: int, title: str) -> float:
        if point == 0 and self.working and self.working.discharge_head is not None:
            return self.working.discharge_head
        symbol = eq.DISCHARGE_HEAD if point == 0 else replace(sym.HEAD, subscript="arr", meaning=title)
        pressure, density = self.pressure(point), self.density(point)
        return self.context.work.step(eq.head_from_pressure, pressure, density, title=title, symbol=symbol)
