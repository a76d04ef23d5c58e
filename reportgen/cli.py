"""The `reportgen` command."""

import io
import sys
from typing import Any

import click

from reportgen.commands.calc import calc
from reportgen.commands.common import tell
from reportgen.commands.inputs import check, convert, init
from reportgen.errors import InputError, ReportgenError
from reportgen.version import __version__


class _Commands(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        for stream in (sys.stdout, sys.stderr):
            # A legacy Windows code page has no ₹ or ³.
            if isinstance(stream, io.TextIOWrapper):
                stream.reconfigure(errors="backslashreplace")
        try:
            return super().invoke(ctx)
        except InputError as error:
            for problem in error.problems:
                tell(f"{problem.severity}: {problem}")
            ctx.exit(error.exit_code)
        except ReportgenError as error:
            tell(f"error: {error}")
            ctx.exit(error.exit_code)


@click.group(cls=_Commands)
@click.version_option(__version__, prog_name="reportgen")
def main() -> None:
    """Liquid pipeline studies, from a spreadsheet to documents that can be checked and signed."""


main.add_command(calc)
main.add_command(check)
main.add_command(convert)
main.add_command(init)
