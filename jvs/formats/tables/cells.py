"""From the cells of a table, whatever file it came in, to transcript rows."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

from jvs.errors import Kind, Problem
from jvs.formats.files.encodings import DAMAGE
from jvs.formats.files.lines import repaired
from jvs.formats.tables.cell_guard import unguarded
from jvs.formats.tables.column_names import fold
from jvs.formats.tables.decisions import SHEET_CELLS, honouring_decisions
from jvs.formats.tables.layout import Layout, Record, is_blank
from jvs.formats.transcripts.records import Piece, Row, Source, TranscriptBatch, gather
from jvs.formats.transcripts.words import split_words


class Table:
    """Applies a layout to rows one by one, or to whole columns when no row needs attention."""

    def __init__(self, layout: Layout, damage_problem: Callable[[int], str] = str) -> None:
        self._layout = layout
        self._damage_problem = damage_problem
        self._id, self._reading = layout.roles.get("id"), layout.roles.get("reading")
        self._text = layout.roles["text"]
        self._used = {*layout.roles.values(), *layout.extras.values(), *layout.ignored}
        self.width = max(self._used) + 1
        self.has_extras = bool(layout.extras)
        self._gaps = [index for index in range(self.width) if index not in self._used]
        # With one column, a repeated header cannot be told from a row that says 表記.
        self._header = _folded(layout.header) if len(self._used) > 1 else []
        name = layout.header[self._text] if self._header else ""
        self._header_texts = {name, name.lower(), name.upper(), name.title()} - {""}
        self._titles = [_folded(title) for title in layout.titles]

    def source(self, pieces: Iterator[Piece]) -> Source:
        layout = self._layout
        has_readings = self._reading is not None or layout.text_is_cut
        source = Source(pieces, self._id is not None, has_readings, list(layout.extras), layout.notices)
        named = (item for item in layout.roles.items() if item[1] < len(layout.header))
        source.column_names = {role: layout.header[index] for role, index in named}
        source.positions = layout.roles | layout.extras
        source.first_line = layout.header_line + 1
        if layout.sheet_columns:
            source.sheet_pieces, source.pieces = pieces, honouring_decisions(pieces, layout.path)
        return source

    def from_columns(self, columns: Sequence[list[str]]) -> TranscriptBatch | None:
        """The fast path; None if some row is blank, a header again, or otherwise special."""
        layout = self._layout
        if len(columns) < self.width or layout.sheet_columns or layout.text_is_cut:
            return None
        texts = columns[self._text]
        if not all(map(str.strip, texts)) or (self._header and layout.header[self._text] in texts):
            return None
        if any(any(cells) for index, cells in enumerate(columns) if index not in self._used):
            return None
        return TranscriptBatch(
            [""] * len(texts) if self._id is None else list(map(str.strip, columns[self._id])),
            texts,
            [""] * len(texts) if self._reading is None else columns[self._reading],
            {name: columns[index] for name, index in layout.extras.items()},
        )

    def from_records(self, records: Iterable[Record]) -> Iterator[Piece]:
        return gather(
            (line, self._row(line, cells), len(joined))
            for line, cells in records
            if line > self._layout.header_line and (joined := "".join(cells)).strip()
            if not self._repeats_heading(cells)
        )

    def _repeats_heading(self, cells: list[str]) -> bool:
        """Concatenated files bring their title and header with them."""
        if len(cells) > self._text and cells[self._text].strip() in self._header_texts:
            return _folded(cells) == self._header
        return bool(self._titles) and is_blank(cells[2:]) and _folded(cells) in self._titles

    def _row(self, line: int, cells: list[str]) -> Row:
        problem = self._problem(line, cells)
        if problem:
            cells = list(map(repaired, cells))
        count = len(cells)
        cells = cells + [""] * (self.width - count)
        if self._layout.sheet_columns:
            cells = list(map(unguarded, cells))
        elif self._id is not None:
            cells[self._id] = cells[self._id].strip()
        identifier = "" if self._id is None else cells[self._id]
        text, reading = cells[self._text], "" if self._reading is None else cells[self._reading]
        if self._layout.text_is_cut:
            _, text, reading, _, fault = split_words(text)
            problem = problem or (fault and f"line {line} " + fault)
        extras: dict[str, Any] = {name: cells[at] for name, at in self._layout.extras.items() if at < count}
        if self._layout.sheet_columns:
            extras[SHEET_CELLS] = {name: cells[at] for name, at in self._layout.sheet_columns.items()}
        return Row(identifier, text, reading, extras, problem)

    def _problem(self, line: int, cells: list[str]) -> str | None:
        if DAMAGE in "".join(cells):
            return self._damage_problem(line)
        if len(cells) <= self._text:
            message = f"line {line} ends before column {self._text + 1}, the text; check its separators"
            return Problem(message, kind=Kind.MISSING_TEXT)
        if len(cells) > self.width and not is_blank(cells[self.width :]):
            return (
                f"line {line} has {len(cells)} cells, but the table has {self.width} columns "
                f"(left over: {' | '.join(cells[self.width :])[:200]!r}); "
                "remove the stray separator, or quote the cell that holds it"
            )
        for index in self._gaps:
            if index < len(cells) and cells[index].strip():
                return (
                    f"line {line} has a value in column {index + 1}, which has no name; name it in a header"
                )
        return None


def _folded(cells: Sequence[str]) -> list[str]:
    return [fold(cell) for cell in cells if cell.strip()]
