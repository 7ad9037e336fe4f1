"""Group flagged rows by their faults, and choose those that fit on the review page."""

import hashlib
import json
from collections import Counter
from dataclasses import dataclass
from typing import Any

from jvs.normalization.records import Word, parse_words
from jvs.reports.review_rows import Fault, FlaggedRow, cut_reading
from jvs.text.kana import to_katakana

MAX_ROWS = 50000
_MAX_CHARACTERS = 12_000_000
_COUNTED_GROUPS = 200000


@dataclass(slots=True)
class _Group:
    order: int  # of its first row
    readings: list[str]
    rows: int = 0
    rows_with_doubt: int = 0
    doubt_sum: float = 0

    @property
    def doubt(self) -> float | None:
        return self.doubt_sum / self.rows_with_doubt if self.rows_with_doubt else None

    @property
    def rank(self) -> tuple[int, float, int]:
        """The most frequent come first, and of those the most doubtful."""
        return -self.rows, -round(self.doubt or 0, 6), self.order


class FlaggedGroups:
    """Takes any number of rows in bounded memory. What it keeps depends only on their order."""

    def __init__(self, max_rows: int = MAX_ROWS, max_characters: int = _MAX_CHARACTERS) -> None:
        self._max_rows, self._max_characters = max_rows, max_characters
        self._groups: dict[Fault, _Group] = {}
        self._rows: list[FlaggedRow] = []
        self._characters = 0
        self.rows_seen = 0

    def __contains__(self, fault: Fault) -> bool:
        return fault in self._groups

    def add(self, row: FlaggedRow, readings: dict[Fault, list[str]]) -> None:
        """`readings` are the suggestions for those of its faults that are new."""
        for fault in dict.fromkeys(row.faults):
            if fault not in self._groups:
                self._groups[fault] = _Group(self.rows_seen, readings.get(fault, []))
            group = self._groups[fault]
            group.rows += 1
            if row.doubt is not None:
                group.rows_with_doubt += 1
                group.doubt_sum += row.doubt
        self._rows.append(row)
        self._characters += row.characters
        self.rows_seen += 1
        if len(self._rows) >= 2 * self._max_rows or self._characters >= 2 * self._max_characters:
            self._keep_what_fits()
            self._forget_rare_groups()

    def page_data(self) -> dict[str, list[Any]]:
        """The groups and the rows, as templates/review/data.js reads them."""
        self._keep_what_fits()
        faults = self._faults_in_order()
        numbers = {fault: number for number, fault in enumerate(faults)}
        return {
            "groups": [_group_data(fault, self._groups[fault]) for fault in faults],
            "rows": [_row_data(row, numbers) for row in self._rows],
        }

    def content_key(self) -> str:
        """Names the decisions stored for `page_data`. They refer to its groups and rows by number."""
        rows = [(row.id, row.text, row.reading, row.faults) for row in self._rows]
        return hashlib.sha256(json.dumps([self._faults_in_order(), rows]).encode()).hexdigest()[:32]

    def _faults_in_order(self) -> list[Fault]:
        """Rejected rows come last, since no one reading settles them."""
        faults = dict.fromkeys(fault for row in self._rows for fault in row.faults)
        return sorted(faults, key=lambda fault: (not fault.is_word, self._groups[fault].rank))

    def _keep_what_fits(self) -> None:
        """The largest groups come first, but one takes over a fifth of the page only if there is room."""
        if len(self._rows) <= self._max_rows and self._characters <= self._max_characters:
            return
        rank_of = {fault: group.rank for fault, group in self._groups.items()}
        ranks, taken = [], Counter[Fault]()
        for row in self._rows:
            rank, fault = min((rank_of[fault], fault) for fault in row.faults)
            taken[fault] += 1
            ranks.append((taken[fault] > self._max_rows // 5, rank))
        kept, characters = list[int](), 0
        for index in sorted(range(len(ranks)), key=ranks.__getitem__):
            size = self._rows[index].characters
            if len(kept) < self._max_rows and characters + size <= self._max_characters:
                kept.append(index)
                characters += size
        self._rows, self._characters = [self._rows[index] for index in sorted(kept)], characters

    def _forget_rare_groups(self) -> None:
        if len(self._groups) > _COUNTED_GROUPS:
            largest = sorted(self._groups, key=lambda fault: self._groups[fault].rank)[: _COUNTED_GROUPS // 2]
            held = (fault for row in self._rows for fault in row.faults)
            self._groups = {fault: self._groups[fault] for fault in (*largest, *held)}


def _group_data(fault: Fault, group: _Group) -> list[Any]:
    return [*fault, group.readings, group.rows, None if group.doubt is None else round(group.doubt, 2)]


def _row_data(row: FlaggedRow, numbers: dict[Fault, int]) -> list[Any]:
    words = parse_words(row.words)
    return [
        row.id,
        row.text,
        row.reading,
        row.reason,
        " ".join(map(_word_data, words)),
        [numbers[fault] for fault in row.faults],
        cut_reading(row.reading, words) if words else [],
        row.audio,
        row.original,
    ]


def _word_data(word: Word) -> str:
    """Words hold no spaces or tabs. An unexplained one is left empty, since its group has it."""
    if word.origin == "unexplained":
        return ""
    return word.surface if to_katakana(word.surface) == word.reading else f"{word.surface}\t{word.reading}"
