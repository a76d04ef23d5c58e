"""The pressure at every point of a span, from its losses and the least pressure each point allows."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from reportgen.analysis.layout import Grid
from reportgen.analysis.limits import Envelope
from reportgen.formulas import pressure as eq
from reportgen.model.checks import TOLERANCE
from reportgen.model.hydraulics import Section
from reportgen.model.line import Array


@dataclass(frozen=True, eq=False)
class Gradient:
    """`anchors` has, for each reach, the point whose pressure is fixed: at its least, or at a set point."""

    drop: Array  # from the start of the span, with regulating valves wide open
    pressure: Array
    anchors: list[int]
    held_at_set_point: list[bool]
    worst: int  # the point of least MAOP margin
    margin: float
    is_within_maop: bool


class Requirement(NamedTuple):
    """The least uniform drag reduction that meets MAOP, and the two points that decide it."""

    reduction: float
    point: int
    anchor: int


def drops_along(grid: Grid, envelope: Envelope, sections: list[Section], losses: list[float]) -> Array:
    heights = grid.cut_elevations
    densities = [section.liquid.density_kg_m3 for section in sections]
    behind, total = [], 0.0
    for index, loss in enumerate(losses):
        total += envelope.orifice_drops[index]
        behind.append(total)
        total += eq.pressure_drop(densities[index], loss, heights[index], heights[index + 1])
    starts, lengths = [s.start_m for s in sections], [s.length_m for s in sections]
    before, density, loss_there, start, length, height = grid.spread(
        behind, densities, losses, starts, lengths, heights[:-1]
    )
    so_far = eq.partial_loss(loss_there, grid.chainage, start, length)
    return before + eq.pressure_drop(density, so_far, height, grid.elevation)


def settle(envelope: Envelope, drop: Array, arrival: float | None = None) -> Gradient:
    """Each reach runs at the least pressure that serves all that is downstream, unless a set point holds it."""
    needed = envelope.minimum + drop
    if arrival is not None:
        needed[-1] = max(needed[-1], arrival + drop[-1])
    pressure = np.empty_like(drop)
    anchors: list[int] = []
    held: list[bool] = []
    level = 0.0
    for first, last, set_pressure in envelope.reaches:
        if set_pressure is None:
            # The last of equals, so that a boundary or a level line is credited to the arrival.
            anchor = len(needed) - 1 - int(needed[first:][::-1].argmax())
            level, is_held = needed[anchor], False
        elif set_pressure + drop[first] < level:
            anchor, level, is_held = first, set_pressure + drop[first], True
        else:
            anchor, is_held = anchors[-1], held[-1]
        anchors.append(anchor)
        held.append(is_held)
        pressure[first : last + 1] = level - drop[first : last + 1]
    margins = envelope.maop - pressure
    worst = int(margins.argmin())
    margin = float(margins[worst])
    return Gradient(
        drop, pressure, anchors, held, worst, margin, margin >= -TOLERANCE * abs(envelope.maop[worst])
    )


def reach_of(envelope: Envelope, point: int) -> int:
    return next(index for index, reach in enumerate(envelope.reaches) if point <= reach.last)


def treatable_friction(sections: list[Section], first_treated: int) -> list[float]:
    """The head in each section that a drag reducer could act on."""
    return [
        section.untreated_friction_m
        if index >= first_treated and section.legs[0].regime == "turbulent"
        else 0
        for index, section in enumerate(sections)
    ]


def required_reduction(
    grid: Grid, envelope: Envelope, sections: list[Section], untreated: Gradient, first_treated: int
) -> Requirement | None:
    """None where no reduction is enough. The span must break its MAOP untreated.

    The margin is piecewise linear in the reduction, so each pass solves exactly for the governing pair.
    """
    treatable = treatable_friction(sections, first_treated)
    remaining = [section.untreated_loss_m - head for section, head in zip(sections, treatable, strict=True)]
    removable = untreated.drop - drops_along(grid, envelope, sections, remaining)
    reduction, gradient = 0.0, untreated
    for _ in range(len(removable) + 2):
        point, anchor = gradient.worst, gradient.anchors[reach_of(envelope, gradient.worst)]
        relief = float(removable[anchor] - removable[point])
        if relief <= 1e-6 or (reduction := reduction - gradient.margin / relief) >= 1:
            return None
        gradient = settle(envelope, untreated.drop - reduction * removable)
        if gradient.is_within_maop:
            return Requirement(reduction, point, anchor)
    return None


def slack_stretch(
    grid: Grid, envelope: Envelope, gradient: Gradient, reach: int, surplus: float
) -> tuple[float, float] | None:
    """Where a reach would fall below vapour pressure if its outlet gave up the surplus."""
    points = slice(envelope.reaches[reach].first, envelope.reaches[reach].last + 1)
    above = (gradient.pressure - surplus - grid.spread(envelope.vapour)[0])[points]
    below = np.flatnonzero(above < -1e-6)
    if not len(below):
        return None
    chainage, last = grid.chainage[points], below[-1]
    share = above[last] / (above[last] - above[last + 1])
    # Upstream of the lowest point the line stays full: it backs up until it spills over that summit.
    return float(chainage[above.argmin()]), float(
        chainage[last] + share * (chainage[last + 1] - chainage[last])
    )
