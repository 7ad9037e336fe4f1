"""The words and labels from which the fst engine builds one row's machines.

Of the lexicon, only words whose spelling occurs in the row are taken. That changes no result, since O
would remove the others. Words that depend on their place in the row (phrases, derived words, punctuation, and
entries with conditions) come from the dictionary engine's lattice, each with a label of its own in
both O and P.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from jvs.model.table import MAX_SOUNDS, Table, entries_of
from jvs.normalization.engines.dictionary_lattice import DictionaryLattice, Step
from jvs.normalization.engines.row_graph import RowGraph
from jvs.normalization.kernels.workspace import IS_PHRASE, OPENS, Tables
from jvs.normalization.origins import LEXICON

WORD_END = 0x110000  # a label above every code point; the labels of placed words follow it


class Word(NamedTuple):
    characters: Sequence[int]
    sounds: Sequence[int]
    cost: int
    left: int
    right: int
    steps: tuple[Step, ...]  # for a word that is not placed, as if it began the row


class Shortcut(NamedTuple):
    """A placed word's arc through an acceptor."""

    start: int
    end: int
    label: int


class RowLabels:
    """A word's label is its place in `words`, from 1."""

    def __init__(self, graph: RowGraph, tables: Tables, letters: str = "key") -> None:
        self.positions = graph.positions
        self.keys: list[int] = self.positions[letters][:-1].tolist()
        self._has_reading = bool(graph.reading)
        self.has_ruby = bool(graph.sizes["has_ruby"][0])  # then a word's place says whether it may be used
        self.fitting: list[list[int]] = [
            np.flatnonzero(tables.fits[kana]).tolist()[1:] for kana in graph.kana
        ]
        self.words: list[Word] = []
        self.text_shortcuts: list[Shortcut] = []
        self.sound_shortcuts: list[Shortcut] = []

    def entries_in(self, lexicon: Table) -> Iterator[tuple[str, int, list[int]]]:
        """The spelling, number and sounds of each entry that is made of the row's characters and sounds."""
        text, possible = "".join(map(chr, self.keys)), set().union(*self.fitting)
        parts = (
            text[start:end] for end in range(len(text) + 1) for start in range(max(0, end - MAX_SOUNDS), end)
        )
        for spelling in dict.fromkeys(parts):
            for index in entries_of(lexicon, spelling):
                entry = lexicon.entries[index]
                count = entry["sound_count"] if self._has_reading else 0
                sounds = lexicon.sounds[entry["sounds_at"] :][:count].tolist()
                if possible.issuperset(sounds):
                    yield spelling, index, sounds

    def place(self, word: Word, start: tuple[int, int], end: tuple[int, int]) -> None:
        """Add a word that can only lie between these places in the text and the sounds."""
        label = WORD_END + len(self.words) + 1
        self.words.append(word._replace(characters=[label], sounds=[label]))
        self.text_shortcuts.append(Shortcut(start[0], end[0], label))
        self.sound_shortcuts.append(Shortcut(start[1], end[1], label))


class FstRow(RowLabels):
    def __init__(self, lattice: DictionaryLattice, tables: Tables, *, is_weighed: bool) -> None:
        super().__init__(lattice.graph, tables)
        self._lexicon = tables.lexicon
        # Learned weights give every word a cost that depends on its place.
        self._places_all = is_weighed or self.has_ruby
        if not self._places_all:
            self.words += self._lexicon_words()
        self._unplaced = len(self.words)
        self._add_placed_words(lattice)

    def steps(self, labels: Iterable[int]) -> tuple[Step, ...]:
        path = [Step(0, 0, 0, 0, 0)]
        for label in labels:
            steps = self.words[label - 1].steps
            if label <= self._unplaced:
                steps = (
                    steps[0]._replace(
                        text_end=path[-1].text_end + steps[0].text_end,
                        reading_end=path[-1].reading_end + steps[0].reading_end,
                    ),
                )
            path += steps
        return tuple(path[1:])

    def _lexicon_words(self) -> Iterator[Word]:
        for spelling, index, sounds in self.entries_in(self._lexicon):
            needs, cost, left, right = self._lexicon.entries[index][["needs", "cost", "left", "right"]].item()
            if not needs:
                step = Step(len(spelling), len(sounds), index, LEXICON, OPENS)
                yield Word([*map(ord, spelling), WORD_END], sounds, cost, left, right, (step,))

    def _add_placed_words(self, lattice: DictionaryLattice) -> None:
        for span in lattice.word_spans():
            start, last = lattice.places[span.source], span.steps[-1]
            is_word = last.origin == LEXICON and not last.role & IS_PHRASE
            is_placed = self._places_all or not is_word or self._lexicon.entries["needs"][last.entry]
            if is_placed and start[0] < len(self.keys):
                self.place(Word((), (), span.cost, span.left, span.right, span.steps), start, last[:2])
