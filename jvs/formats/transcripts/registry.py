"""The list of transcript formats, from which detection, the command line and Spark all work.

To add a format, write a module in this folder whose `FORMAT` is one of the records of `format_types`,
and add its name to `_MODULES`.
"""

from importlib import import_module
from typing import TypeVar

from jvs.formats.transcripts.format_types import TranscriptFormat

F = TypeVar("F", bound=TranscriptFormat)

# The first to recognise a file reads it, so the most distinctive come first. `plain` takes anything.
_MODULES = (
    "parquet",
    "folder",
    "xlsx",
    "vtt",
    "srt",
    "console",
    "timed_table",
    "julius",
    "julius_module",
    "icefall",
    "trn",
    "ctm",
    "stm",
    "lhotse",
    "json_document",
    "jsonl",
    "csj",
    "filelist",
    "funasr",
    "tsv",
    "ruby",
    "words",
    "csv",
    "kaldi",
    "plain",
)
_RECORDS = [import_module(f"jvs.formats.transcripts.{module}").FORMAT for module in _MODULES]

FORMATS: dict[str, TranscriptFormat] = {record.name: record for record in _RECORDS}


def formats_of(sort: type[F]) -> list[F]:
    """The text, binary or path formats, in the order in which they are tried."""
    return [record for record in FORMATS.values() if isinstance(record, sort)]
