"""What TSV and CSV share: finding the delimiter, and cutting the text into rows."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from jvs.formats.files.encodings import DAMAGE
from jvs.formats.files.lines import SAMPLE_ROWS, TextInput, split_lines
from jvs.formats.tables.cells import Table
from jvs.formats.tables.header import find_named_header
from jvs.formats.tables.layout import find_layout, is_blank, usual_width
from jvs.formats.tables.quoting import Dialect, split_columns, split_records, tab_dialect
from jvs.formats.tables.shapes import share
from jvs.formats.transcripts.records import Piece, ReadOptions, Source

DELIMITERS = "\t,;|"

_DECLARATION = re.compile(r'"?sep=([^\w"])"?[\t,;]*', re.IGNORECASE)


def declared_delimiter(lines: Sequence[str]) -> str | None:
    """The delimiter that an opening `sep=;` line names for Excel."""
    match = _DECLARATION.fullmatch(lines[0]) if lines else None
    return match[1] if match else None


def sample_rows(lines: Sequence[str], delimiter: str) -> list[list[str]]:
    text = "\n".join(lines[:100]) + "\n"
    dialect = tab_dialect(lines) if delimiter == "\t" else Dialect(delimiter)
    return [cells for _, cells in split_records(text, len(text), 1, dialect)[0] if not is_blank(cells)]


def find_delimiter(lines: Sequence[str]) -> str | None:
    """The delimiter that reveals a header, or else the one that cuts most rows alike."""
    if declared := declared_delimiter(lines):
        return declared
    scores = {}
    for delimiter in DELIMITERS:
        rows = sample_rows(lines, delimiter)
        header = find_named_header(rows)
        if header is not None:
            if len(rows[header]) > 1:
                return delimiter
            scores[""] = 1.0  # A header of one column: whatever follows is not cut.
        cut = [row for row in rows if len(row) > 1]
        if delimiter == "\t" and len(cut) >= max(1, len(rows) / 2):
            scores[delimiter] = 2.0  # Unlike commas, tabs hardly occur in sentences.
        elif len(cut) > len(rows) / 2:
            scores[delimiter] = share(usual_width(cut).__eq__, map(len, rows))
    return max(scores, key=scores.__getitem__, default=None) or None


def open_delimited(text: TextInput, dialect: Dialect, options: ReadOptions) -> Source:
    records = split_records(text.head, len(text.head), 1, dialect)[0]
    sample = [record for record in records if not is_blank(record.cells)][:SAMPLE_ROWS]
    declaration_line = sample.pop(0).line if sample and declared_delimiter(text.sample) else 0
    layout = find_layout(sample, options, text.path)
    layout.header_line = max(layout.header_line, declaration_line)
    body = [cells for line, cells in sample if line > layout.header_line]
    table = Table(layout, text.damage_problem)
    if body:
        dialect = replace(dialect, width=usual_width(body))
    return table.source(_pieces(text.chunks(), dialect, table))


def _pieces(chunks: Iterator[str], dialect: Dialect, table: Table) -> Iterator[Piece]:
    line, chunk = 1, next(chunks, None)
    while chunk is not None:
        # The first chunk holds the header, so it is always taken row by row.
        if line > 1 and DAMAGE not in chunk and (whole := _whole_chunk(chunk, line, dialect, table)):
            piece, line = whole
            yield piece
            chunk = next(chunks, None)
            continue
        # A quoted cell may run on into the next chunk.
        window = chunk + next(chunks, "")
        records, end, line = split_records(window, len(chunk), line, dialect)
        yield from table.from_records(records)
        chunk = window[end:] or next(chunks, None)


def _whole_chunk(chunk: str, first: int, dialect: Dialect, table: Table) -> tuple[Piece, int] | None:
    """The rows of a chunk that needs no row-by-row care, and the number of the line after it."""
    if (columns := split_columns(chunk, dialect)) and (batch := table.from_columns(columns)):
        after = first + len(batch)
        return Piece(batch, len(chunk), range(first, after)), after
    if not dialect.is_plain(chunk):
        return None
    # Blank rows, and rows that stop before an empty reading, are too common to cost the fast path.
    delimiter, lines = dialect.delimiter, split_lines(chunk)
    kept = {number: line for number, line in enumerate(lines, first) if line.strip(delimiter)}
    tidy: Iterable[str] = kept.values()
    if not table.has_extras:  # An absent extra must stay distinct from an empty one.
        dialect = replace(dialect, width=max(dialect.width, table.width))
        tidy = (line + delimiter * (dialect.width - 1 - line.count(delimiter)) for line in tidy)
    if (columns := split_columns("\n".join([*tidy, ""]), dialect)) and (batch := table.from_columns(columns)):
        return Piece(batch, len(chunk), list(kept)), first + len(lines)
    return None
