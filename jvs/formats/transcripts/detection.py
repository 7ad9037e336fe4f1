"""Choosing among the registered formats, and opening the chosen one."""

from contextlib import ExitStack
from pathlib import PurePath

from jvs.errors import InputError, Kind, option
from jvs.formats.files.lines import TextInput
from jvs.formats.files.streams import ByteInput, StrPath
from jvs.formats.tables.delimited import find_delimiter
from jvs.formats.transcripts import csv, kaldi, parquet, plain, tsv
from jvs.formats.transcripts.format_types import BinaryFormat, PathFormat, TextFormat, TranscriptFormat
from jvs.formats.transcripts.lookalikes import refuse_foreign_format, refuse_lookalike
from jvs.formats.transcripts.readings_file import with_readings
from jvs.formats.transcripts.records import ReadOptions, Source
from jvs.formats.transcripts.registry import FORMATS, formats_of

_UNREADABLE = {
    b"\xd0\xcf\x11\xe0": "this is an old (.xls) or password-protected Office file; save it as .xlsx or CSV",
    b"\xfd7zXZ\0": "this is compressed with xz; decompress it first, or use gzip",
    b"\x28\xb5\x2f\xfd": "this is compressed with zstd; decompress it first, or use gzip",
    b"BZh91AY": "this is compressed with bzip2; decompress it first, or use gzip",
    parquet.MAGIC: "Parquet cannot be read from a pipe, or with gzip around it; name the file itself",
    b"%PDF-": "this is a PDF; export the transcripts as text or CSV",
}


def path_format(path: StrPath) -> PathFormat | None:
    """The format that opens this path by itself. With None, the path is to be opened as a stream."""
    return next((format for format in formats_of(PathFormat) if format.recognises(path)), None)


def binary_format(stream: ByteInput) -> BinaryFormat | None:
    return next((format for format in formats_of(BinaryFormat) if format.recognises(stream)), None)


def stream_format(stream: ByteInput, options: ReadOptions) -> TextFormat | BinaryFormat:
    """The format that `open_source` would open. This uses up the stream, which may be only a file's start."""
    return _evident_format(stream, options) or _detect(TextInput(stream, options.encoding), options)


def open_source(stream: ByteInput, options: ReadOptions, resources: ExitStack) -> tuple[str, Source]:
    """The name of the stream's format, and its rows. `resources` closes whatever else gets opened."""
    format = _evident_format(stream, options)
    if isinstance(format, BinaryFormat):
        _refuse_idle_options(format, options, stream.path)
        source = format.open(stream, options, resources)
    else:
        text = TextInput(stream, options.encoding)
        format = format or _detect(text, options)
        _refuse_idle_options(format, options, stream.path)
        source = _open_text(format, text, options)
    if options.readings is not None:
        source = with_readings(source, stream.path, options.readings, options.encoding, resources)
    return format.name, source


def open_text_source(text: TextInput, options: ReadOptions) -> tuple[str, Source]:
    """`open_source`, for a caller that has already decoded the file's start."""
    format = _detect(text, options)
    return format.name, _open_text(format, text, options)


def _open_text(format: TextFormat, text: TextInput, options: ReadOptions) -> Source:
    source = format.open(text, options)
    source.line_count, source.encoding = lambda: text.line_count, text.encoding
    if options.encoding is None and text.encoding == "euc_jp":
        # Chinese and Korean encodings use the same bytes for other characters.
        source.notices.append("read the text as EUC-JP; if it is not, name it with " + option("encoding"))
    return source


def _evident_format(stream: ByteInput, options: ReadOptions) -> TextFormat | BinaryFormat | None:
    """The one that the options name or the first bytes show. None leaves it to the decoded text."""
    if options.format is not None and options.format not in FORMATS:
        remedy = "give " + option("format") + f" one of {', '.join(sorted(FORMATS))}"
        raise InputError(f"unknown format {options.format!r}; " + remedy, kind=Kind.FORMAT)
    for magic, message in _UNREADABLE.items():
        if stream.peek(len(magic)) == magic:
            raise InputError(message, stream.path, kind=Kind.FORMAT)
    if options.format is None:
        return binary_format(stream)
    named = FORMATS[options.format]
    if isinstance(named, PathFormat):
        message = f"this is not {named.description}; leave out " + option("format")
        raise InputError(message, stream.path, kind=Kind.FORMAT)
    assert isinstance(named, TextFormat | BinaryFormat)
    return named


def _refuse_idle_options(format: TranscriptFormat, options: ReadOptions, path: str) -> None:
    if not format.has_sheets and options.sheet is not None:
        message = f"this is {format.name}, not a workbook; leave out " + option("sheet")
        raise InputError(message, path, kind=Kind.FORMAT)
    if not format.has_columns and (options.columns or options.header):
        remedy = "leave out " + option("header") + " and the column options"
        raise InputError(f"the {format.name} format has no columns; " + remedy, path, kind=Kind.FORMAT)


def _detect(text: TextInput, options: ReadOptions) -> TextFormat:
    candidates, fallback = _candidates(text, options)
    format = next((format for format in candidates if format.recognises(text.sample)), fallback)
    if not (options.columns or options.header or options.readings):
        refuse_foreign_format(text)
        refuse_lookalike(text, format.name)
    return format


def _candidates(text: TextInput, options: ReadOptions) -> tuple[list[TextFormat], TextFormat]:
    """The formats that the file's name and the options still allow, and the one to take if none fits."""
    formats = formats_of(TextFormat)
    extension = PurePath(text.path.lower().removesuffix(".gz")).suffix
    if owners := [format for format in formats if extension in format.extensions]:
        allowed = [one for one in formats if extension in (*one.extensions, *one.borrowed_extensions)]
        return allowed, owners[-1]
    if options.columns or options.header:
        fallback = csv.FORMAT if find_delimiter(text.sample) else tsv.FORMAT
        return [format for format in formats if format.has_columns], fallback
    if options.readings is not None:
        return [format for format in formats if format.is_usual_with_readings], kaldi.FORMAT
    if not text.sample:
        return [], tsv.FORMAT if extension == ".tsv" else plain.FORMAT
    return formats, plain.FORMAT
