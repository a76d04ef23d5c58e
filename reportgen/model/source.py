"""The input as it was typed, independent of the kind of file that held it."""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Source:
    pictures: Mapping[str, bytes] = field(default_factory=dict)  # PNG or JPEG, by the path typed

    @property
    def digest(self) -> str:
        """SHA-256 of the inputs, in hexadecimal."""
        raise NotImplementedError
