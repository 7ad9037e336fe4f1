"""Uncut sentences and their counts, from transcripts and query logs, for a tokenizer to cut."""

import os
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, groupby
from typing import Any

from jvs.errors import InputError, Kind, kind_of, option
from jvs.formats.tables.column_names import positions_of
from jvs.formats.tables.shapes import share
from jvs.formats.transcripts.memory.kinds import is_table, items_of, refuse_non_rows
from jvs.formats.transcripts.parquet import COUNT_NAMES
from jvs.formats.transcripts.ranks import RANK_NAMES, best_ranks, runners_up
from jvs.formats.transcripts.reader import (
    FORMATS,
    IN_MEMORY,
    ReadOptions,
    TranscriptBatch,
    TranscriptReader,
    can_be_read_again,
    name_of,
    open_transcripts,
)
from jvs.progress import report_progress

_WIDE = "[、-鿿]"
_SPACE_IN_JAPANESE = re.compile(f"(?<={_WIDE}) +| +(?={_WIDE})")
_IS_COUNT = re.compile(r" *([0-9]{1,15}|[0-9]{1,3}(,[0-9]{3}){1,4})(\.0+)? *").fullmatch
# In place of a column's name: what the reader took for ids, and what follows a tab in the text.
_IDS, _AFTER_TAB = "\tid", "\ttext"


@dataclass
class PlainReader:
    """None detects `counts`."""

    options: ReadOptions
    counts: bool | None
    notices: list[str]

    def read(self, text: Any) -> Iterator[tuple[list[str], list[int]]]:
        """Of a file, a table, or any number of files (as Paths) and rows."""
        if isinstance(text, str | os.PathLike) or is_table(text):
            yield from self._read_one(text)
            return
        refuse_non_rows(text)
        for is_file, items in groupby(items_of(text), lambda item: isinstance(item, os.PathLike)):
            for source in items if is_file else [items]:
                yield from self._read_one(source)

    def _read_one(self, source: Any) -> Iterator[tuple[list[str], list[int]]]:
        name, done, problems = name_of(source), 0, list[str]()
        with open_transcripts(source, self.options) as reader:
            batches = reader.batches()
            first = next(batches, TranscriptBatch())
            column, is_cut = self._count_column(reader, first, name), self._is_cut(reader, first, name)
            ranked = _named(first, RANK_NAMES) if reader.has_ids and column != _IDS else None
            for rows, lower in self._with_runners_up(source, reader, chain([first], batches), ranked):
                report_progress("Reading text", reader.fraction_read(), done)
                done += len(rows)
                texts, counts = [], []
                for index, (text, count) in enumerate(_counted(rows, column)):
                    problem = rows.problems.get(index)
                    if problem and kind_of(problem) is not Kind.MISSING_READING:
                        problems.append(problem)
                    elif text.strip() and index not in lower:
                        texts.append((_SPACE_IN_JAPANESE.sub("", text) if is_cut else text).strip())
                        counts.append(_whole_number(count, text, name) if column else 1)
                yield texts, counts
            told = [one for one in reader.notices if column != _IDS or kind_of(one) is not Kind.GUESSED_IDS]
        if problems:
            told.append(f"left out rows that cannot be read: {len(problems):,}. The first: " + problems[0])
        self.notices += [f"{name}: " + notice for notice in told]

    def _with_runners_up(
        self, source: Any, reader: TranscriptReader, batches: Iterable[TranscriptBatch], column: str | None
    ) -> Iterator[tuple[TranscriptBatch, set[int]]]:
        """A list's best row may come last. So a file is read twice, and what cannot be is held."""
        if column is None:
            return ((rows, set()) for rows in batches)
        if reader.format != IN_MEMORY and FORMATS[reader.format].ranks_hypotheses:  # each list from 1
            return (
                (rows, {index for index, rank in enumerate(rows.extras[column]) if str(rank).strip() != "1"})
                for rows in batches
            )
        if all(map(can_be_read_again, (source, self.options.readings or source))):
            with open_transcripts(source, self.options) as again:
                best = best_ranks(again.batches(), column)
        else:
            batches = list(batches)
            best = best_ranks(batches, column)
        return ((rows, runners_up(rows, column, best)) for rows in batches)

    def _is_cut(self, reader: TranscriptReader, rows: TranscriptBatch, name: str) -> bool:
        """Spaces between all the words are a transcriber's. A recognizer of Japanese does not write them."""
        texts = [text for text in rows.texts[:1000] if text]
        spaces = sum(len(_SPACE_IN_JAPANESE.findall(text)) for text in texts)
        is_cut = reader.format == "words" or (5 * spaces > sum(map(len, texts)) and spaces > 2 * len(texts))
        if is_cut and reader.format != "words":
            self.notices.append(f"{name}: the text is cut into words, so they were joined again")
        return is_cut

    def _count_column(self, reader: TranscriptReader, rows: TranscriptBatch, name: str) -> str | None:
        if self.counts is False or not rows:
            return None
        column = _named(rows, COUNT_NAMES) or _unnamed_counts(reader, rows)
        if column is None and self.counts:
            remedy = "name their column count, or leave out " + option("counts", True)
            raise InputError("there are no counts; " + remedy, name, kind=Kind.COLUMNS)
        if column and self.counts is None:
            self.notices.append(
                f"{name}: took each row's number as its count; " + option("counts", False) + " does not"
            )
        return column


def _named(rows: TranscriptBatch, usual_names: Sequence[str]) -> str | None:
    names = list(rows.extras)
    return next((names[place] for usual in usual_names for place in positions_of(usual, names)), None)


def _unnamed_counts(reader: TranscriptReader, rows: TranscriptBatch) -> str | None:
    """A query log has only a text and a whole number, which must fall if it comes first."""
    if reader.column_names:
        return None
    if reader.has_ids and reader.positions.get("text") != 0:
        numbers = [int(name) for name in rows.ids if name.isdecimal() and _IS_COUNT(name)]
        fall = len(rows) == len(numbers) > 1 and numbers == sorted(numbers, reverse=True)
        return _IDS if fall and not any(rows.readings) else None
    for column in (_IDS if reader.positions.get("id") == 1 else "column_2", _AFTER_TAB):
        if share(_IS_COUNT, [count for _, count in _counted(rows, column)]) > 0.5:
            return column
    return None


def _counted(rows: TranscriptBatch, column: str | None) -> list[tuple[str, str]]:
    """Each row's text, and its count as it is written."""
    if column == _AFTER_TAB:
        return [text.rpartition("\t")[::2] if "\t" in text else (text, "") for text in rows.texts]
    cells = rows.ids if column == _IDS else rows.extras.get(column or "", [""] * len(rows))
    return [(text, "" if cell is None else str(cell)) for text, cell in zip(rows.texts, cells, strict=True)]


def _whole_number(cell: str, text: str, name: str) -> int:
    if not (found := _IS_COUNT(cell)):
        cause = f"the count of {text[:30]!r} is not a whole number of at most 15 digits; mend it, or give "
        raise InputError(cause + option("counts", False), name)
    return int(found[1].replace(",", ""))
