"""What one scenario changes in another."""

from collections.abc import Iterator
from dataclasses import fields

from reportgen import units as u
from reportgen.analysis.quantities import new_pipes
from reportgen.model.given import Given, Pressure
from reportgen.model.line import Flow, Line, Pipe, Station
from reportgen.model.project import Scenario
from reportgen.report.words import names
from reportgen.units import Units

_FLOW_KINDS = {
    "volume": u.FLOW,
    "mass": u.MASS_FLOW,
    "yearly volume": u.YEARLY_VOLUME,
    "yearly mass": u.THROUGHPUT,
}
_STATION_PRESSURES = ("inlet_pressure", "outlet_pressure", "pressure_drop", "rating")


def _typed(value: object) -> str:
    value = value.amount if isinstance(value, Pressure) else value
    if isinstance(value, Given):
        return f"{value.origin.typed} {value.origin.unit}".strip()
    return "none" if value in (None, "") else str(value)


def _flows(flows: tuple[Flow, ...], units: Units) -> str:
    def one(flow: Flow) -> str:
        amount = units.show(abs(flow.amount), _FLOW_KINDS[flow.basis])
        return amount + (f" of {flow.fluid.name}" if flow.fluid else "") + (" out" if flow.amount < 0 else "")

    return names.listing(map(one, flows)) or "none"


def _dose(station: Station, units: Units) -> str:
    if station.dose is None:
        return f"{station.name} injects no drag reducer."
    dose = (
        "at the least dose that meets MAOP"
        if station.dose.ppm is None
        else f"at {units.show(station.dose.ppm, u.DOSE)}"
    )
    return f"{station.name} injects drag reducer, {dose}."


def _pumps(station: Station) -> str:
    groups = [
        f"{group.running:g} × {group.curve.name}"
        + (f" in {group.arrangement}" if group.running > 1 else "")
        + (f" at {group.speed:.0%} speed" if group.speed != 1 else "")
        + (f" trimmed to {group.trim:.0%}" if group.trim != 1 else "")
        for group in station.pumps
        if group.running
    ]
    return f"{station.name} runs {names.listing(groups) or 'pumps without a curve'}."


def _station_changes(new: Station, old: Station | None, units: Units) -> Iterator[str]:
    kind = names.STATION_TYPES[new.type]
    if old is None:
        yield f"{new.name}, at {units.place(new.chainage_m)}, is added as a {kind}."
        old = Station(new.name, new.chainage_m, new.type)
    elif new.type != old.type:
        yield f"{new.name}, at {units.place(new.chainage_m)}, becomes a {kind}."
    else:
        for name in _STATION_PRESSURES:
            if getattr(new, name) != getattr(old, name):
                before, after = _typed(getattr(old, name)), _typed(getattr(new, name))
                yield f"The {name.replace('_', ' ')} of {new.name} goes from {before} to {after}."
    if new.chainage_m != old.chainage_m:
        yield f"{new.name} moves from {units.place(old.chainage_m)} to {units.place(new.chainage_m)}."
    if new.flows != old.flows:
        yield f"The flow at {new.name} goes from {_flows(old.flows, units)} to {_flows(new.flows, units)}."
    if new.dose != old.dose:
        yield _dose(new, units)
    if new.pumps != old.pumps and new.type == "pump":
        yield _pumps(new)


def _pipe(pipe: Pipe, units: Units) -> str:
    size = f"{names.pipe_size(pipe, units)} {pipe.grade}".strip()
    return f"{names.distance(pipe.end_m - pipe.start_m, units)} of {size}"


def _line_changes(new: Line, old: Line, prefix: str, units: Units) -> Iterator[str]:
    before = {station.name: station for station in old.stations}
    for station in new.stations:
        yield from _station_changes(station, before.pop(station.name, None), units)
    yield from (f"The station {names.quoted(name)} is taken out." for name in before)
    added = new_pipes(new, old)
    for role, pipe in added:
        use = "is laid as a loop" if role == "loop" else "forms the main"
        yield f"{prefix}{_pipe(pipe, units)} {use}, from {units.stretch(pipe.start_m, pipe.end_m)}."
    removed = [
        pipe
        for role, pipe in new_pipes(old, new)
        if role == "loop"
        and not any(loop.start_m < pipe.end_m and loop.end_m > pipe.start_m for loop in new.loops)
    ]
    for pipe in removed:
        yield f"{prefix}The loop from {units.stretch(pipe.start_m, pipe.end_m)} is taken out."
    if not added and not removed and (new.mains, new.loops) != (old.mains, old.loops):
        yield f"{prefix}The roughness, limits or fittings of the pipe differ."
    ground = [(line.profile.chainage_m.tobytes(), line.profile.elevation_m.tobytes()) for line in (new, old)]
    if ground[0] != ground[1] and len(new.stations) == len(old.stations):
        yield f"{prefix}The ground profile differs."


def between(new: Scenario, old: Scenario, units: Units) -> list[str]:
    changes = []
    if new.fluid != old.fluid:
        changes.append(f"The liquid is {new.fluid.name}, in place of {old.fluid.name}.")
    for field in fields(new.settings):
        after, before = getattr(new.settings, field.name), getattr(old.settings, field.name)
        if after != before:
            given = [getattr(value, "amount", value) for value in (after, before)]
            label = next(
                (v.origin.label for v in given if isinstance(v, Given)), field.name.replace("_", " ")
            )
            changes.append(f"{label[0].upper()}{label[1:]} goes from {_typed(before)} to {_typed(after)}.")
    earlier = {line.name: line for line in old.lines}
    for line in new.lines:
        prefix = f"{line.name}: " if len(new.lines) > 1 else ""
        if line.name in earlier:
            changes += _line_changes(line, earlier.pop(line.name), prefix, units)
        else:
            changes.append(f"The line {line.name} is added.")
    changes += [f"The line {name} is taken out." for name in earlier]
    if costs := [
        item.name for item in (*new.costs, *old.costs) if (item in new.costs) != (item in old.costs)
    ]:
        changes.append(f"The costs differ in: {names.listing(dict.fromkeys(costs))}.")
    return changes
