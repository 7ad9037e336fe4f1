"""JSON objects as rows. Their keys are understood as those of JSON lines are."""

import json
import re
from collections.abc import Callable, Sequence
from typing import Any

from jvs.formats.files.lines import SAMPLE_ROWS, TextInput
from jvs.formats.transcripts.jsonl import RecordParser
from jvs.formats.transcripts.records import END, START, ReadOptions, Row, Source, gather
from jvs.formats.transcripts.segments import results
from jvs.formats.transcripts.segments.copies import add_copies
from jvs.formats.transcripts.segments.excerpts import UNSPACED, Excerpt
from jvs.formats.transcripts.segments.literals import Object, excerpt_of
from jvs.formats.transcripts.segments.markup import without_marks
from jvs.formats.transcripts.segments.rows import Segment, continue_times

# Vosk puts a space between any two words, even those of one number.
_BETWEEN_WORDS = re.compile(f"(?<={UNSPACED}) +| +(?={UNSPACED})")
_SURROGATE = re.compile("[\ud800-\udfff]")
_NOWHERE = Excerpt.at("", 0)


class JsonRows:
    def __init__(
        self, text: TextInput, options: ReadOptions, line_at: Callable[[int], int], finds_copies: bool
    ) -> None:
        self._text, self._options, self._line_at, self._finds_copies = text, options, line_at, finds_copies
        self._parser = RecordParser(options.columns)
        self._records: list[dict[str, Any]] = []
        self._notices: list[str] = []
        self._has_segments = False
        #: One for each row.
        self.segments: list[Segment] = []

    def add(self, records: Sequence[Object], *, is_alone: bool, is_vosk: bool) -> None:
        """`is_alone` says that the file is one object, and no list."""
        if is_vosk or results.are_from_vosk(records):
            self._add_segments(results.final_results(records), is_vosk=True)
        elif records and all(self._is_cut(record, len(records)) for record in records):
            for number, result in enumerate(records, 1):
                name = results.named("id", result)
                self._add_result(result, str(number if name is None else name) if records[1:] else None)
        elif (records and results.are_segments(records)) or (is_alone and not self._is_named(records[0])):
            self._add_segments(records)
        else:
            self._add_rows(records)

    def source(self) -> Source:
        if self._has_segments:
            self._notices += continue_times(self.segments, lambda segment: True)
            for record, segment in zip(self._records, self.segments, strict=True):
                record.update({START: None, END: None} | segment.extras())
        rows = map(self._row, self._records, self.segments)
        source = self._parser.source(
            gather(rows), self._records[:SAMPLE_ROWS], self._text.path, self._options
        )
        source.has_segments = self._has_segments
        source.notices += self._notices
        return source

    def _is_named(self, record: Object) -> bool:
        """A row of a table, as against a bare result."""
        has_role = any(results.named(role, record) is not None for role in ("id", "reading"))
        return has_role or any(column != "text" for column in self._options.columns.values())

    def _is_cut(self, result: Object, count: int) -> bool:
        """Whether to read its segments. Results that have their whole text may well be a row each."""
        if results.segment_list(result) is None:
            return False
        return not isinstance(self._text_of(result), str) or (count == 1 and not self._is_named(result))

    def _text_of(self, record: dict[str, Any]) -> Any:
        key = self._parser.keys(tuple(record)).text
        return None if key is None else record[key]

    def _add_rows(self, records: Sequence[Object]) -> None:
        for record in records:
            words = self._text_of(record)
            is_placed = self._finds_copies and isinstance(words, str)
            segment = Segment(self._line_at(record.place), excerpt_of(words) if is_placed else _NOWHERE)
            for strings in results.spellings_within(record) if is_placed else ():
                add_copies([segment], strings)
            self._records.append(record)
            self.segments.append(segment)

    def _add_result(self, result: Object, recording: str | None) -> None:
        added = self._add_segments(results.segment_list(result) or [], recording)
        whole = results.named("text", result)
        wholes = [[whole]] if isinstance(whole, str) and "text" not in self._options.columns else []
        if wholes and _letters(without_marks(excerpt_of(whole))[0].text) != _letters(
            "".join(segment.text.text for segment in added)
        ):
            self._notices.append("its whole text is not that of its segments; read the segments")
        for strings in (*wholes, *results.word_lists(result)) if self._finds_copies else ():
            add_copies(added, strings)

    def _add_segments(
        self, records: Sequence[Object], recording: str | None = None, *, is_vosk: bool = False
    ) -> list[Segment]:
        self._has_segments, first = True, len(self.segments)
        wanted = self._options.columns.values()
        for record in records:
            cells = {k: cell for k, cell in record.items() if k not in results.SPENT_KEYS or k in wanted}
            segment = Segment(self._line_at(record.place), _NOWHERE, *results.times_of(record))
            if isinstance(words := self._text_of(cells), str):
                segment.text, segment.speaker = without_marks(excerpt_of(words))
                segment.text = segment.text.replaced(_BETWEEN_WORDS) if is_vosk else segment.text
                if not segment.text:
                    continue
                cells[self._parser.keys(tuple(cells)).text or ""] = segment.text.text
            if is_vosk:
                cells.pop("confidence", None)  # that of an alternative is a likelihood
            segment.speaker, segment.recording = results.speaker_of(record) or segment.speaker, recording
            for strings in results.word_lists(record) if self._finds_copies else ():
                add_copies([segment], strings)
            self._records.append(results.confidence_of(record) | cells)
            self.segments.append(segment)
        return self.segments[first:]

    def _row(self, record: dict[str, Any], segment: Segment) -> tuple[int, Row, int]:
        # As a line of JSON lines, which also turns the cells into plain strings, lists and dicts.
        written = json.dumps(record, ensure_ascii=False)
        row = self._parser.row(_SURROGATE.sub("\ufffd", written))
        problem = row.problem and f"line {segment.line} {row.problem}"
        if _SURROGATE.search(written) and "\ufffd" in row.id + row.text + row.reading:
            problem = self._text.damage_problem(segment.line)
        return segment.line, row._replace(problem=problem), len(written)


def _letters(text: str) -> str:
    return "".join(filter(str.isalnum, text))
