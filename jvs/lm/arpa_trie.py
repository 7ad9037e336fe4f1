"""Make a trie of an ARPA file's n-grams as they are parsed, in little more memory than it will take."""

import numpy as np

from jvs.errors import InputError
from jvs.formats.files.streams import StrPath
from jvs.jit import Array
from jvs.lm import iarpa
from jvs.lm.arpa_lines import Entries, joined, new_entries
from jvs.lm.building import Builder, Listed, completed, put
from jvs.lm.lookup import find_nodes
from jvs.lm.placing import Unsorted, sort_in_place
from jvs.lm.trie import NO_NODE, Trie, order_of, rows_of
from jvs.lm.vocabulary import Vocabulary, word_at, word_count

# Room for the header's counts is set aside, since growing would leave holes in the heap. But they may lie.
_MOST_ROOM = 1 << 24


def refuse_repeats(entries: Entries, keys: Array, vocabulary: Vocabulary, path: StrPath) -> None:
    """Equal n-grams have equal keys."""
    ranking = np.argsort(keys, kind="stable")
    keys = keys[ranking]
    if len(repeats := np.flatnonzero(keys[1:] == keys[:-1])):
        first, second = ranking[repeats[0] : repeats[0] + 2].tolist()
        words = " ".join(word_at(vocabulary, word) for word in entries.rows[second].tolist())
        message = f"{words[:80]!r} is on line {entries.lines[first]} too; remove one"
        raise InputError(message, path, int(entries.lines[second]))


class Assembly:
    """For each order from 2, call `begin_order`, `add` as many entries as `counts` says, then `end_order`.

    An n-gram is held as the node of its history and its last word. Whole rows are kept only for iARPA, and
    once some history turns out not to be listed.
    """

    def __init__(
        self, vocabulary: Vocabulary, unigrams: Entries, counts: list[int], path: StrPath, is_iarpa: bool
    ) -> None:
        self._vocabulary, self._unigrams, self._counts, self._path = vocabulary, unigrams, counts, path
        self._is_iarpa = is_iarpa
        self._builder: Builder | None = Builder(unigrams.probabilities, min(sum(counts[1:]), _MOST_ROOM))
        self._kept: list[list[Entries]] = [[unigrams]] if is_iarpa else []
        # Of the order that is being read. The top one has no back-off weights.
        self._order, self._size = 1, 0
        self._histories, self._backoffs = np.zeros(0, np.uint32), unigrams.backoffs
        self._lines: list[range | Array] = []

    def begin_order(self) -> None:
        self._order, self._size, self._lines = self._order + 1, 0, []
        if self._kept:
            self._kept.append([new_entries(0, self._order)])
        if builder := self._builder:
            builder.begin_order()
            builder.backoffs[len(builder.backoffs) - len(self._backoffs) :] = self._backoffs
            room = min(self._counts[self._order - 1], _MOST_ROOM)
            self._histories = np.empty(room, np.uint32)
            self._backoffs = np.empty(room if self._order < len(self._counts) else 0, np.float32)

    def add(self, entries: Entries) -> None:
        if self._builder and len(entries.rows) and not self._append(self._builder, entries):
            self._kept = self._kept or self._as_rows(self._builder)
            self._builder, self._histories = None, np.zeros(0, np.uint32)
        if self._kept:
            self._kept[-1].append(Entries(*(column.copy() for column in entries)))

    def end_order(self) -> None:
        if not (builder := self._builder):
            return
        words, probabilities, counts = builder.open_order()
        size = word_count(self._vocabulary)
        if not sort_in_place(Unsorted(self._histories, words, probabilities, self._backoffs), size, counts):
            keys = self._histories.astype(np.uint64) << np.uint64(32) | words
            refuse_repeats(self._open_entries(builder), keys, self._vocabulary, self._path)
        self._histories = np.zeros(0, np.uint32)
        builder.end_order()

    def finish(self) -> Trie:
        sections = [joined(self._kept.pop(0)) for _ in range(len(self._kept))]
        if self._builder:
            trie = self._builder.finish(keeps_empty_orders=True)
        else:
            trie = completed([Listed(one.rows, one.probabilities, one.backoffs) for one in sections])
            for order, entries in enumerate(sections[1:], 2):
                refuse_repeats(
                    entries, find_nodes(trie, entries.rows, 0, order), self._vocabulary, self._path
                )
        if self._is_iarpa:
            iarpa.interpolate(trie, sections, self._path)
        return trie

    def _append(self, builder: Builder, entries: Entries) -> bool:
        """False if some n-gram's history is not listed."""
        trie = builder.trie()
        histories = find_nodes(trie, entries.rows, 0, self._order - 1)
        if histories.min() == NO_NODE:
            return False
        start, self._size = self._size, self._size + len(histories)
        put(self._histories, start, self._size, histories - trie.firsts[-2])
        builder.append(entries.rows[:, -1], entries.probabilities)
        if self._order < len(self._counts):
            put(self._backoffs, start, self._size, entries.backoffs)
        lines = range(int(entries.lines[0]), int(entries.lines[-1]) + 1)
        self._lines.append(lines if len(lines) == len(entries.lines) else entries.lines.copy())
        return True

    def _as_rows(self, builder: Builder) -> list[list[Entries]]:
        """All that was added. The finished orders have no repeats, so they need no lines."""
        trie, sections = builder.trie(), [[self._unigrams]]
        for order in range(2, self._order):
            rows, nodes = rows_of(trie, order), slice(*trie.firsts[order - 1 : order + 1].tolist())
            lines = np.zeros(len(rows), np.uint32)
            sections.append([Entries(rows, trie.probabilities[nodes], builder.backoffs[nodes], lines)])
        return [*sections, [self._open_entries(builder)]]

    def _open_entries(self, builder: Builder) -> Entries:
        trie, (words, probabilities, _) = builder.trie(), builder.open_order()
        lower = rows_of(trie, order_of(trie)) if self._order > 2 else trie.words[:, np.newaxis]
        backoffs = self._backoffs[: self._size] if len(self._backoffs) else np.zeros(self._size, np.float32)
        lines = np.concatenate([np.asarray(part, np.uint32) for part in ((), *self._lines)])
        rows = np.column_stack([lower[self._histories[: self._size]], words])
        return Entries(rows, probabilities, backoffs, lines)
