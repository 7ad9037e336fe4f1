"""Read hypotheses a part at a time, and give the utterances that reading them whole would give.

Some things are decided by all the rows: whether any is damaged, whether they are N-best lists, and whether
each list's rows stand together. So a first pass surveys the parts, and a second gives the utterances. If
the parts differ in how they are to be read, or a list is scattered, the rows are held whole instead.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import chain, groupby
from operator import attrgetter
from typing import NamedTuple

from jvs.errors import InputError
from jvs.formats.transcripts.reader import ReadOptions, TranscriptBatch, TranscriptReader
from jvs.formats.transcripts.records import Piece
from jvs.jobs.hypothesis_input import (
    Hypothesis,
    best_first,
    grouped,
    has_lists,
    rows_of,
    scores_of,
    unscored_notice,
)
from jvs.jobs.rereading import IdLog, open_id_log
from jvs.progress import report_progress
from jvs.scoring.sides import Side, hypotheses_in

ReaderOpener = Callable[[], AbstractContextManager[TranscriptReader]]
_PART_ROWS = 4096


class _Part(NamedTuple):
    side: Side
    key: str  # the text's column
    id_column: str = ""
    is_joined: bool = False  # its texts were tokens, such as 東京:トーキョー
    is_named_by_audio: bool = False

    @property
    def way(self) -> tuple[object, ...]:
        """How it was read. Where all parts agree, the whole file would be read that way too."""
        return self.key, self.is_joined, self.is_named_by_audio, bool(self.side.ranks), has_lists(self.side)


@dataclass
class HypothesisRows:
    """What is known of all the rows before any is corrected."""

    #: Each utterance's rows, the best first, with the cells of the columns that it is called with.
    utterances: Callable[[Sequence[str]], Iterable[list[Hypothesis]]]
    utterance_count: int = 0
    row_count: int = 0
    format: str = ""
    key: str = ""
    has_ids: bool = False
    #: Apart from the id's and the text's.
    columns: list[str] = field(default_factory=list)
    is_ranked: bool = False
    lacks_scores: bool = False
    blank_lines_after: int = 0
    notices: list[str] = field(default_factory=list)

    @property
    def is_nbest(self) -> bool:
        return self.utterance_count < self.row_count

    def add(self, part: _Part) -> None:
        side = part.side
        self.row_count += len(side.rows)
        self.format, self.key, self.has_ids = side.format, part.key, side.has_ids
        self.columns += [
            name for name in side.columns if name not in (part.key, part.id_column, *self.columns)
        ]
        self.is_ranked = bool(side.ranks)
        self.lacks_scores = self.lacks_scores or None in scores_of(side)
        self.blank_lines_after, self.notices = side.blank_lines_after, list(side.notices)
        if self.is_nbest and self.lacks_scores:
            self.notices.append(unscored_notice(side.name))


def rows_of_side(side: Side) -> HypothesisRows:
    return _held(_Part(side, ""))


def held_rows(reader: TranscriptReader, name: str, options: ReadOptions) -> HypothesisRows:
    return _held(_part(reader, name, options))


def streamed_rows(opener: ReaderOpener, name: str, options: ReadOptions) -> HypothesisRows:
    """`opener` is called again when the utterances are asked for."""
    with opener() as reader:
        parts = _parts(reader, name, options)
        first, second = next(parts), next(parts, None)
        if second is None:
            return _held(first)
        rows = HypothesisRows(partial(_read_again, opener, name, options))
        with open_id_log() as ids:
            if _survey(chain([first, second], parts), rows, ids, reader):
                return rows
    with opener() as reader:
        return held_rows(reader, name, options)


def _held(part: _Part) -> HypothesisRows:
    count = len(set(part.side.rows.ids) if has_lists(part.side) else part.side.rows.ids)
    rows = HypothesisRows(partial(grouped, part.side), count)
    rows.add(part)
    return rows


def _survey(parts: Iterable[_Part], rows: HypothesisRows, ids: IdLog, reader: TranscriptReader) -> bool:
    """Fills `rows`, and says whether the parts can stand for the whole."""
    way, last_id = None, None
    for part in parts:
        report_progress("Reading", reader.fraction_read(), rows.row_count)
        if (way := way or part.way) != part.way:
            return False
        names = part.side.rows.ids
        if part.is_named_by_audio:  # which holds only if no two rows have the same file
            ids.add(names)
        elif has_lists(part.side):
            names = [one for before, one in zip([last_id, *names], names, strict=False) if one != before]
            last_id = part.side.rows.ids[-1]
            ids.add(names)
        rows.utterance_count += len(names)
        rows.add(part)
    return not ids.has_repeats()


def _read_again(
    opener: ReaderOpener, name: str, options: ReadOptions, columns: Sequence[str]
) -> Iterator[list[Hypothesis]]:
    with opener() as reader:
        sides = (part.side for part in _parts(reader, name, options))
        first = next(sides)
        rows = chain.from_iterable(rows_of(side, columns) for side in chain([first], sides))
        if has_lists(first):
            yield from (best_first(group) for _, group in groupby(rows, attrgetter("id")))
        else:
            yield from ([row] for row in rows)


def _parts(reader: TranscriptReader, name: str, options: ReadOptions) -> Iterator[_Part]:
    """At least one. Blank lines and numbers for ids run on from each to the next."""
    source, batches = reader._source, reader.batches(_PART_ROWS)
    is_placed = not source.has_ids and source.first_line is not None  # so a blank line is a row
    first_line, before = source.first_line, None
    batch: TranscriptBatch | None = next(
        batches, TranscriptBatch(extras={n: [] for n in source.extra_columns})
    )
    while batch is not None:
        following = next(batches, None)
        last_line = following.lines[0] - 1 if following and is_placed else source.line_count()
        try:
            part = _part(_reader_of(batch, reader, first_line, last_line), name, options, batch.texts)
        except InputError:
            # Refused again, with the count of the whole file's damaged rows.
            hypotheses_in(_reader_of(_damaged(chain([batch, following], batches)), reader), name, options)
            raise
        if before is not None and not part.side.has_ids and (is_placed or part.side.ranks):
            _number_on(part.side, before)
        yield part
        first_line = last_line + 1 - part.side.blank_lines_after if is_placed else None
        batch, before = following, part.side


def _part(reader: TranscriptReader, name: str, options: ReadOptions, texts: Sequence[str] = ()) -> _Part:
    side, key = hypotheses_in(reader, name, options)
    given = (text for text in side.columns.get(key, texts) if isinstance(text, str))
    is_joined = not set(side.rows.texts).issuperset(given)
    if reader.has_readings and "reading" not in reader.column_names and any(side.rows.readings):
        side.columns.setdefault("reading", side.rows.readings)
    return _Part(side, key, reader.column_names.get("id", ""), is_joined, side.has_ids and not reader.has_ids)


def _reader_of(
    rows: TranscriptBatch, whole: TranscriptReader, first_line: int | None = None, last_line: int = 0
) -> TranscriptReader:
    pieces = iter([Piece(rows, 0, rows.lines)])
    source = replace(whole._source, pieces=pieces, first_line=first_line, line_count=lambda: last_line)
    return TranscriptReader(whole.format, source, None, numbers_rows=False)


def _damaged(batches: Iterable[TranscriptBatch | None]) -> TranscriptBatch:
    rows = TranscriptBatch()
    for batch in filter(None, batches):
        rows.extend(batch.picked(sorted(batch.problems)))
    return rows


def _number_on(side: Side, before: Side) -> None:
    """Each part has numbered its rows or its lists from 1. A list goes on while its rank rises."""
    if bool(side.ranks) != bool(before.ranks) or before.has_ids:
        return  # The survey will find that the parts differ.
    goes_on = bool(side.ranks and before.ranks and side.ranks[0] > before.ranks[-1])
    offset = int(before.rows.ids[-1]) - goes_on
    side.rows.ids = [str(int(number) + offset) for number in side.rows.ids]
