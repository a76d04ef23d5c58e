"""The fewest pump stations, and then the fewest pressure reductions, that keep a span within its limits.

Between two stations the pressure is a fixed shape plus one level. Each point bounds that level from below by
its least pressure and from above by its MAOP. A pump sets a new level; a reducing station or an orifice lowers it.
A span that starts later has fewer bounds to meet, so of two placings with equal counts the further is never worse.
"""

from bisect import bisect_left
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reportgen.model.line import Array


class Placing(NamedTuple):
    """Indexes of sites."""

    pumps: tuple[int, ...]
    reducers: tuple[int, ...]


class Stuck(NamedTuple):
    """No placing gets beyond the cell that starts at `site`, from the pump at `start`."""

    start: int
    site: int


@dataclass(frozen=True, eq=False)
class Corridor:
    """Cell i lies between sites i and i + 1. The first and last site are the span's ends."""

    floor: Array  # these two for each cell
    ceiling: Array
    suction: Array  # for each site, the least level at which a pump there may be fed
    takes_pump: NDArray[np.bool_]
    orifice_drop: Array | None  # for each site; None where regulating stations are used

    def reducers(self, start: int, end: int, arrival: float = -np.inf) -> list[int] | None:
        """The fewest between two pump stations. None where no number is enough."""
        floor, ceiling = self.floor[start:end].copy(), self.ceiling[start:end]
        floor[-1] = max(floor[-1], arrival)
        if (floor > np.minimum.accumulate(ceiling)).any():
            return None
        if self.orifice_drop is None:
            found: list[int] | None = _regulators(floor, ceiling)
        else:
            found = _orifices(floor, ceiling, self.orifice_drop[start:end])
        return None if found is None else [start + cell for cell in found]

    def reach(self, start: int, most_reducers: float) -> int:
        """The furthest site that a pump at `start` serves, whatever suction is left there."""

        def is_too_far(end: int) -> bool:
            found = self.reducers(start, end)
            return found is None or len(found) > most_reducers

        return start + bisect_left(range(start + 1, len(self.suction)), True, key=is_too_far)

    def next_pumps(self, start: int) -> list[tuple[int, list[int]]]:
        """For each number of reducers, the furthest site for the next pump, and those reducers."""
        furthest, found = self.reach(start, np.inf), []
        highest = np.minimum.accumulate(self.ceiling[start:furthest])
        ahead = slice(start + 1, furthest + 1)
        sites = start + 1 + np.flatnonzero(self.takes_pump[ahead] & (self.suction[ahead] <= highest))
        most, within = np.inf, furthest
        for site in sites[::-1].tolist():
            reducers = self.reducers(start, site, self.suction[site]) if site <= within else None
            if reducers is not None and len(reducers) <= most:
                found.append((site, reducers))
                if not reducers:
                    break
                most = len(reducers) - 1
                within = self.reach(start, most)
        return found


def _regulators(floor: Array, ceiling: Array) -> list[int]:
    """Each lets through the least that serves all downstream, and stands as late as the MAOP allows."""
    needed = np.maximum.accumulate(floor[::-1])[::-1]
    cells, cell = [], 0
    while len(over := np.flatnonzero(ceiling[cell:] < needed[cell])):
        cell += int(over[0])
        cells.append(cell)
    return cells


def _orifices(floor: Array, ceiling: Array, drop: Array) -> list[int] | None:
    """A fixed drop can overshoot. The discharge then has to rise, which can call for another orifice."""
    level = float(floor.max())
    while level <= ceiling[0]:
        cells: list[int] = []
        lost = np.zeros(len(floor))
        while len(over := np.flatnonzero(level - lost > ceiling)):
            cell = int(over[0])
            while cell and (cell in cells or not drop[cell]):
                cell -= 1
            if cell == 0:
                return None
            cells.append(cell)
            lost[cell:] += drop[cell]
        needed = float((floor + lost).max())
        if needed <= level:
            return sorted(cells)
        level = needed
    return None


def place(corridor: Corridor) -> Placing | Stuck:
    end = len(corridor.floor)
    front, furthest = {0: Placing((), ())}, 0
    while front:
        finished = [
            Placing(placing.pumps, (*placing.reducers, *last))
            for start, placing in front.items()
            if (last := corridor.reducers(start, end)) is not None
        ]
        if finished:
            return min(finished, key=lambda placing: len(placing.reducers))
        furthest = max(furthest, *front)
        onward = [
            Placing((*placing.pumps, site), (*placing.reducers, *reducers))
            for start, placing in front.items()
            for site, reducers in corridor.next_pumps(start)
        ]
        front = {}
        for placing in sorted(onward, key=lambda placing: (len(placing.reducers), -placing.pumps[-1])):
            if placing.pumps[-1] > max(front, default=0):
                front[placing.pumps[-1]] = placing
    return Stuck(furthest, min(corridor.reach(furthest, np.inf), end - 1))
