"""Options that several commands share."""

from collections.abc import Callable
from typing import Any, TypeVar

import click

F = TypeVar("F", bound=Callable[..., Any])

model = click.option("--model", metavar="DIR", help="A folder made by `jvs model build`.  [default: UniDic]")
as_json = click.option("--json", "as_json", is_flag=True, help="Print JSON.")
encoding = click.option(
    "--encoding", metavar="NAME", help="The input's encoding, such as cp932, if not detected."
)
id_column = click.option("--id-column", metavar="NAME", help="The ids' column, by name or number.")
header = click.option(
    "--header/--no-header", default=None, help="Whether the input has a header, if not detected."
)
sheet = click.option("--sheet", metavar="NAME", help="The workbook's sheet, by name or number.")
_COLUMNS = (
    encoding,
    id_column,
    click.option("--text-column", metavar="NAME", help="The spellings' column."),
    click.option("--reading-column", metavar="NAME", help="The readings' column."),
    header,
    sheet,
)


def columns(command: F) -> F:
    """How to read a table of transcripts; the names are those of ReadOptions."""
    for option in reversed(_COLUMNS):
        command = option(command)
    return command
