"""Make a trie of an ARPA file's n-grams as they are parsed, in little more memory than it will take."""

from collections.abc import Sequence

import numpy as np

from jvs.errors import InputError
from jvs.formats.files.streams import StrPath
from jvs.jit import Array
from jvs.lm import iarpa
from jvs.lm.arpa_lines import Entries, joined, new_entries
from jvs.lm.building import Builder, Listed, completed
from jvs.lm.lookup import find_nodes
from jvs.lm.placing import Unsorted, sort_in_place
from jvs.lm.trie import NO_NODE, Trie, order_of, rows_of
from jvs.lm.vocabulary import Vocabulary, word_at, word_count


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
    """For each order from 2, call `begin_order`, `add` its entries in any order, then `end_order`.

    An n-gram is held as the node of its history and its last word. Whole rows are kept only for iARPA, and
    once some history turns out not to be listed.
    """

    def __init__(
        self, vocabulary: Vocabulary, unigrams: Entries, path: StrPath, *, is_intermediate: bool
    ) -> None:
        self._vocabulary, self._unigrams, self._path = vocabulary, unigrams, path
        self._is_intermediate = is_intermediate
        self._builder: Builder | None = Builder(unigrams.probabilities)
        self._kept: list[list[Entries]] = [[unigrams]] if is_intermediate else []
        self._order, self._is_top = 1, False
        # Of the order that is being read:
        self._histories, self._backoffs = np.zeros(0, np.uint32), unigrams.backoffs
        self._lines: list[Sequence[int] | Array] = []

    def begin_order(self, *, is_top: bool) -> None:
        self._order, self._is_top = self._order + 1, is_top
        if self._kept:
            self._kept.append([new_entries(0, self._order)])
        if builder := self._builder:
            builder.begin_order()
            builder.backoffs[len(builder.backoffs) - len(self._backoffs) :] = self._backoffs
        self._backoffs, self._lines = np.zeros(0, np.float32), []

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
        if self._is_intermediate:
            iarpa.interpolate(trie, sections, self._path)
        return trie

    def _append(self, builder: Builder, entries: Entries) -> bool:
        """False if some n-gram's history is not listed."""
        trie = builder.trie()
        histories = find_nodes(trie, entries.rows, 0, self._order - 1)
        if histories.min() == NO_NODE:
            return False
        _extend(self._histories, histories - trie.firsts[-2])
        builder.append(entries.rows[:, -1], entries.probabilities)
        if not self._is_top:
            _extend(self._backoffs, entries.backoffs)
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
        backoffs = np.zeros(len(words), np.float32) if self._is_top else self._backoffs
        lines = np.concatenate([np.asarray(part, np.uint32) for part in ((), *self._lines)])
        return Entries(np.column_stack([lower[self._histories], words]), probabilities, backoffs, lines)


def _extend(array: Array, values: Array) -> None:
    array.resize(len(array) + len(values), refcheck=False)
    array[len(array) - len(values) :] = values
