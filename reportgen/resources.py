"""Where the shipped templates and example projects are."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parent


def _shipped(name: str) -> Path:
    # A wheel holds these folders inside the package; a checkout holds them beside it.
    inside = PACKAGE / name
    return inside if inside.is_dir() else PACKAGE.parent / name


TEMPLATES = _shipped("templates")
PROJECTS = _shipped("projects")


def example_names() -> list[str]:
    return sorted(folder.name for folder in PROJECTS.iterdir() if folder.is_dir())
