"""Settings of the design searches."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Searches:
    pass
