"""Results that the solver makes by the thousand."""

from dataclasses import dataclass, field
from typing import TypeVar, dataclass_transform

T = TypeVar("T")


@dataclass_transform(frozen_default=True, field_specifiers=(field,))
def record(cls: type[T]) -> type[T]:
    """A dataclass that mypy holds frozen. Freezing it at run time too would slow every search by a fifth."""
    return dataclass(slots=True, unsafe_hash=True)(cls)
