"""Follows the drag reducer down a span, solving each section, and finds `auto` doses."""

from collections.abc import Callable

from reportgen.analysis.context import Context
from reportgen.analysis.correlation import correlate
from reportgen.analysis.gradient import drops_along, settle
from reportgen.analysis.layout import SpanLayout
from reportgen.analysis.limits import Envelope
from reportgen.analysis.roots import root
from reportgen.analysis.sections import Treatment, section_length, solve_section
from reportgen.analysis.streams import Stream
from reportgen.analysis.worksheet import DRA, HYDRAULICS
from reportgen.formulas import dra as eq
from reportgen.model.hydraulics import Injection, Liquid, Section
from reportgen.model.line import Dose, Station
from reportgen.model.liquid import DoseBasis, DraProduct

# A span with a valley after a summit gains margin from a dose only up to a point, so the range is scanned.
_SCAN_STEPS = 8


class SpanDosing:
    """`doses` maps a station's index to what it injects, on its product's basis."""

    def __init__(
        self,
        layout: SpanLayout,
        stations: tuple[Station, ...],
        streams: list[Stream],
        carried: Treatment | None,
    ) -> None:
        self.layout, self.stations, self.streams, self.carried_in = layout, stations, streams, carried
        self.injectors: dict[int, Dose] = {
            index: dose
            for index in range(layout.first_station, layout.last_station)
            if (dose := stations[index].dose) is not None
        }
        self.doses: dict[int, float] = {}
        self.on_limit = False  # an `auto` dose puts the span exactly on its MAOP

    def sections(self, context: Context) -> tuple[list[Section], Treatment | None]:
        """The span's sections, and what is still active at its end."""
        work, active, sections = context.work, self.carried_in, []
        for stretch in self.layout.stretches:
            stream = self.streams[stretch.station]
            if stretch.starts_at_station and (active or self.doses):
                active = self._through_station(stretch.station, active, context)
            if work.recording:
                work.group(HYDRAULICS, section_title(context, stretch.start, stretch.end))
            length = section_length(stretch, work)
            here = active
            if active and (decay := active.correlation.product.decay_per_m):
                here = active._replace(ppm=work.step(eq.decayed_halfway, active.ppm, decay, length))
                left = work.step(
                    eq.decayed, active.ppm, decay, length, title="Dose at the end of the section"
                )
                active = active._replace(ppm=left)
            sections.append(
                solve_section(stretch, length, stream.flow, stream.liquid, here, context.settings, work)
            )
        return sections, active

    def _through_station(self, index: int, active: Treatment | None, context: Context) -> Treatment | None:
        station, stream, work = self.stations[index], self.streams[index], context.work
        work.group(DRA, f"{context.line}: dose at {station.name}")
        if active:
            ppm = active.ppm
            if station.type == "pump":
                ppm = work.step(eq.after_pump, ppm, active.correlation.product.pump_loss)
            if ppm > 0 and stream.joined > stream.arriving:
                ppm = work.step(eq.diluted, ppm, stream.arriving, stream.joined)
            active = active._replace(ppm=ppm) if ppm > 0 else None
        if not (added := self.doses.get(index)):
            return active
        correlation = context.correlations[self.injectors[index].product.name]
        if active and active.correlation.name == correlation.name:
            added = work.add(
                "Dose with what is still active", eq.DOSE, (eq.DOSE, active.ppm), (eq.DOSE, added)
            )
        elif active:
            context.warn(
                "dra-products-mixed",
                f"{active.correlation.name} is still active where {station.name} injects {correlation.name}. "
                "It is given no credit from there on.",
                station.chainage_m,
            )
        return Treatment(added, correlation)

    def choose_doses(self, envelope: Envelope, context: Context) -> None:
        work = context.work
        for index, dose in self.injectors.items():
            correlate(dose.product, context)
            work.group(DRA, f"{context.line}: dose at {self.stations[index].name}")
            if dose.ppm is not None:
                self.doses[index] = dose.ppm
                if dose.basis not in (None, dose.product.basis):
                    liquid = self.streams[index].liquid
                    bases = (
                        _basis_density(basis, liquid, dose.product)
                        for basis in (dose.basis, dose.product.basis)
                    )
                    self.doses[index] = work.step(eq.rebased, dose.ppm, *bases)
        for index, dose in self.injectors.items():
            if dose.ppm is None:
                work.group(DRA, f"{context.line}: dose at {self.stations[index].name}")
                self.doses[index] = self._automatic_dose(index, envelope, context)

    def _automatic_dose(self, index: int, envelope: Envelope, context: Context) -> float:
        trial, name = context.trial(), self.stations[index].name
        correlation = context.correlations[self.injectors[index].product.name]

        def margin(ppm: float) -> float:
            self.doses[index] = ppm
            sections = self.sections(trial)[0]
            drop = drops_along(self.layout.grid, envelope, sections, [s.head_loss_m for s in sections])
            gradient = settle(envelope, drop)
            return max(gradient.margin, 0) if gradient.is_within_maop else gradient.margin

        if margin(0) >= 0:
            how = "None is needed: the span is within its MAOP without it."
            context.report(
                "dra-not-needed",
                "note",
                f"{name} needs no drag reducer, so none is injected.",
                self.stations[index].chainage_m,
            )
            return context.work.state("Dose", eq.DOSE, 0.0, how)
        here = next(s for s in self.sections(trial)[0] if s.start_m == self.stations[index].chainage_m)
        active = here.dra_ppm if here.correlation is correlation else 0
        low, high = correlation.minimum_ppm, correlation.maximum_ppm
        if active:
            low, high = max(low - active, 0), max(high - active, 0)
        ppm, self.on_limit = _least_enough(margin, low, high)
        if ppm is high and not self.on_limit and margin(high) < 0:
            context.warn(
                "dra-insufficient",
                f"No dose of {correlation.name} at {name} is enough. The results are for the top of its range, "
                f"{context.units.show(correlation.maximum_ppm, eq.DOSE.kind)}.",
                self.stations[index].chainage_m,
            )
        if active or self.on_limit:
            return context.work.state("Least dose that meets MAOP", eq.DOSE, ppm, "Found by iteration.")
        return ppm

    def injection(self, index: int, context: Context) -> Injection | None:
        if index not in self.injectors:
            return None
        dose, stream, work, settings = (
            self.injectors[index],
            self.streams[index],
            context.work,
            context.settings,
        )
        product, ppm = dose.product, self.doses[index]
        work.group(DRA, f"{context.line}: dose at {self.stations[index].name}")
        basis = _basis_density(product.basis, stream.liquid, product)
        rate = work.step(eq.injection_rate, ppm, stream.flow, basis, product.density_kg_m3)
        time = settings.operating_time_s if settings.dra_time_s is None else settings.dra_time_s
        volume = work.step(eq.yearly_use, rate, time)
        mass = work.step(eq.yearly_use_mass, product.density_kg_m3, volume)
        return Injection(product.name, ppm, dose.ppm is None, rate, volume, mass)


def section_title(context: Context, start: float, end: float) -> str:
    return f"{context.line}: section from {context.units.stretch(start, end)}"


def _basis_density(basis: DoseBasis | None, liquid: Liquid, product: DraProduct) -> float:
    if basis == "weight":
        return liquid.density_kg_m3
    return product.density_kg_m3 if basis == "volume" else eq.KILOGRAM_A_LITRE


def _least_enough(margin: Callable[[float], float], low: float, high: float) -> tuple[float, bool]:
    """The least dose with a margin, or `high` where none has; and whether it sits on the limit."""
    if margin(low) >= 0:
        return low, False
    short = low
    for step in range(1, _SCAN_STEPS + 1):
        ppm = low + (high - low) * step / _SCAN_STEPS
        if margin(ppm) >= 0:
            return root(margin, short, ppm), True
        short = ppm
    return high, False
