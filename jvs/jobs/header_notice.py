"""Point out a first row that may be a header whose names jvs does not know."""

from jvs.errors import option
from jvs.formats.tables.shapes import has_digit, share
from jvs.formats.transcripts.reader import FORMATS, ReadOptions, TranscriptBatch, TranscriptReader

_SAMPLE_ROWS, _LONGEST_NAME = 200, 30


def header_notices(reader: TranscriptReader, rows: TranscriptBatch, options: ReadOptions) -> list[str]:
    """`rows` are the first. A header has a word above a column of ids, dates or other numbers."""
    is_guessed = reader.format in FORMATS and FORMATS[reader.format].guesses_columns
    if not is_guessed or reader.column_names or options.header is not None or len(rows) < 2:
        return []
    others = [rows.ids] * reader.has_ids + list(rows.extras.values())
    columns = [[str(cell or "") for cell in cells[:_SAMPLE_ROWS]] for cells in others]
    is_above_numbers = any(
        first and not has_digit(first) and share(has_digit, filter(None, below)) > 0.9
        for first, *below in columns
    )
    if not is_above_numbers or len(rows.texts[0]) > _LONGEST_NAME:
        return []
    return [
        f"took {rows.texts[0]!r} as the first row's text; if that is a header, give " + option("header", True)
    ]
