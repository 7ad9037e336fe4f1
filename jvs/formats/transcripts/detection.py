"""The table of transcript formats, and the choice among them.

To add a format, write a function that recognises its first lines and one that opens it
(`parse_lines` does most of the work), and add them to `_TEXT_FORMATS`.
"""

from collections.abc import Callable, Sequence
from contextlib import ExitStack
from pathlib import PurePath
from typing import NamedTuple

from jvs.errors import InputError
from jvs.formats.files.lines import TextInput
from jvs.formats.files.streams import ByteInput
from jvs.formats.transcripts import csj, ctm, delimited, jsonl, julius, kaldi, plain, ruby, trn, words
from jvs.formats.transcripts.parquet import MAGIC
from jvs.formats.transcripts.readings_file import with_readings
from jvs.formats.transcripts.records import ReadOptions, Source
from jvs.formats.transcripts.xlsx import open_xlsx


class TextFormat(NamedTuple):
    recognises: Callable[[Sequence[str]], bool]
    open: Callable[[TextInput, ReadOptions], Source]
    has_columns: bool = False


# The first to recognise a file reads it, so the most distinctive come first.
_TEXT_FORMATS = {
    "julius": TextFormat(julius.is_julius, julius.open_julius),
    "trn": TextFormat(trn.is_trn, trn.open_trn),
    "ctm": TextFormat(ctm.is_ctm, ctm.open_ctm),
    "jsonl": TextFormat(jsonl.is_jsonl, jsonl.open_jsonl, has_columns=True),
    "csj": TextFormat(csj.is_csj, csj.open_csj),
    "tsv": TextFormat(delimited.is_tsv, delimited.open_tsv, has_columns=True),
    "ruby": TextFormat(ruby.is_ruby, ruby.open_ruby),
    "words": TextFormat(words.is_words, words.open_words),
    "csv": TextFormat(delimited.is_csv, delimited.open_csv, has_columns=True),
    "kaldi": TextFormat(kaldi.is_kaldi, kaldi.open_kaldi),
    "text": TextFormat(lambda lines: True, plain.open_plain),
}
FORMATS = ("xlsx", *_TEXT_FORMATS)

# What an extension still allows, if the content agrees; the last is the fallback.
_BY_EXTENSION = {
    ".csv": ("jsonl", "tsv", "ruby", "csv"),
    ".jsonl": ("jsonl",),
    ".ndjson": ("jsonl",),
    ".json": ("jsonl",),
    ".trn": ("trn",),
    ".ctm": ("ctm",),
}
_ZIP_MAGIC = b"PK\x03\x04"
_UNREADABLE = {
    b"\xd0\xcf\x11\xe0": "this is an old (.xls) or password-protected Office file; save it as .xlsx or CSV",
    b"\xfd7zXZ\0": "this is compressed with xz; decompress it first, or use gzip",
    b"\x28\xb5\x2f\xfd": "this is compressed with zstd; decompress it first, or use gzip",
    b"BZh91AY": "this is compressed with bzip2; decompress it first, or use gzip",
    MAGIC: "Parquet cannot be read from a pipe, or with gzip around it; name the file itself",
    b"%PDF-": "this is a PDF; export the transcripts as text or CSV",
}


def open_source(stream: ByteInput, options: ReadOptions, resources: ExitStack) -> tuple[str, Source]:
    """The name of the stream's format, and its rows. `resources` closes whatever else gets opened."""
    _refuse_unreadable(stream, options)
    if options.format == "xlsx" or (options.format is None and stream.peek(4) == _ZIP_MAGIC):
        name, source = "xlsx", open_xlsx(stream, options, resources)
    else:
        text = TextInput(stream, options.encoding)
        name = options.format or _detect(text, options)
        _refuse_idle_options(name, options, stream.path)
        source = _TEXT_FORMATS[name].open(text, options)
        source.line_count, source.encoding = lambda: text.line_count, text.encoding
        if options.encoding is None and text.encoding == "euc_jp":
            # Chinese and Korean encodings use the same bytes for other characters.
            source.notices.append("read the text as EUC-JP; if it is not, name it with --encoding")
    if options.readings is not None:
        source = with_readings(source, stream.path, options.readings, options.encoding, resources)
    return name, source


def _refuse_unreadable(stream: ByteInput, options: ReadOptions) -> None:
    if options.format == "parquet" and stream.peek(len(MAGIC)) != MAGIC:
        raise InputError("this is not Parquet; leave out --format", stream.path)
    if options.format not in (None, "parquet") and options.format not in FORMATS:
        raise InputError(f"unknown format {options.format!r}; give --format one of {', '.join(FORMATS)}")
    for magic, message in _UNREADABLE.items():
        if stream.peek(len(magic)) == magic:
            raise InputError(message, stream.path)


def _refuse_idle_options(name: str, options: ReadOptions, path: str) -> None:
    if options.sheet is not None:
        raise InputError(f"this is {name}, not a workbook; leave out --sheet", path)
    if not _TEXT_FORMATS[name].has_columns and (options.columns or options.header):
        raise InputError(f"the {name} format has no columns; leave out --header and the column options", path)


def _detect(text: TextInput, options: ReadOptions) -> str:
    path = PurePath(text.path.lower().removesuffix(".gz"))
    if path.suffix in _BY_EXTENSION:
        candidates = _BY_EXTENSION[path.suffix]
    elif options.columns or options.header:
        candidates = ("jsonl", "tsv", "csv") if delimited.find_delimiter(text.sample) else ("jsonl", "tsv")
    elif options.readings is not None:
        candidates = ("jsonl", "tsv", "ruby", "kaldi")
    elif not text.sample:
        return "tsv" if path.suffix == ".tsv" else "text"
    else:
        candidates = tuple(_TEXT_FORMATS)
    return next((name for name in candidates if _TEXT_FORMATS[name].recognises(text.sample)), candidates[-1])
