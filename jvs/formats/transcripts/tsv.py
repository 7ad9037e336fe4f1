"""Tables with tabs between their cells."""

from collections.abc import Sequence

from jvs.formats.files.lines import TextInput
from jvs.formats.tables.delimited import find_delimiter, open_delimited, sample_rows
from jvs.formats.tables.header import find_named_header
from jvs.formats.tables.quoting import tab_dialect
from jvs.formats.transcripts.format_types import TextFormat
from jvs.formats.transcripts.records import ReadOptions, Source


def is_tsv(lines: Sequence[str]) -> bool:
    delimiter = find_delimiter(lines)
    if delimiter is None:  # A single column, which is a table only if it has a header.
        return find_named_header(sample_rows(lines, "\t")) is not None
    return delimiter == "\t"


def open_tsv(text: TextInput, options: ReadOptions) -> Source:
    return open_delimited(text, tab_dialect(text.sample), options)


# Files of every kind are named .tsv, so that extension narrows nothing.
FORMAT = TextFormat(
    name="tsv",
    recognises=is_tsv,
    open=open_tsv,
    borrowed_extensions=(".csv",),
    has_columns=True,
    guesses_columns=True,
    is_usual_with_readings=True,
    splits_by_lines=True,
    is_delimited=True,
)
