"""Options that several commands share."""

from typing import Annotated

import typer


def text_option(*names: str, metavar: str, help: str) -> object:
    return typer.Option(*names, metavar=metavar, help=help, show_default=False)


Model = Annotated[
    str | None,
    text_option("--model", metavar="DIR", help="A folder made by `jvs model build`. [default: UniDic]"),
]
Json = Annotated[bool, typer.Option("--json", help="Print JSON.")]
Encoding = Annotated[
    str | None,
    text_option("--encoding", metavar="NAME", help="The input's encoding, such as cp932, if not detected."),
]
IdColumn = Annotated[
    str | None, text_option("--id-column", metavar="NAME", help="The ids' column, by name or number.")
]
TextColumn = Annotated[
    str | None, text_option("--text-column", metavar="NAME", help="The spellings' column.")
]
ReadingColumn = Annotated[
    str | None, text_option("--reading-column", metavar="NAME", help="The readings' column.")
]
Header = Annotated[
    bool | None,
    typer.Option("--header/--no-header", help="Whether the input has a header.", show_default=False),
]
Sheet = Annotated[
    str | None, text_option("--sheet", metavar="NAME", help="The workbook's sheet, by name or number.")
]
