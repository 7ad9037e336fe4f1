"""The one reader of transcripts, in files or in memory, that every command shares."""

import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from jvs.formats.files.lines import TextInput, with_lf
from jvs.formats.files.streams import ByteInput, StrPath, open_input
from jvs.formats.transcripts.detection import open_source, open_text_source, path_format
from jvs.formats.transcripts.memory.cells import Sentence as Sentence
from jvs.formats.transcripts.memory.cells import as_batch as as_batch
from jvs.formats.transcripts.memory.kinds import Rows as Rows
from jvs.formats.transcripts.memory.rows import open_rows
from jvs.formats.transcripts.memory.rows import row_batches as row_batches
from jvs.formats.transcripts.readings_file import with_readings
from jvs.formats.transcripts.records import Piece, Source
from jvs.formats.transcripts.records import ReadOptions as ReadOptions
from jvs.formats.transcripts.records import Transcript as Transcript
from jvs.formats.transcripts.records import TranscriptBatch as TranscriptBatch
from jvs.formats.transcripts.registry import FORMATS as FORMATS

#: The format, and the name in messages, of rows that come from no file.
IN_MEMORY, GIVEN_ROWS = "memory", "the given rows"
_BATCH_CHARACTERS = 1_000_000
_DETECT_ALL = ReadOptions()


class TranscriptReader:
    """An open transcript file. Its rows can be read once."""

    def __init__(
        self, format: str, source: Source, stream: ByteInput | None, *, numbers_rows: bool = True
    ) -> None:
        self.format = format
        self.has_ids = source.has_ids
        self.has_readings = source.has_readings
        self.has_segments = source.has_segments
        #: For JSON lines, the keys of the first rows; later batches may hold more.
        self.extra_columns = source.extra_columns
        #: Things to tell the user. Reading the last row may add one about a readings file.
        self.notices = source.notices
        self.column_names = source.column_names
        self.positions = source.positions
        self._source = source
        self._pieces = _numbered(source) if numbers_rows else source.pieces
        self._fraction_read = source.fraction_read or (stream.fraction_read if stream else lambda: None)

    def fraction_read(self) -> float | None:
        """Progress from 0 to 1, or None if the size of the input is unknown."""
        return self._fraction_read()

    def batches(self, size: int = 8192) -> Iterator[TranscriptBatch]:
        """The rows in order, in batches of at most `size` rows and about a million characters."""
        if size < 1:
            raise ValueError(f"a batch must hold at least one row, not {size}")
        batch, characters = self._empty_batch(), 0
        for rows, weight, lines in self._pieces:
            for start in range(0, len(rows), size):
                part = rows if len(rows) <= size else rows.part(start, start + size)
                if batch and (len(batch) + len(part) > size or characters + weight > _BATCH_CHARACTERS):
                    yield batch
                    batch, characters = self._empty_batch(), 0
                batch.extend(part)
                if self.format not in (IN_MEMORY, "folder"):
                    batch.lines += lines[start : start + size]
                characters += weight
        if batch:
            yield batch

    def whole(self) -> tuple[TranscriptBatch, int]:
        """All the rows, for joining to another file's, and how many blank lines follow them.

        Without ids only its place names a row, so there a blank line is a row with no text.
        """
        rows, expected = self._empty_batch(), None if self.has_ids else self._source.first_line
        for piece, _, lines in self._pieces:
            if expected is None:
                rows.extend(piece)
                continue
            start = 0
            for index, line in enumerate(lines):
                # The lines that a quoted cell runs on to are not blank.
                if line > expected and (blank := line - expected - _breaks_before(piece, index, rows)) > 0:
                    rows.extend(piece.part(start, index))
                    rows.extend(TranscriptBatch([""] * blank, [""] * blank, [""] * blank))
                    start = index
                expected = line + 1
            rows.extend(piece.part(start, len(piece)))
        if expected is None:
            return rows, 0
        rows.ids = list(map(str, range(1, len(rows) + 1)))
        return rows, max(self._source.line_count() + 1 - expected - _breaks_before(rows, len(rows), rows), 0)

    def _empty_batch(self) -> TranscriptBatch:
        return TranscriptBatch(extras={name: [] for name in self.extra_columns})


def _breaks_before(rows: TranscriptBatch, index: int, earlier: TranscriptBatch) -> int:
    """The line breaks in the cells of the row before this one, which may be the last of `earlier`."""
    before = rows.part(index - 1, index) if index else earlier.part(max(len(earlier) - 1, 0), len(earlier))
    columns = (before.texts, before.readings, *before.extras.values())
    return sum(with_lf(cell).count("\n") for cells in columns for cell in cells if isinstance(cell, str))


