"""A builder for the rule transducer.

A *piece* takes some spelling and some reading from one named state to another. A derived word is a
chain of pieces from a state where words start to one where they finish.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from typing import NamedTuple

import numpy as np

from jvs.jit import Array
from jvs.model.dictionary_model import EDITION
from jvs.model.knowledge import PIECE, make_keys
from jvs.model.table import Table, index_entries, make_entries
from jvs.normalization import origins
from jvs.normalization.traits import BREAKABLE, INDEPENDENT, SECOND_PASS
from jvs.text.hearing import LONG
from jvs.text.kana import is_katakana, to_katakana
from jvs.text.pools import as_lines

# The search's own states: between words, and in an unexplained span. The pieces that start a word leave
# the first of these, or SECOND_START if they are tried only in the second pass.
# Those that leave MISTAKES are never searched: they are the wrong ways to say a number.
BOUNDARY, GAP, SECOND_START, MISTAKES = range(4)
STATE = np.dtype(
    [
        ("cost", "<i4"),  # of finishing a word here
        ("next_is", "<i8"),
        ("origin", "u1"),  # 0 if no word finishes here
        ("word_class", "u1"),
        ("binds", "u1"),  # the next word joins this one
    ]
)
ALTERNATIVE_COST = 700  # for each step down a list of readings


class Piece(NamedTuple):
    spelling: str
    reading: str
    target: int
    cost: int
    needs: int
    is_clipped: bool
    word_class: int = 0


def ranked(readings: Iterable[str], step: int = ALTERNATIVE_COST) -> Iterator[tuple[str, int]]:
    """Each reading with a cost that grows down the list, so that the first is the one predicted."""
    return ((reading, rank * step) for rank, reading in enumerate(dict.fromkeys(readings)))


class Grammar:
    def __init__(self, edition: int = EDITION) -> None:
        self.edition = edition
        self._numbers: dict[Hashable, int] = {
            "boundary": BOUNDARY,
            "gap": GAP,
            "second start": SECOND_START,
            "mistakes": MISTAKES,
        }
        self._pieces: dict[int, list[Piece]] = defaultdict(list)
        self._finals: dict[int, tuple[int, int, int, int, bool]] = {}

    def add(
        self,
        source: Hashable,
        spelling: str,
        reading: str,
        target: Hashable,
        cost: int = 0,
        *,
        needs: int = 0,
        is_clipped: bool = False,
    ) -> None:
        piece = Piece(spelling, reading, self._number(target), cost, needs, is_clipped)
        self._pieces[self._number(source)].append(piece)

    def include(self, state: Hashable, other: Hashable, cost: int = 0, *, needs: int = 0) -> None:
        """Give `state` a copy of the pieces that `other` has so far."""
        self._pieces[self._number(state)] += self._copies(other, cost, needs, 0)

    def start(self, state: Hashable, word_class: int, cost: int, *, needs: int = 0) -> None:
        """Let a word start with any piece that `state` has so far."""
        self._pieces[SECOND_START if needs & SECOND_PASS else BOUNDARY] += self._copies(
            state, cost, needs, word_class
        )

    def finish(
        self,
        state: Hashable,
        origin: int,
        word_class: int,
        cost: int = 0,
        *,
        next_is: int = 0,
        binds: bool = False,
    ) -> None:
        """Let a word end at `state`, before a position with the traits `next_is`."""
        self._finals[self._number(state)] = (
            cost,
            next_is | BREAKABLE | INDEPENDENT,
            origin,
            word_class,
            binds,
        )

    def first_characters(self) -> set[str]:
        return {piece.spelling[0] for piece in self._pieces[BOUNDARY]}

    def compile(self) -> tuple[Table, Array, Array, Array, Array]:
        """The first five fields of `Rules`."""
        reachable = {BOUNDARY, SECOND_START, MISTAKES} | {
            piece.target for pieces in self._pieces.values() for piece in pieces
        }
        used = {state: self._cheapest(pieces) for state, pieces in self._pieces.items() if state in reachable}
        self._check_order(used)
        states = np.zeros(len(self._numbers), STATE)
        for state, final in self._finals.items():
            states[state] = final
        roots = np.array([state for state, pieces in used.items() for _ in pieces], np.int64)
        pieces = [piece for pieces in used.values() for piece in pieces]
        conditions, needs = np.unique(
            np.array([piece.needs for piece in pieces], np.int64), return_inverse=True
        )
        entries, sounds = make_entries(
            [piece.reading for piece in pieces],
            target=[piece.target for piece in pieces],
            cost=[piece.cost for piece in pieces],
            needs=needs.tolist(),
            is_clipped=[piece.is_clipped for piece in pieces],
            left=[piece.word_class for piece in pieces],
        )
        spellings = as_lines([piece.spelling for piece in pieces])
        table, order = index_entries(spellings, entries, sounds, roots, len(states))
        onsets = np.zeros((len(states), LONG), bool)
        onsets[roots[order], table.entries["head"][:, 0]] = True
        return table, states, conditions, onsets, self._keys(pieces)[order]

    def _keys(self, pieces: list[Piece]) -> Array:
        """By its target's name, so that a piece keeps its weights when other rules are added."""
        names = [repr(name) for name in self._numbers]
        open_states = self._states_with_a_choice()
        spellings = (
            piece.spelling
            if piece.target in open_states and not is_katakana(to_katakana(piece.spelling))
            else ""
            for piece in pieces
        )
        sounds = (piece.reading + names[piece.target] for piece in pieces)
        return make_keys(spellings, sounds, np.full(len(pieces), PIECE))

    def _states_with_a_choice(self) -> set[int]:
        """All but those inside numbers and dates, where the rules know better than any corpus."""
        states = {state for state, (_, _, origin, _, _) in self._finals.items() if origin != origins.NUMBER}
        targets = {state: {piece.target for piece in pieces} for state, pieces in self._pieces.items()}
        while more := {state for state in targets.keys() - states if targets[state] <= states}:
            states |= more
        return states

    def _number(self, state: Hashable) -> int:
        return self._numbers.setdefault(state, len(self._numbers))

    def _copies(self, state: Hashable, cost: int, needs: int, word_class: int) -> list[Piece]:
        return [
            Piece(spelling, reading, target, own_cost + cost, own_needs | needs, is_clipped, word_class)
            for spelling, reading, target, own_cost, own_needs, is_clipped, _ in self._pieces[
                self._number(state)
            ]
            if spelling
        ]

    @staticmethod
    def _cheapest(pieces: list[Piece]) -> list[Piece]:
        best: dict[tuple[object, ...], Piece] = {}
        for piece in pieces:
            key = piece[:3] + piece[4:]
            if key not in best or piece.cost < best[key].cost:
                best[key] = piece
        return list(best.values())

    def _check_order(self, used: dict[int, list[Piece]]) -> None:
        """The search visits nodes in one sweep, which unwritten pieces must not send backwards."""
        sources = {state for state, pieces in used.items() if any(not piece.spelling for piece in pieces)}
        unwritten = {piece.target for pieces in used.values() for piece in pieces if not piece.spelling}
        written = {piece.target for pieces in used.values() for piece in pieces if piece.spelling}
        if unwritten & (written | sources | set(self._finals)):
            raise ValueError("an unwritten piece must lead to a state of its own that a written piece leaves")
