"""Failures that are reported to the user as a message, never as a traceback."""

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Problem:
    """One fault in the input: where it is, its cause and what to change."""

    cause: str
    remedy: str = ""
    file: str = ""
    sheet: str = ""
    cell: str = ""
    severity: str = "error"  # or "warning"

    def __str__(self) -> str:
        parts = (self.file, self.sheet and f"sheet {self.sheet}", self.cell and f"cell {self.cell}")
        place = ", ".join(part for part in parts if part)
        return f"{place + ': ' if place else ''}{self.cause} {self.remedy}".strip()


class ReportgenError(Exception):
    """The work could not be done, for a reason other than bad input."""

    exit_code = 1

    @staticmethod
    def from_os_error(error: OSError) -> "ReportgenError":
        return ReportgenError(
            ": ".join(str(part) for part in (error.filename, error.strerror or error) if part) + "."
        )


class InputError(ReportgenError):
    """Bad input or usage. `problems` lists every fault found."""

    exit_code = 2

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = tuple(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(str(problem) for problem in self.problems)