def _numbered(source: Source) -> Iterator[Piece]:
    """Give each row that has no id its 1-based row number."""
    first = 1
    for piece in source.pieces:
        piece.rows.number_from(first, has_ids=source.has_ids)
        first += len(piece.rows)
        yield piece


@contextmanager
def transcripts_in(stream: ByteInput, options: ReadOptions) -> Iterator[TranscriptReader]:
    """For a caller that had to look at the start first, which a pipe gives only once."""
    with ExitStack() as resources:
        yield TranscriptReader(*open_source(stream, options, resources), stream)


def transcripts_of_text(text: TextInput) -> TranscriptReader:
    """For a caller that had to look at the first lines."""
    return TranscriptReader(*open_text_source(text, _DETECT_ALL), None)


def can_be_read_again(source: StrPath | Rows | None) -> bool:
    """Whether it is a file or a folder."""
    path = path_of(source)
    return path is not None and path != "-" and (Path(path).is_file() or Path(path).is_dir())


def path_of(source: StrPath | Rows) -> StrPath | None:
    """None for rows in memory."""
    return source if isinstance(source, str | os.PathLike) else None


def name_of(source: StrPath | Rows) -> str:
    return GIVEN_ROWS if path_of(source) is None else os.fspath(source)


@contextmanager
def rows_in_memory(
    rows: Rows, options: ReadOptions, *, numbers_sentences: bool = True, numbers_records: bool = True
) -> Iterator[TranscriptReader]:
    """Sentences have no columns, and take no options. Rows that are not numbered have None for an id."""
    with ExitStack() as resources:
        source = open_rows(rows, options)
        if source.column_names and options.readings is not None:
            source = with_readings(source, GIVEN_ROWS, options.readings, options.encoding, resources)
        numbers_rows = numbers_records if source.column_names else numbers_sentences
        yield TranscriptReader(IN_MEMORY, source, None, numbers_rows=numbers_rows)


@contextmanager
def open_transcripts(path: StrPath | Rows, options: ReadOptions = _DETECT_ALL) -> Iterator[TranscriptReader]:
    """Open a transcript file (`-` is standard input), or rows in memory, to read them in batches.

    Raises InputError if the file as a whole is unusable. A bad row is returned with its problem.
    """
    with ExitStack() as resources:
        if path_of(path) is None:
            yield resources.enter_context(rows_in_memory(path, options))
            return
        if format := path_format(path):
            source = format.open(path, options, resources)
            if options.readings is not None:
                source = with_readings(source, str(path), options.readings, options.encoding, resources)
            yield TranscriptReader(format.name, source, None)
            return
        stream = resources.enter_context(open_input(path))
        yield resources.enter_context(transcripts_in(stream, options))


def read_transcripts(
    path: StrPath | Rows,
    *,
    format: str | None = None,
    encoding: str | None = None,
    id_column: str | int | None = None,
    text_column: str | int | None = None,
    reading_column: str | int | None = None,
    header: bool | None = None,
    readings: StrPath | None = None,
    sheet: str | int | None = None,
) -> Iterator[Transcript]:
    """Yield the rows of a transcript file, or of a table in memory, in order.

    Args:
        path: A file, `-` for standard input, or rows in memory as for `Normalizer.normalize_all`.
        format: The file's format. This and the other keywords are those of `ReadOptions`, and are
            detected if they are None.
        encoding: The file's encoding.
        id_column: The column of ids, by its name or its number from 1.
        text_column: The column of texts.
        reading_column: The column of readings.
        header: Whether a table's first row names its columns.
        readings: A Kaldi-style file of `id reading` lines to take the readings from.
        sheet: A workbook's sheet, by its name or its number from 1.

    Returns:
        A `Transcript` for each row. A row without an id has its number from 1, and one that cannot be
        used says why in `problem`.

    Raises:
        InputError: The input as a whole cannot be read. It is raised when the first row is asked for.
    """
    options = ReadOptions(
        format=format,
        encoding=encoding,
        id_column=id_column,
        text_column=text_column,
        reading_column=reading_column,
        header=header,
        readings=readings,
        sheet=sheet,
    )
    with open_transcripts(path, options) as reader:
        for batch in reader.batches():
            yield from batch
