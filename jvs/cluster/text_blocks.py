"""Parse any run of a text file's lines as the reader of the whole file would."""

import re
from collections.abc import Iterator
from contextlib import ExitStack, suppress
from dataclasses import dataclass, replace
from enum import IntFlag

from jvs.cluster.sources import SparkSource, as_stream
from jvs.errors import InputError, Message
from jvs.formats.files.lines import TextInput
from jvs.formats.tables.delimited import find_delimiter
from jvs.formats.transcripts import tsv
from jvs.formats.transcripts.detection import open_source, stream_format
from jvs.formats.transcripts.format_types import TextFormat
from jvs.formats.transcripts.reader import FORMATS, ReadOptions, TranscriptBatch, TranscriptReader

Header = tuple[dict[str, str], dict[str, int]]
_CELL_REACH = 1 << 16  # in characters: more than the longest cell that may span lines
_INSIDE_QUOTES = r'[^"]*+(?:""[^"]*+)*+'


class Edges(IntFlag):
    """What some lines may do with a quoted cell that crosses their ends."""

    OPENS = 1
    CARRIES = 2
    CLOSES = 4


@dataclass(frozen=True)
class TextParser:
    """What the start of the first file settled. It is sent to the executors."""

    options: ReadOptions  # with the format and the encoding
    head: str
    sample: list[str]
    first_line: bytes
    header_lines: int
    header: Header
    delimiter: str | None

    def parse(self, data: bytes, file: str, is_start: bool) -> Iterator[TranscriptBatch]:
        """Lines are counted from the start of `data`, also those of an error."""
        has_header = is_start and _first_line(data) == self.first_line
        if (
            is_start
            and not has_header
            and self.delimiter
            and self._header_of(data) not in (self.header, None)
        ):
            raise InputError("its columns are not those of the first file; give it on its own", file)
        # Blank lines stand in for the header, and keep a damaged line from looking like a byte-order mark.
        blank = 0 if has_header else self.header_lines + 1
        format = FORMATS[self.options.format or ""]
        assert isinstance(format, TextFormat)
        try:
            source = format.open(_Block(b"\n" * blank + data, file, self), self.options)
            for rows in TranscriptReader(format.name, source, None, numbers_rows=False).batches():
                shift_lines(rows, -blank)
                yield rows
        except InputError as error:
            raise shifted_error(error, -blank) from None

    def edges(self, data: bytes) -> Edges:
        """May claim too much, which only joins blocks that could have stayed apart."""
        found = Edges(0)
        if self.delimiter is None:
            return found
        start, end = (
            part.decode(self.options.encoding or "utf-8", "replace")
            for part in (data[: 4 * _CELL_REACH], data[-4 * _CELL_REACH :])
        )
        border = rf"[{re.escape(self.delimiter)}\r\n]"
        if re.search(rf'(?:^|{border})[ \ufeff]*+"{_INSIDE_QUOTES}\Z', end[-_CELL_REACH:]):
            found |= Edges.OPENS
        if len(start) < _CELL_REACH and re.fullmatch(_INSIDE_QUOTES, start):
            found |= Edges.CARRIES
        if re.match(rf'{_INSIDE_QUOTES}" *{border}', start):
            found |= Edges.CLOSES
        return found

    def _header_of(self, data: bytes) -> Header | None:
        """None for a part that goes on without one."""
        with suppress(InputError), ExitStack() as held:
            _, source = open_source(as_stream(data, ""), replace(self.options, header=None), held)
            if source.column_names:
                return source.column_names, source.positions
        return None


class _Block(TextInput):
    """A format decides by the file's own start, and then reads only the block."""

    def __init__(self, data: bytes, file: str, parser: TextParser) -> None:
        super().__init__(as_stream(data, file), parser.options.encoding)
        self._block_chunks = super().chunks()
        self.head, self.sample = parser.head, parser.sample

    def chunks(self) -> Iterator[str]:
        return self._block_chunks


def open_text(
    source: SparkSource, options: ReadOptions, path: str, resources: ExitStack
) -> tuple[TranscriptReader, TextParser] | None:
    """A reader that tells what the file is like, and a parser of any part; None if it cannot be cut."""
    format = stream_format(source.opening(path, resources), options)
    if not (isinstance(format, TextFormat) and format.splits_by_lines):
        return None
    name, opened = open_source(source.opening(path, resources), options, resources)
    text = TextInput(source.opening(path, resources), options.encoding)
    for _ in text.chunks():  # the first bytes that are not ASCII choose the encoding
        if text.encoding:
            break
    if (text.encoding or "").startswith(("utf-16", "utf-32")):
        raise InputError(f"Spark cannot cut {text.encoding} into lines; convert it to UTF-8", path)
    delimiter = "\t" if format is tsv.FORMAT else find_delimiter(text.sample) or ","
    return TranscriptReader(name, opened, None), TextParser(
        replace(options, format=name, encoding=text.encoding),
        text.head,
        text.sample,
        _first_line(source.head.column(0)[0].as_py()),
        (opened.first_line or 1) - 1,
        (opened.column_names, opened.positions),
        delimiter if format.is_delimited else None,
    )


def line_count(data: bytes) -> int:
    return data.count(b"\n") + data.count(b"\r") - data.count(b"\r\n")


def shift_lines(rows: TranscriptBatch, lines: int, file: str = "") -> None:
    """`file` is named in each problem."""
    rows.lines, rows.file = [number + lines for number in rows.lines], file
    rows.problems = {index: _shifted(problem, lines, file) for index, problem in rows.problems.items()}


def shifted_error(error: InputError, lines: int, path: str | None = None) -> InputError:
    return InputError(error.detail, path or error.path, error.line and error.line + lines, kind=error.kind)


def _shifted(problem: str, lines: int, file: str) -> str:
    if not (number := re.match(r"line (\d+)", problem)):
        return problem
    place = f"line {int(number[1]) + lines}" + (f" of {file}" if file else "")
    rest = problem[number.end() :]
    return type(problem)(place, rest, kind=problem.kind) if isinstance(problem, Message) else place + rest


def _first_line(data: bytes) -> bytes:
    return re.split(rb"[\r\n]", data, maxsplit=1)[0]
