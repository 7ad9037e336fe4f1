"""OpenFst's symbol tables, such as Kaldi's words.txt."""

from jvs.errors import InputError
from jvs.formats.files.lines import TextInput
from jvs.formats.files.streams import StrPath, open_input


def read_symbols(path: StrPath, encoding: str | None = None) -> dict[str, str]:
    """By id."""
    symbols = {}
    with open_input(path) as stream:
        for first, chunk in TextInput(stream, encoding).utf8_chunks():
            for number, fields in enumerate(map(bytes.split, chunk.split(b"\n")), first):
                if (
                    len(fields) == 2 and fields[1].isdigit() and len(fields[1]) < 20
                ):  # OpenFst's ids have 64 bits
                    symbols[str(int(fields[1]))] = fields[0].decode()
                elif fields:
                    raise InputError(
                        "the line is not a symbol and its id; give a table such as Kaldi's words.txt",
                        path,
                        number,
                    )
    return symbols
