"""Tables with commas, semicolons or bars between their cells."""

from collections.abc import Sequence

from jvs.formats.files.lines import TextInput
from jvs.formats.tables.column_guess import holds_readings
from jvs.formats.tables.delimited import declared_delimiter, find_delimiter, open_delimited, sample_rows
from jvs.formats.tables.header import filled_cells, find_named_header
from jvs.formats.tables.layout import usual_width
from jvs.formats.tables.quoting import Dialect
from jvs.formats.tables.shapes import is_id, share
from jvs.formats.transcripts.format_types import TextFormat
from jvs.formats.transcripts.records import ReadOptions, Source


def is_csv(lines: Sequence[str]) -> bool:
    """Sentences hold commas too, so without a header it takes a column of readings or of ids."""
    if (delimiter := find_delimiter(lines)) is None:
        return False
    rows = sample_rows(lines, delimiter)
    if declared_delimiter(lines) or find_named_header(rows) is not None:
        return True
    columns = (filled_cells(rows, index) for index in range(usual_width(rows)))
    return share(_is_csv_id, rows) >= 0.8 or any(map(holds_readings, columns))


def _is_csv_id(row: Sequence[str]) -> bool:
    """1,000円 starts with a number, not with an id."""
    return len(row) > 1 and is_id(row[0].strip()) and not (row[0].isdigit() and row[1][:3].isdigit())


def open_csv(text: TextInput, options: ReadOptions) -> Source:
    return open_delimited(text, Dialect(find_delimiter(text.sample) or ","), options)


FORMAT = TextFormat(
    name="csv",
    recognises=is_csv,
    open=open_csv,
    extensions=(".csv",),
    has_columns=True,
    guesses_columns=True,
    splits_by_lines=True,
    is_delimited=True,
)
