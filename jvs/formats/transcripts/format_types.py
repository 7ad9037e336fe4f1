"""What a format's module declares about itself. There is a class for each way of opening a file."""

from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass

from jvs.formats.files.lines import TextInput
from jvs.formats.files.streams import ByteInput, StrPath
from jvs.formats.transcripts.records import ReadOptions, Source
from jvs.formats.transcripts.segments.rows import Located


@dataclass(frozen=True, kw_only=True)
class TranscriptFormat:
    """Every default is the safe one, so a new format states only what it can do."""

    #: What the `format` option takes.
    name: str
    #: The column options and `header` apply to it.
    has_columns: bool = False
    #: Without a header, the content decides which column is which, and may be mistaken.
    guesses_columns: bool = False
    #: The `sheet` option applies to it.
    has_sheets: bool = False
    #: Its extra column `alternatives` lists other right texts, as trn's does.
    has_alternatives: bool = False
    #: Its extra column `rank` is a place in an N-best list, even where rows have no ids.
    ranks_hypotheses: bool = False


@dataclass(frozen=True, kw_only=True)
class TextFormat(TranscriptFormat):
    """Decoded text, from a file, a pipe or gzip: a row a line, blocks of lines, or one document."""

    #: From the first lines that are not blank.
    recognises: Callable[[Sequence[str]], bool]
    open: Callable[[TextInput, ReadOptions], Source]
    #: Like `open`, for a format whose words `rewriting` can change in place.
    locate: Callable[[TextInput, ReadOptions], Located] | None = None
    #: A file so named is read as this even if no format recognises it. Of several, the last registered is.
    extensions: tuple[str, ...] = ()
    #: Other formats' extensions, under which this one is still looked for.
    borrowed_extensions: tuple[str, ...] = ()
    #: It is still looked for when a file of readings is given, which otherwise means Kaldi's text.
    is_usual_with_readings: bool = False
    #: A row is one line, and needs only the file's first lines to be read, so Spark may cut the file.
    splits_by_lines: bool = False
    #: It may start with a header, and a quoted cell may span lines. Spark checks for both.
    is_delimited: bool = False


@dataclass(frozen=True, kw_only=True)
class BinaryFormat(TranscriptFormat):
    """Bytes from a file, a pipe or gzip. The ExitStack closes whatever else `open` opens."""

    #: Only peeks at the stream.
    recognises: Callable[[ByteInput], bool]
    open: Callable[[ByteInput, ReadOptions, ExitStack], Source]


@dataclass(frozen=True, kw_only=True)
class PathFormat(TranscriptFormat):
    """A folder, or a file that is not read from its start. `open` refuses the options that it cannot use."""

    #: Completes "this is not ...".
    description: str
    #: Is asked about every path, also `-` and one that does not exist, and must not read a pipe.
    recognises: Callable[[StrPath], bool]
    open: Callable[[StrPath, ReadOptions, ExitStack], Source]
