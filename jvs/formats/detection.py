"""The table of transcript formats, and the choice among them."""

from contextlib import ExitStack

from jvs.formats.delimited import find_delimiter, open_csv, open_tsv
from jvs.formats.lines import TextInput
from jvs.formats.records import ReadOptions, Source
from jvs.formats.streams import ByteInput

FORMATS = ("tsv", "csv", "xlsx", "jsonl", "kaldi", "ruby", "csj", "words", "text")


def open_source(stream: ByteInput, options: ReadOptions, resources: ExitStack) -> tuple[str, Source]:
    text = TextInput(stream, options.encoding)
    if (options.format or ("tsv" if find_delimiter(text.sample) in (None, "\t") else "csv")) == "csv":
        return "csv", open_csv(text, options)
    return "tsv", open_tsv(text, options)
